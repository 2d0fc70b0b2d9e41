import { createHash } from "node:crypto";
import { assemble } from "../../../src/files/assemble.ts";
import type { Random } from "../../../src/shapes/random.ts";
import { flatten, littleEndian, type Code } from "../../encoder.ts";
import { times, weighted, type DraftStep } from "../draft.ts";
import { ACCOUNTS, anySize, install, randomSettings, type Draft } from "./draft.ts";
import { assembleDriver, CallList, HIDDEN, MEMORY_BYTES, OUTPUT } from "./driver.ts";

const NAMES = ["a", "b", "c"];
const DRIVERS = await Promise.all(NAMES.map(assembleDriver));
const hash = (name: string, data: string | Uint8Array) => createHash(name).update(data).digest();
const addressOf = (code: Uint8Array) => [...hash("ripemd160", hash("sha256", code))];
const CONTRACTS = DRIVERS.map(addressOf);
const HOLDERS = [...ACCOUNTS.map((name) => [...hash("sha256", name).subarray(0, 20)]), ...CONTRACTS];
/** What drivers create. Each returns the value of the key 00, so that a migration of storage shows. */
const HEIRS = await Promise.all(
  times(12, (index) =>
    assemble(`(module (import "env" "ontio_return" (func $return (param i32 i32)))
      (import "env" "ontio_storage_read" (func $read (param i32 i32 i32 i32 i32) (result i32))) (memory 1)
      (func (export "invoke") (drop (call $read (i32.const 99) (i32.const 1) (i32.const 0) (i32.const 8) (i32.const 0)))
        (call $return (i32.const 0) (i32.const ${8 + index}))))`),
  ),
);
const METHODS = "balanceOf allowance totalAllowance decimals totalSupply".split(" ");

/** Every import, with nested calls. */
export function draftImports(random: Random): Draft {
  return draft(random, 1);
}

/** Mostly calls of ONT and ONG. */
export function draftTokens(random: Random): Draft {
  return draft(random, 150);
}

function draft(random: Random, tokenWeight: number): Draft {
  const step = (index: number): DraftStep => {
    if (random.oneIn(40))
      return random.oneIn(2) ? { wait: random.below(5000) } : { deploy: "c.wasm", sender: random.pick(ACCOUNTS) };
    const sender = random.pick(ACCOUNTS);
    // Contracts retire only near the end, since every later call of one is refused.
    const list = new ListWriter(random, tokenWeight, index > 80, HOLDERS[ACCOUNTS.indexOf(sender)]).write(0);
    return {
      [random.oneIn(12) ? "view" : "call"]: random.pick(NAMES),
      argsHex: list.hex,
      sender,
      signers: random.oneIn(3) ? undefined : ACCOUNTS.filter(() => !random.oneIn(5)),
      gasLimit: random.oneIn(3) ? anySize(random, random.pick([6000, 50_000])) : undefined,
    };
  };
  return {
    ...randomSettings(random),
    modules: Object.fromEntries(NAMES.map((name, index) => [`${name}.wasm`, DRIVERS[index]])),
    steps: [...NAMES.flatMap(install), ...times(100, step)],
  };
}

class ListWriter {
  constructor(
    private readonly random: Random,
    private readonly tokenWeight: number,
    private readonly mayRetire: boolean,
    private readonly sender: number[],
  ) {}

  write(depth: number): CallList {
    const list = new CallList();
    times(1 + this.random.below(this.tokenWeight > 1 ? 3 : 5), () => this.addCall(list, depth));
    return list;
  }

  private addCall(list: CallList, depth: number): void {
    const { random } = this;
    const range = (bytes: ArrayLike<number>) => this.perhapsBad(list.range(bytes));
    const key = () => range(times(random.below(3), () => random.below(2)));
    const target = (usual = OUTPUT) => (random.oneIn(25) ? MEMORY_BYTES - random.below(40) : usual);
    const call = (address: number[], input: number[]) =>
      list.add("call_contract", range(address)[0], ...range(input)).add("get_call_output", target(OUTPUT - 32));
    const sized = () => [1024, random.pick([0, 1, 7, 40, 1022, 1023, 1024, 1025, 2049])];
    weighted<unknown>(random, [
      [3, () => list.add(random.pick(["input_length", "timestamp", "block_height", "call_output_length"] as const))],
      [3, () => list.add(random.pick(["self_address", "caller_address", "entry_address"] as const), target())],
      // Tollway's hashes of blocks and transactions are stand-ins.
      [1, () => list.add(random.pick(["current_blockhash", "current_txhash"] as const), target(HIDDEN))],
      [1, () => list.add("get_input", random.oneIn(3) ? MEMORY_BYTES - random.below(200) : 65_536)],
      [2, () => list.add(random.pick(["return", "panic", "debug"] as const), ...range(this.bytes(6)))],
      [3, () => list.add("notify", ...(random.oneIn(40) ? [0, 65_536] : range(this.event())))],
      [2, () => list.add("check_witness", range(random.pick(HOLDERS))[0])],
      [2, () => list.add("sha256", ...this.perhapsBad(sized()), target())],
      [5, () => list.add("storage_write", ...key(), ...(random.oneIn(30) ? sized() : range(this.bytes(12))))],
      [2, () => list.add("storage_delete", ...key())],
      [3, () => list.add("storage_read", ...key(), target(), random.below(20), 0)],
      // Past the end of a value the node reads its own cache, so a read at an offset asks for no bytes or keeps them hidden.
      [2, () => list.add("storage_read", ...key(), target(HIDDEN), random.below(9), random.below(6))],
      [depth < 3 ? 6 : 0, () => call(random.pick(CONTRACTS), this.write(depth + 1).bytes)],
      [1, () => call(addressOf(random.pick(HEIRS)), [])],
      [this.tokenWeight, () => call([...times(19, () => 0), random.pick([1, 2])], this.tokenCall())],
      [1, () => this.addLifecycle(list)],
      [2, () => list.add("spin", random.oneIn(10) ? random.pick([600_000, 1_142_000, 2e6]) : anySize(random, 500))],
      [1, () => list.add("recurse", 1021 + random.below(4), random.below(2))],
      [1, () => list.add("divide", random.below(2))],
      [1, () => list.add("grow", random.pick([0, 1, 5, 158, 159, 65_536, -1]))],
      [1, () => list.range(times(random.below(2100), () => 0))],
    ]);
  }

  private addLifecycle(list: CallList): void {
    const { random, mayRetire } = this;
    if (mayRetire && random.oneIn(3)) return void list.add("contract_destroy");
    const code = random.oneIn(8) ? this.bytes(20) : random.pick(HEIRS);
    const [vm, textLength] = [random.oneIn(8) ? random.below(5) : 3, random.pick([0, 5, 5, 252, 253])];
    list.add(mayRetire ? "contract_migrate" : "contract_create", ...list.range(code), vm, textLength, OUTPUT);
  }

  private perhapsBad([address, length]: number[]): number[] {
    const { random } = this;
    if (!random.oneIn(60)) return [address, length];
    return random.oneIn(2) ? [MEMORY_BYTES - random.below(3), length] : [address, -1];
  }

  private bytes(most: number): number[] {
    return times(this.random.below(most + 1), () => this.random.below(256));
  }

  private event(): number[] {
    const { random } = this;
    const counted = (items: Code[]): Code => [littleEndian(items.length, 4), items];
    const value = (): Code =>
      weighted<Code>(random, [
        [2, () => [random.below(2), counted(this.bytes(6))]],
        [1, () => [2, random.pick(HOLDERS)]],
        [1, () => [3, random.below(3)]],
        [1, () => [4, littleEndian(random.bits(128), 16)]],
        [1, () => [5, littleEndian(random.bits(256), 32)]],
        [2, () => [0x10, counted(times(random.below(4), value))]],
      ]);
    return this.perhapsDamaged(flatten([[...Buffer.from("evt\0")], value()]), 4);
  }

  private tokenCall(): number[] {
    const { random } = this;
    const isSecond = random.oneIn(2);
    const field = (bytes: number[]): Code => [
      bytes.length < 0xfd ? bytes.length : [0xfd, littleEndian(bytes.length, 2)],
      bytes,
    ];
    const number = (value: bigint) => field(littleEndian(value, Math.ceil(value.toString(2).length / 8) + 1));
    const holder = () => field(random.oneIn(3) ? this.sender : random.pick(HOLDERS));
    const owner = () => field(random.oneIn(8) ? random.pick(HOLDERS) : random.pick(HOLDERS.slice(0, 3)));
    const amount = (usual: number) => {
      if (random.oneIn(15))
        return number(
          random.pick([-1n, 10n ** 9n, 10n ** 15n, 10n ** 18n, 2n ** 64n, 10n ** 27n]) + BigInt(random.below(2)),
        );
      const units = BigInt(random.below(usual));
      return number(isSecond ? units * 10n ** 9n + BigInt(random.oneIn(3) ? 0 : random.below(1e9)) : units);
    };
    const payment = (usual: number) => [owner(), holder(), amount(usual)];
    const count = random.below(4);
    const [method, args] = weighted<[string, Code]>(random, [
      [8, () => ["transfer", [number(BigInt(count)), times(count, () => payment(30))]]],
      [8, () => ["approve", payment(200)]],
      [6, () => ["transferFrom", [holder(), payment(10)]]],
      [8, () => [random.pick(METHODS), [owner(), holder()]]],
      [1, () => [random.pick(["name", "symbol", "unknown"]), []]],
    ]);
    const name = [...Buffer.from(isSecond ? `${method}V2` : method)];
    return this.perhapsDamaged(
      flatten([random.below(3), field(name), field(this.perhapsDamaged(flatten(args), 40))]),
      40,
    );
  }

  private perhapsDamaged(bytes: number[], oneIn: number): number[] {
    const { random } = this;
    if (!random.oneIn(oneIn)) return bytes;
    const at = random.below(bytes.length + 1);
    return random.oneIn(2) ? bytes.slice(0, at) : [...bytes.slice(0, at), ...this.bytes(2), ...bytes.slice(at + 1)];
  }
}
