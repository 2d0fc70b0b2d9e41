import type { Random } from "../../src/shapes/random.ts";
import { ACCOUNTS, randomEra, times, weighted, type Draft, type DraftStep } from "./draft.ts";
import { Driver, OperationList, type Operand } from "./driver.ts";
import { StateOperations } from "./state-operations.ts";

const STEPS_IN_A_SCENARIO = 80;
const MEMORY_END = 0x20000;
const DRIVERS = [new Driver("driver-v0"), new Driver("driver-p4")];

/** Arguments by kind: pointer, length, offset, small index, amount, receive name with its length, and missing contract. */
const COMMON_CALLS = {
  get_policy_section: "pno",
  log_event: "pn",
  get_slot_time: "",
  get_init_origin: "p",
  get_receive_invoker: "p",
  get_receive_owner: "p",
  get_receive_self_address: "p",
  get_receive_self_balance: "",
  get_receive_sender: "p",
};

const CALLS: readonly Readonly<Record<string, string>>[] = [
  {
    ...COMMON_CALLS,
    get_parameter_size: "",
    get_parameter_section: "pno",
    state_size: "",
    load_state: "pno",
    write_state: "pno",
    resize_state: "n",
    accept: "",
    simple_transfer: "pa",
    send: "cirapn",
    combine_and: "ii",
    combine_or: "ii",
  },
  {
    ...COMMON_CALLS,
    get_parameter_size: "i",
    get_parameter_section: "ipno",
    write_output: "pno",
    get_receive_entrypoint_size: "",
    get_receive_entrypoint: "p",
    verify_ed25519_signature: "pppn",
    verify_ecdsa_secp256k1_signature: "ppp",
    hash_sha2_256: "pnp",
    hash_sha3_256: "pnp",
    hash_keccak_256: "pnp",
    state_lookup_entry: "pn",
    state_create_entry: "pn",
    state_delete_entry: "pn",
    state_delete_prefix: "pn",
    state_iterate_prefix: "pn",
    state_iterator_next: "i",
    state_iterator_delete: "i",
    state_iterator_key_size: "i",
    state_iterator_key_read: "ipno",
    state_entry_read: "ipno",
    state_entry_size: "i",
    state_entry_write: "ipno",
    state_entry_resize: "in",
  },
];

const BAD_POINTERS = [0, 1, 16, 17, 31, 32, 33, 63, 64]
  .map((back) => MEMORY_END - back)
  .concat(MEMORY_END + 1, 2 ** 31, 2 ** 32 - 1);
const BAD_LENGTHS = [
  512,
  513,
  1024,
  1025,
  16_384,
  16_385,
  65_535,
  65_536,
  MEMORY_END + 1,
  2 ** 30 + 1,
  2 ** 31,
  2 ** 32 - 1,
];
const RECEIVE_NAMES = [
  "a.b",
  "a.",
  ".",
  "init_a.b",
  "ab",
  "a. b",
  "a.\xff",
  "a.".padEnd(100, "b"),
  "a.".padEnd(101, "b"),
];

/** Long runs of state operations on a few instances. */
export function draftState(random: Random): Draft {
  const era = randomEra(random, 1);
  return draftLists(random, 1, era, (list) => {
    const state = new StateOperations(random, list);
    // Before protocol 5 a parameter has at most 1024 bytes.
    for (let left = random.below(40); left > 0 && list.bytes.length < 900; left--) state.any();
    if (random.oneIn(10)) list.add("finish", 2 ** 32 - 1);
  });
}

/** Every host function that does not interrupt, with arguments at and past the edges. */
export function draftHostCalls(random: Random): Draft {
  const version = random.oneIn(3) ? 0 : 1;
  return draftLists(random, version, randomEra(random, version), (list, step) => {
    if (version === 1 && random.oneIn(2)) {
      new StateOperations(random, list).create();
      list.add("state_iterate_prefix", 0, 0);
    }
    if (version === 0 && step.init === undefined) list.add("accept");
    for (let left = 1 + random.below(5); left > 0; left--) {
      const [name, kinds] = random.pick(Object.entries(CALLS[version]));
      list.add(name, ...[...kinds].flatMap((kind) => randomArgument(random, kind)));
      // The oracle cannot carry these out.
      if ((name === "send" || name === "simple_transfer") && step.call) [step.view, step.call] = [step.call, undefined];
    }
    list.add("show", 0, 72);
    if (random.oneIn(3)) list.add("finish", random.pick([1, 2, 2 ** 31, 2 ** 32 - 1]));
  });
}

export function randomArgument(random: Random, kind: string): Operand[] {
  const isBad = random.oneIn(6);
  if (kind === "p") return [random.pick(isBad ? BAD_POINTERS : [0, 0, 8, 40])];
  if (kind === "n") return [random.pick(isBad ? BAD_LENGTHS : [0, 1, 4, 16, 32, 33, 64, 65, 100])];
  if (kind === "o") return [isBad ? random.pick([4, 24, 26, 27, 100, ...BAD_LENGTHS]) : 0];
  if (kind === "i") return [isBad ? random.pick([1, 2, 2 ** 32 - 1]) : 0];
  if (kind === "a") return [random.pick([0n, 1n, -1n])];
  if (kind === "c") return [1000];
  const name = [...(isBad ? random.pick(RECEIVE_NAMES) : "a.b")].map((character) => character.charCodeAt(0));
  return [name, name.length];
}

/** Mostly an ample one. Only the testing library bills NRG, so without it only gas can run short. */
export function randomLimit(random: Random, withLibrary: boolean): DraftStep {
  return weighted<DraftStep>(random, [
    [12, () => (withLibrary ? { energyLimit: 20_000 } : {})],
    [2, () => ({ gasLimit: random.below(random.pick([3000, 30_000])) })],
    [withLibrary ? 1 : 0, () => ({ energyLimit: 1500 + random.below(1500) })],
  ]);
}

function draftLists(
  random: Random,
  version: 0 | 1,
  era: Pick<Draft, "protocol" | "time">,
  fill: (list: OperationList, step: DraftStep) => void,
): Draft {
  const instances = ["first", "second"];
  const steps = times(STEPS_IN_A_SCENARIO, (): DraftStep => {
    const step = weighted<DraftStep>(random, [
      [8, () => ({ call: random.pick(instances), entry: "run" })],
      [1, () => ({ view: random.pick(instances), entry: "run" })],
      [1, () => ({ init: "code", contract: "driver" })],
    ]);
    const list = new OperationList(DRIVERS[version]);
    fill(list, step);
    return {
      ...step,
      sender: random.pick(ACCOUNTS),
      amount: random.below(3),
      argsHex: list.hex,
      ...randomLimit(random, version === 1 && era.protocol >= 7),
    };
  });
  const setUp = [
    { deploy: "driver.wasm", version, as: "code" },
    ...instances.map((as) => ({ init: "code", contract: "driver", as })),
  ];
  return { ...era, modules: { "driver.wasm": DRIVERS[version].bytes }, steps: [...setUp, ...steps] };
}
