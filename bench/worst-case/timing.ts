import { median } from "../side.ts";

export interface Effort {
  readonly warmUpMilliseconds: number;
  readonly repeats: number;
}

/** Nanoseconds. */
export interface Times {
  readonly cold: number;
  readonly warm: number;
}

function timed<Result>(run: () => Result): [nanoseconds: number, result: Result] {
  const start = performance.now();
  const result = run();
  return [(performance.now() - start) * 1e6, result];
}

/** Times the first call of a module that the process has not seen, and then later ones. Gives the first's result too. */
export function coldAndWarm<Result>(run: () => Result, { warmUpMilliseconds, repeats }: Effort): [Times, Result] {
  const [cold, result] = timed(run);
  for (const end = performance.now() + warmUpMilliseconds - cold / 1e6; performance.now() < end;) run();
  const isLong = cold / 1e6 > repeats * warmUpMilliseconds;
  return [{ cold, warm: median(Array.from({ length: isLong ? 1 : repeats }, () => timed(run)[0])) }, result];
}
