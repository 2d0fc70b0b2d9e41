import { quote } from "../../../common/text.ts";

/** The way from a value's root to one of its parts: names of fields and variants, and positions in arrays. */
export type Path = (string | number)[];

/** Writes a path as JavaScript would: `args.to[0].Account`. */
export function formatPath(root: string, path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === "number") return `[${step}]`;
    return /^[A-Za-z_]\w{0,99}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
  });
  return root + steps.join("");
}
