import { createHash } from "node:crypto";
import type { Random } from "../../src/shapes/random.ts";
import { flatten, littleEndian, type Code } from "../encoder.ts";
import { times, weighted, type Draft, type DraftStep } from "./draft.ts";
import { Driver, OperationList } from "./driver.ts";
import { randomArgument, randomLimit } from "./host-calls.ts";
import { StateOperations } from "./state-operations.ts";

const STEPS_IN_A_SCENARIO = 60;
const DEEPEST = 4;
const DRIVER = new Driver("driver");
const NEXT_DRIVER = new Driver("driver-next");

/** The contract of each instance that is called. One more instance is only asked about. */
const CONTRACTS = ["driver", "driver", "open"];
const IDLE_INSTANCE = CONTRACTS.length;
const MISSING_INSTANCE = 99;
const TOO_MUCH = 2n ** 60n;

const TAGS = {
  transfer: 0,
  call: 1,
  accountBalance: 2,
  contractBalance: 3,
  rates: 4,
  signature: 5,
  keys: 6,
  module: 7,
  name: 8,
};

/**
 * Calls between contracts, with re-entry, failures, transfers, queries and upgrades. It keeps clear of the cases in
 * which the testing library departs from the node, which README.md lists.
 */
export function draftNestedCalls(random: Random): Draft {
  const setUp = [
    { deploy: "driver.wasm", as: "code" },
    { deploy: "driver-next.wasm" },
    ...[...CONTRACTS, "driver"].map((contract, index) => ({
      init: "code",
      contract,
      as: `c${index}`,
      amount: 1_000_000,
    })),
  ];
  const steps = times(STEPS_IN_A_SCENARIO, (): DraftStep => {
    const target = random.below(CONTRACTS.length);
    const kind = random.oneIn(6) ? "view" : "call";
    const argsHex = new DriverScript(random, target, 0, kind === "view").write().hex;
    // The oracle loses track of a payer who runs out, so one that is never asked about takes the tight limits.
    const limit = argsHex.length < 2000 && random.oneIn(2) ? { sender: "carol", ...randomLimit(random, true) } : {};
    return { [kind]: `c${target}`, entry: "run", amount: random.below(3), argsHex, ...limit };
  });
  const modules = { "driver.wasm": DRIVER.bytes, "driver-next.wasm": NEXT_DRIVER.bytes };
  return { protocol: 7 + random.below(4), time: random.below(2 ** 32), modules, steps: [...setUp, ...steps] };
}

/** What one call of a driver does. */
class DriverScript {
  private readonly list = new OperationList(DRIVER);

  constructor(
    private readonly random: Random,
    private readonly instance: number,
    private readonly depth: number,
    private readonly inView: boolean,
  ) {}

  write(): OperationList {
    const { random, list, depth } = this;
    const state = new StateOperations(random, list);
    const makesCalls = depth === 0 || (depth < DEEPEST && random.oneIn(2));
    const mayFail = depth === 0 ? !this.inView : !makesCalls;
    if (makesCalls && depth > 0) state.create();
    for (let left = random.below(depth === 0 ? 14 : 8); left > 0; left--) {
      weighted<unknown>(random, [
        [20, () => state.any()],
        [makesCalls ? 10 : 0, () => this.call()],
        [2, () => this.transfer()],
        [4, () => this.query()],
        [1, () => this.upgrade()],
        [3, () => list.add("log_event", [depth, left], 2)],
        [2, () => list.add(random.pick(["get_receive_self_balance", "mark", "get_receive_entrypoint_size"]))],
        [1, () => [list.add("get_receive_sender", 0), list.add("show", 0, 33)]],
        [mayFail ? 1 : 0, () => this.invokeBadly()],
      ]);
    }
    if (mayFail && random.oneIn(depth === 0 ? 10 : 3)) {
      if (random.oneIn(2)) list.add("trap");
      else list.add(random.pick(["finish", "quit"]), random.pick([1, 2 ** 31, 2 ** 32 - 1]));
    }
    return list;
  }

  private call(): void {
    const { random } = this;
    const target = random.below(CONTRACTS.length);
    const parameter = new DriverScript(random, target, this.depth + 1, this.inView).write().bytes;
    const coins = target === this.instance ? 0 : random.below(3);
    const [index, entry, amount] = weighted<[number, string, number | bigint]>(random, [
      [12, () => [target, "run", coins]],
      [2, () => [target, random.pick(["old", "new", "other", ""]), coins]],
      [1, () => [target, "run", TOO_MUCH]],
      [1, () => [MISSING_INSTANCE, "run", coins]],
    ]);
    const counted = (bytes: Iterable<number> & { length: number }): Code => [littleEndian(bytes.length, 2), [...bytes]];
    this.invoke(TAGS.call, [
      contractAddress(index),
      counted(parameter),
      counted(Buffer.from(entry)),
      littleEndian(amount, 8),
    ]);
  }

  private transfer(): void {
    const [name, amount] = this.random.pick([
      ["bob", 0],
      ["bob", 5],
      ["alice", 7],
      ["nobody", 1],
      ["carol", TOO_MUCH],
    ] as const);
    this.invoke(TAGS.transfer, [sha256(name), littleEndian(amount, 8)]);
  }

  private query(): void {
    const { random } = this;
    const anyInstance = contractAddress(random.pick([0, 1, 2, MISSING_INSTANCE]));
    const [tag, payload] = random.pick<[number, Code]>([
      [TAGS.accountBalance, sha256(random.pick(["bob", "nobody", this.inView ? "bob" : "alice"]))],
      [TAGS.contractBalance, anyInstance],
      [TAGS.rates, []],
      [random.pick([TAGS.signature, TAGS.keys]), sha256("nobody")],
      [TAGS.module, contractAddress(random.pick([IDLE_INSTANCE, MISSING_INSTANCE]))],
      [TAGS.name, anyInstance],
    ]);
    this.invoke(tag, payload);
  }

  private upgrade(): void {
    const { bytes } = this.random.pick([DRIVER, NEXT_DRIVER]);
    const envelope = Buffer.from([0, 0, 0, 1, ...littleEndian(bytes.length, 4).reverse(), ...bytes]);
    this.list.add("upgrade", sha256(this.random.oneIn(4) ? "no module" : envelope));
  }

  private invokeBadly(): void {
    const { random, list } = this;
    const pointer = random.oneIn(2)
      ? [times(60, () => 0x21 + random.below(8))]
      : randomArgument(random, "p").map((at) => (Number(at) < 1024 ? 2 ** 20 : at));
    const tag = random.pick([
      TAGS.transfer,
      TAGS.call,
      TAGS.accountBalance,
      TAGS.contractBalance,
      TAGS.rates,
      TAGS.signature,
      TAGS.keys,
      TAGS.name,
      9,
    ]);
    // A well-formed transfer of these bytes would fail in two ways at once.
    list.add("invoke", tag, ...pointer, random.pick([0, 15, 16, 17, 18, 31, 32, 33, 39, 41, 2 ** 32 - 1]));
  }

  private invoke(tag: number, payload: Code): void {
    const bytes = flatten(payload);
    this.list.add("reply", this.list.add("invoke", tag, bytes, bytes.length));
  }
}

function contractAddress(index: number): Code {
  return [littleEndian(index, 8), littleEndian(0, 8)];
}

function sha256(data: string | Uint8Array): number[] {
  return [...createHash("sha256").update(data).digest()];
}
