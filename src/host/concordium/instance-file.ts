// The file that `tollway import` writes: one instance as it stood at one block of some chain.
import { base64 } from "@scure/base";
import { wholeNumber } from "../../chain/index.ts";
import { decodeUtf8Leniently, fromHex, NO_BYTES, toHex } from "../../common/bytes.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { isJsonObject, parseJson, type JsonObject } from "../../common/json.ts";
import { quote } from "../../common/text.ts";
import { formatContractAddress, parseContractAddress } from "./address.ts";
import { envelopeProblem } from "./envelope.ts";
import type { Environment } from "./execution.ts";
import { LARGEST_V0_STATE } from "./imports/index.ts";
import { NEXT_INDEX } from "./next-address.ts";
import { Freeze, Generation, TrieStore } from "./trie/index.ts";

export interface InstanceCopy {
  /** The hash of the block that it was read at. */
  readonly block: string;
  readonly address: string;
  readonly contract: string;
  readonly owner: string;
  readonly balance: bigint;
  /** In its envelope. */
  readonly code: Uint8Array;
  /** A V0 state is one value, under the empty key. */
  readonly state: readonly (readonly [key: Uint8Array, value: Uint8Array])[];
}

const FORMAT = "tollway-concordium-instance";
const VERSION = 1;
const LARGEST_INDEX = 2n ** 52n;

export function writeInstanceFile({ balance, code, state, ...names }: InstanceCopy): string {
  const entries = state.map((entry) => entry.map(toHex));
  const fields = { format: FORMAT, version: VERSION, ...names, balance: String(balance), module: base64.encode(code) };
  return `${JSON.stringify({ ...fields, state: entries })}\n`;
}

/**
 * Puts the instance at the address that it had, since its contract can see that, and gives the address.
 * @throws InputError, after which the caller must roll back.
 */
export function loadInstanceFile(environment: Environment, file: Uint8Array): string {
  const { world, modules, accounts, settings } = environment;
  const { address, contract, owner, balance, code, state } = readInstanceFile(file);
  if (world.repository.instance(address)) {
    throw new InputError(`there is an instance ${address} already. Import it before any init`);
  }
  const problem = envelopeProblem(code, settings.protocol);
  if (problem !== undefined) throw new InputError(problem);
  const module = modules.load(sha256Hex(code), code);
  if (!module.contracts.has(contract)) throw new InputError(`the module has no contract ${quote(contract)}`);
  if (!world.repository.modules.get(module.hash)) world.repository.modules.set(module.hash, { code });
  if (!accounts.find(owner)) accounts.create(owner, owner, {});
  world.repository.setInstance(address, { module: module.hash, owner, contract });
  world.ledger.add(address, balance);
  (module.version === 0 ? setBytes : setTrie)(environment, address, state);
  const counter = world.state.table(NEXT_INDEX);
  counter.set("", Math.max(counter.get("") ?? 0, Number(parseContractAddress(address).index) + 1));
  return address;
}

function setBytes({ byteStates }: Environment, address: string, state: InstanceCopy["state"]): void {
  const bytes = state[0]?.[1] ?? NO_BYTES;
  if (bytes.length > LARGEST_V0_STATE) throw new InputError(`a V0 state has at most ${LARGEST_V0_STATE} bytes`);
  byteStates.set(address, bytes);
}

function setTrie({ world }: Environment, address: string, state: InstanceCopy["state"]): void {
  const generation = new Generation(new TrieStore(world.state, address));
  for (const [key, value] of state) generation.create(key, 0, key.length).append(value);
  new Freeze(generation).save();
}

function readInstanceFile(file: Uint8Array): InstanceCopy {
  const json = parseJson(decodeUtf8Leniently(file).replace(/^\uFEFF/, ""));
  if (!isJsonObject(json) || json.format !== FORMAT) throw new InputError("this is not a file of `tollway import`");
  if (json.version !== VERSION)
    throw new InputError("a newer Tollway wrote this instance file. Upgrade to read it", { code: "newer-format" });
  try {
    return copyOf(json);
  } catch (error) {
    throw new InputError(`the instance file is damaged: ${messageOf(error)}`);
  }
}

function copyOf({ block, address, contract, owner, balance, module, state }: JsonObject): InstanceCopy {
  const place = parseContractAddress(String(address));
  wholeNumber(place.index, "its index", LARGEST_INDEX);
  if (!Array.isArray(state) || !state.every((entry) => Array.isArray(entry) && entry.length === 2)) {
    throw new InputError("state must be a list of [key, value], in hex");
  }
  return {
    block: String(block),
    address: formatContractAddress(place),
    contract: String(contract),
    owner: String(owner),
    balance: wholeNumber(balance, "balance"),
    code: base64.decode(String(module)),
    state: (state as string[][]).map(([key, value]) => [fromHex(key), fromHex(value)]),
  };
}
