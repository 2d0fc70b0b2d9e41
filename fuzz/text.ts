// A failure as a file: comments that say what went wrong and hold the setup, and then the module as Wasm text.
import createWabt from "wabt";
import type { Case } from "./check.ts";

const wabt = await createWabt();
const SETUP_PREFIX = ";; setup: ";

export function assemble(text: string): Uint8Array {
  const module = wabt.parseWat("case.wat", text);
  try {
    return module.toBinary({}).buffer;
  } finally {
    module.destroy();
  }
}

export function disassemble(bytes: Uint8Array): string {
  const module = wabt.readWasm(bytes, {});
  try {
    // With names, taking one function or local out does not renumber the others.
    module.generateNames();
    module.applyNames();
    return module.toText({ foldExprs: true, inlineExport: true });
  } finally {
    module.destroy();
  }
}

/** A module that text cannot express, such as a malformed one, is written as its bytes. */
export function writeCase({ bytes, setup }: Case, failure: string, text?: string): string {
  const comments = failure.split("\n").map((line) => `;; ${line.replace(/[^ -~]/g, "?")}`);
  const escaped = Buffer.from(bytes).toString("hex").replace(/../g, "\\$&");
  return [...comments, SETUP_PREFIX + JSON.stringify(setup), text ?? `(module binary "${escaped}")`, ""].join("\n");
}

export function readCase(text: string): Case {
  const line = text.split("\n").find((candidate) => candidate.startsWith(SETUP_PREFIX));
  if (!line) throw new Error(`a case needs a line that starts with "${SETUP_PREFIX}"`);
  const escaped = /^\(module binary "(.*)"\)$/m.exec(text)?.[1];
  const bytes = escaped === undefined ? assemble(text) : Buffer.from(escaped.replaceAll("\\", ""), "hex");
  return { bytes: new Uint8Array(bytes), setup: JSON.parse(line.slice(SETUP_PREFIX.length)) };
}
