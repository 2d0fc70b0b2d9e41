const LONGEST_QUOTE = 120;
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Escapes control characters, so that text from a module or a user cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** Outside text as it stands in a message: quoted, printable and of bounded length. */
export function quote(text: string): string {
  return `"${printable(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text)}"`;
}

/** With a comma between thousands. */
export function grouped(amount: number | bigint): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A sentence that helps with an unknown name: the nearest known one, or else the list. Starts with a space. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const nearest = nearestName(name, names);
  if (nearest !== undefined) return ` Did you mean ${quote(nearest)}?`;
  if (names.length === 0) return "";
  return ` Known: ${names.slice(0, 12).map(quote).join(", ")}${names.length > 12 ? ", ..." : "."}`;
}

/** The known name that `name` may be a slip for. */
export function nearestName(name: string, names: readonly string[]): string | undefined {
  let nearest: string | undefined;
  let shortest = Math.max(1, Math.min(4, Math.floor(name.length / 2))) + 1;
  for (const candidate of names) {
    if (name.length > LONGEST_QUOTE || Math.abs(candidate.length - name.length) >= shortest) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < shortest) [nearest, shortest] = [candidate, distance];
  }
  return nearest;
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const replace = previous[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      current.push(Math.min(replace, previous[column] + 1, current[column - 1] + 1));
    }
    previous = current;
  }
  return previous[to.length];
}
