// Ontology refuses a module that exports anything but invoke, and the linker always exports the memory too.
import { readFileSync, writeFileSync } from "node:fs";

const EXPORT_SECTION = 7;
const INVOKE = "\x06invoke\x00";

const file = process.argv[2];
const wasm = readFileSync(file);
const kept = [wasm.subarray(0, 8)];
for (let at = 8; at < wasm.length;) {
  const start = at;
  const size = readNumber(wasm, at + 1);
  at = size.end + size.value;
  const section = wasm.subarray(start, at);
  kept.push(section[0] === EXPORT_SECTION ? onlyInvoke(section) : section);
}
writeFileSync(file, Buffer.concat(kept));

function onlyInvoke(section) {
  const start = section.indexOf(INVOKE);
  if (start < 0) throw new Error(`${file} exports no function invoke`);
  const entry = section.subarray(start, readNumber(section, start + INVOKE.length).end);
  return Buffer.concat([Buffer.of(EXPORT_SECTION, 1 + entry.length, 1), entry]);
}

/** Wasm writes a number in groups of seven bits, the lowest first. */
function readNumber(bytes, start) {
  let [value, end] = [0, start];
  do value += (bytes[end] & 0x7f) * 128 ** (end - start);
  while (bytes[end++] & 0x80);
  return { value, end };
}
