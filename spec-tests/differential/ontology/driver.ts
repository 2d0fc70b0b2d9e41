// A contract that makes the calls which its input lists, and returns their results and what they wrote.
import { assemble } from "../../../src/files/assemble.ts";
import { littleEndian } from "../../encoder.ts";

/** Results are at address 0, eight bytes for each call. Imports write at `OUTPUT`, and `HIDDEN` is not returned. */
export const [OUTPUT, HIDDEN, MEMORY_BYTES] = [64, 128, 2 * 65_536];
const INPUT = 4096;
/** The input begins with where its calls begin. Each is an operation's number and five operands. */
const CALL_BYTES = 21;

/** By name: how many operands it takes, and its result. */
const IMPORTS = {
  input_length: [0, "i32"],
  get_input: [1],
  return: [2],
  panic: [2],
  notify: [2],
  debug: [2],
  timestamp: [0, "i64"],
  block_height: [0, "i32"],
  self_address: [1],
  caller_address: [1],
  entry_address: [1],
  check_witness: [1, "i32"],
  current_blockhash: [1, "i32"],
  current_txhash: [1, "i32"],
  sha256: [3],
  storage_read: [5, "i32"],
  storage_write: [4],
  storage_delete: [2],
  call_contract: [3, "i32"],
  call_output_length: [0, "i32"],
  get_call_output: [1],
  contract_create: [14, "i32"],
  contract_migrate: [14, "i32"],
  contract_destroy: [0],
} as const;
const OWN = { spin: [1], recurse: [2], divide: [1, "i32"], grow: [1, "i32"] } as const;
const OPERATIONS = Object.entries<readonly [number, string?]>({ ...IMPORTS, ...OWN });

export type Operation = keyof typeof IMPORTS | keyof typeof OWN;

const operand = (place: number) => `(i32.load offset=${1 + 4 * place} (local.get $at))`;

function callText([name, [count, result]]: (typeof OPERATIONS)[number], code: number): string {
  // A new contract's operands are its code's range, its VM, the length of each of its texts, and where its address goes.
  const texts = `(i32.const 0) ${operand(3)}`.repeat(5);
  const operands =
    count === 14
      ? [...[0, 1, 2].map(operand), texts, operand(4)]
      : Array.from({ length: count }, (_, place) => operand(place));
  const call = `(call $${name} ${operands.join(" ")})`;
  return `(if (i32.eq (i32.load8_u (local.get $at)) (i32.const ${code}))
    (then ${result ? `(${result}.store (local.get $result) ${call})` : call}))`;
}

/** Drivers of different names have different addresses. */
export function assembleDriver(name: string): Promise<Uint8Array> {
  const imports = Object.entries<readonly [number, string?]>(IMPORTS).map(
    ([name, [count, result = ""]]) =>
      `(import "env" "ontio_${name}" (func $${name} (param ${"i32 ".repeat(count)}) (result ${result})))`,
  );
  return assemble(`(module ${imports.join("\n")} (memory 2 3) (data (i32.const 2048) "${name}")
    (func $spin (param $n i32)
      (loop (br_if 0 (i32.ge_s (local.tee $n (i32.sub (local.get $n) (i32.const 1))) (i32.const 0)))))
    (func $recurse (param $n i32) (param $callsImport i32)
      (if (local.get $n)
        (then (call $recurse (i32.sub (local.get $n) (i32.const 1)) (local.get $callsImport)))
        (else (if (local.get $callsImport) (then (drop (call $block_height)))))))
    (func $divide (param i32) (result i32)
      ${"(nop)".repeat(25)} (i32.div_u (i32.const 100) (local.get 0)))
    (func $grow (param i32) (result i32) (memory.grow (local.get 0)))
    (func (export "invoke") (local $at i32) (local $result i32)
      (call $get_input (i32.const ${INPUT}))
      (local.set $at (i32.load (i32.const ${INPUT})))
      (block $done (loop $next
        (br_if $done (i32.ge_u (local.get $at) (i32.add (i32.const ${INPUT}) (call $input_length))))
        ${OPERATIONS.map(callText).join("\n")}
        (local.set $result (i32.and (i32.add (local.get $result) (i32.const 8)) (i32.const ${OUTPUT - 1})))
        (local.set $at (i32.add (local.get $at) (i32.const ${CALL_BYTES})))
        (br $next)))
      (call $return (i32.const 0) (i32.const ${HIDDEN}))))`);
}

/** The input of a driver. */
export class CallList {
  private readonly data: number[] = [];
  private readonly calls: number[] = [];

  /** Puts bytes where the driver can point at them, and gives their address and length. */
  range(bytes: ArrayLike<number>): [number, number] {
    const address = INPUT + 4 + this.data.length;
    this.data.push(...Array.from(bytes));
    return [address, bytes.length];
  }

  add(name: Operation, ...operands: number[]): this {
    const code = OPERATIONS.findIndex(([each]) => each === name);
    this.calls.push(code, ...[0, 1, 2, 3, 4].flatMap((place) => littleEndian(operands[place] ?? 0, 4)));
    return this;
  }

  get bytes(): number[] {
    return [...littleEndian(INPUT + 4 + this.data.length, 4), ...this.data, ...this.calls];
  }

  get hex(): string {
    return Buffer.from(this.bytes).toString("hex");
  }
}
