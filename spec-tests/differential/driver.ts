import { readFileSync } from "node:fs";
import { flatten, littleEndian, type Code } from "../encoder.ts";

/** A number, the result of an earlier operation of the list, or bytes to point at. */
export type Operand = number | bigint | { resultOf: number } | readonly number[];

const MODULES = new URL("../vectors/concordium/modules/", import.meta.url);
const OPERATION = /\(func \$op([0-9a-f]{2}) (?:.*;; (\w+)|(?:\(call \$note\d\d )?\(call \$(\w+))/g;

/** One of the vectors' contracts that run a list of host calls. The head of driver.wat explains the format. */
export class Driver {
  readonly bytes: Uint8Array;
  readonly codes: ReadonlyMap<string, number>;

  constructor(name: string) {
    this.bytes = readFileSync(new URL(`${name}.wasm`, MODULES));
    const operations = readFileSync(new URL(`${name}.wat`, MODULES), "utf8").matchAll(OPERATION);
    this.codes = new Map([...operations].map(([, code, own, imported]) => [own ?? imported, parseInt(code, 16)]));
  }
}

export class OperationList {
  private readonly operations: Code[] = [];

  constructor(private readonly driver: Driver) {}

  add(name: string, ...operands: Operand[]): Operand {
    const code = this.driver.codes.get(name);
    if (code === undefined) throw new TypeError(`the driver has no operation ${name}`);
    return { resultOf: this.operations.push([code, operands.map(encode)]) - 1 };
  }

  get bytes(): number[] {
    return flatten(this.operations);
  }

  get hex(): string {
    return Buffer.from(this.bytes).toString("hex");
  }
}

function encode(operand: Operand): Code {
  if (typeof operand === "bigint") return [0xf2, littleEndian(operand, 8)];
  if (typeof operand === "number") return operand < 0xf0 ? operand : [0xf1, littleEndian(operand, 4)];
  return "resultOf" in operand ? [0xf3, operand.resultOf] : [0xf4, littleEndian(operand.length, 2), operand];
}
