// Until late 2018, Wasm text had other names for some instructions and one type.
import { tokensOf } from "./nesting.ts";

const RENAMED = new Map(
  Object.entries({
    get_local: "local.get",
    set_local: "local.set",
    tee_local: "local.tee",
    get_global: "global.get",
    set_global: "global.set",
    current_memory: "memory.size",
    grow_memory: "memory.grow",
    anyfunc: "funcref",
  }),
);
/** Such as `i32.wrap/i64`, `i64.extend_u/i32` and `i32.trunc_s:sat/f32`. */
const CONVERSION = /^([if]\d\d\.[a-z]+)(_[su])?(:sat)?\/([if]\d\d)$/;

/** Puts today's names in their place. Strings, comments and the numbers of lines stay as they are. */
export function withTodaysNames(text: string): string {
  const pieces: string[] = [];
  let copied = 0;
  for (const [token, at] of tokensOf(text)) {
    const word = token.startsWith("(") ? token.slice(1) : token;
    const name = RENAMED.get(word) ?? conversionName(word);
    if (name === undefined) continue;
    const start = text.indexOf(word, at);
    pieces.push(text.slice(copied, start), name);
    copied = start + word.length;
  }
  return pieces.join("") + text.slice(copied);
}

function conversionName(word: string): string | undefined {
  const [, operator, sign = "", saturates, source] = CONVERSION.exec(word) ?? [];
  return operator && `${operator}${saturates ? "_sat" : ""}_${source}${sign}`;
}
