// The host that concordium-std's unit tests expect. State and hashes are the chain's own functions.
import { plain } from "../../../chain/kit/index.ts";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { toByteString } from "../../../common/bytes.ts";
import { ed25519, secp256k1 } from "../../../common/curves.ts";
import { quote } from "../../../common/text.ts";
import { sameFunctionType } from "../../../decode/index.ts";
import { Exit, returnHalves, trap, type HostFunction, type Linker, type Memory } from "../../../machine/index.ts";
import { State } from "../../../state/index.ts";
import {
  CRYPTO_FUNCTIONS,
  IMPORT_MODULE,
  LONGEST_EVENT,
  readDebugLine,
  STATE_FUNCTIONS,
  type HostFunctions,
} from "../imports/index.ts";
import { isName, LONGEST_NAME } from "../names.ts";
import { StateAccess } from "../state-access.ts";
import { StateVersion, TrieStore } from "../trie/index.ts";
import type { SmallRng } from "./small-rng.ts";

const MOST_PRINTED_CHARACTERS = 1_000_000;
const [ACCOUNT_BYTES, CONTRACT_BYTES] = [32, 16];

/** All that one test has set and done. */
export class TestContext {
  readonly state = new StateAccess(StateVersion.thaw(new TrieStore(new State(), "")).use());
  readonly numbers = new Map<string, [low: number, high: number]>();
  readonly values = new Map<string, Uint8Array>();
  readonly parameters = new Map<number, Uint8Array>();
  readonly events: Uint8Array[] = [];
  readonly output: string[] = [];
  usesRandom = false;
  private printed = 0;

  constructor(readonly random: SmallRng) {}

  print(line: string): void {
    if (this.printed > MOST_PRINTED_CHARACTERS) return;
    this.printed += line.length;
    this.output.push(this.printed > MOST_PRINTED_CHARACTERS ? "(further output is left out)" : line);
  }
}

type Functions = HostFunctions<TestContext>;

function unset(name: string): never {
  return trap(`the test reads ${name}, and has not set it`);
}

function numberPair(name: string): Functions {
  return {
    [`set_${name}`]: plain("i64 ->", ({ context }, low, high) => void context.numbers.set(name, [low, high])),
    [`get_${name}`]: plain("-> i64", ({ context }) => returnHalves(...(context.numbers.get(name) ?? unset(name)))),
  };
}

function valuePair(name: string, sizeAt: (memory: Memory, address: number) => number): Functions {
  return {
    [`set_${name}`]: plain("i32 ->", ({ memory, context }, address) => {
      context.values.set(name, memory.read(address, sizeAt(memory, address)));
    }),
    [`get_${name}`]: plain("i32 ->", ({ memory, context }, address) =>
      memory.write(address, context.values.get(name) ?? unset(name)),
    ),
  };
}

function senderSize(memory: Memory, address: number): number {
  const [tag] = memory.peek(address, 1);
  return 1 + ([ACCOUNT_BYTES, CONTRACT_BYTES][tag] ?? trap(`an address starts with 0 or 1, not ${tag}`));
}

/** Copies as much as fits before the end of memory, and gives its length. */
function writeClipped(memory: Memory, address: number, bytes: Uint8Array): number {
  memory.check(address, 0);
  const length = Math.min(bytes.length, memory.size - address);
  memory.write(address, bytes, 0, length);
  return length;
}

const entrypointOf = ({ values }: TestContext): Uint8Array => values.get("entrypoint") ?? unset("receive_entrypoint");

const CONTEXT: Functions = {
  ...numberPair("slot_time"),
  ...numberPair("receive_self_balance"),
  ...valuePair("init_origin", () => ACCOUNT_BYTES),
  ...valuePair("receive_invoker", () => ACCOUNT_BYTES),
  ...valuePair("receive_owner", () => ACCOUNT_BYTES),
  ...valuePair("receive_self_address", () => CONTRACT_BYTES),
  ...valuePair("receive_sender", senderSize),

  set_receive_entrypoint: plain("i32 ->", ({ memory, context }, address) => {
    const [low, high] = memory.peek(address, 2);
    const name = memory.read(address + 2, low + 256 * high);
    const text = toByteString(name);
    if (name.length >= LONGEST_NAME || !isName(text)) trap(`${quote(text)} is no entrypoint's name`);
    context.values.set("entrypoint", name);
  }),
  get_receive_entrypoint_size: plain("-> i32", ({ context }) => entrypointOf(context).length),
  get_receive_entrypoint: plain("i32 ->", ({ memory, context }, address) => {
    writeClipped(memory, address, entrypointOf(context));
  }),

  set_parameter: plain("i32 i32 i32 ->", ({ memory, context }, index, address, length) => {
    context.parameters.set(index, memory.read(address, length));
  }),
  get_parameter_size: plain("i32 -> i32", ({ context }, index) => context.parameters.get(index)?.length ?? -1),
  get_parameter_section: plain("i32 i32 i32 i32 -> i32", ({ memory, context }, index, address, length, offset) => {
    const parameter = context.parameters.get(index);
    if (!parameter) return -1;
    const end = (offset >>> 0) + (length >>> 0);
    if (end > parameter.length) trap(`a read ends at ${end}, past the parameter's ${parameter.length} bytes`);
    return writeClipped(memory, address, parameter.subarray(offset, end));
  }),
};

const REPORTS: Functions = {
  log_event: plain("i32 i32 -> i32", ({ memory, context }, address, length) => {
    if (length >>> 0 > LONGEST_EVENT) return -1;
    memory.check(address, 0);
    const event = new Uint8Array(length);
    event.set(memory.peek(address, Math.min(length, memory.size - address)));
    context.events.push(event);
    return 1;
  }),
  get_event_size: plain("i32 -> i32", ({ context }, index) => context.events[index]?.length ?? -1),
  get_event: plain("i32 i32 -> i32", ({ memory, context: { events } }, index, address) =>
    events[index] ? writeClipped(memory, address, events[index]) : -1,
  ),

  get_random: plain("i32 i32 ->", ({ memory, context }, address, length) => {
    memory.check(address, length);
    context.usesRandom = true;
    memory.write(address, context.random.bytes(length));
  }),
  debug_print: plain("i32 i32 i32 i32 i32 i32 ->", ({ memory, context }, ...words) =>
    context.print(readDebugLine(memory, words)),
  ),
  report_error: plain("i32 i32 i32 i32 i32 i32 ->", ({ memory }, ...words) => {
    throw new Exit(readDebugLine(memory, words));
  }),
};

/** Where the chain answers 0 for a key or signature that cannot be parsed, a test fails. */
function strict(name: string, parse: (memory: Memory, key: number, signature: number) => void): Functions {
  const { type, call } = CRYPTO_FUNCTIONS[name];
  const checked: HostFunction<TestContext> = {
    type,
    call(caller, ...words) {
      const result = call?.(caller, ...words);
      try {
        parse(caller.memory, words[0] as number, words[1] as number);
      } catch {
        trap(`${name} was given a key or signature that cannot be parsed`);
      }
      return result;
    },
  };
  return { [name]: checked };
}

const SIGNATURES: Functions = {
  ...strict("verify_ed25519_signature", (memory, key) => ed25519().Point.fromBytes(memory.peek(key, 32), true)),
  ...strict("verify_ecdsa_secp256k1_signature", (memory, key, signature) => {
    const { Point } = secp256k1();
    Point.fromBytes(memory.peek(key, 33));
    const halves = [signature, signature + 32].map((address) => bytesToNumberBE(memory.peek(address, 32)));
    if (halves.some((half) => half >= Point.Fn.ORDER)) throw new RangeError("past the group's order");
  }),
};

const IMPORTS = new Map(
  Object.entries({ ...STATE_FUNCTIONS, ...CRYPTO_FUNCTIONS, ...SIGNATURES, ...CONTEXT, ...REPORTS } as Functions),
);

/** An import that this host lacks fails only the tests that call it. */
export const linkTestHost: Linker<TestContext> = ({ module: from, name, index }, { module }) => {
  const { type } = module.functions[index];
  const found = from === IMPORT_MODULE ? IMPORTS.get(name) : undefined;
  if (found && sameFunctionType(found.type, type)) return found;
  const lack = `a unit test has no host function ${quote(`${from}.${name}`)}${found ? " of this type" : ""}`;
  return { type, call: () => trap(`${lack}. Test this on a chain, with \`tollway run\``) };
};
