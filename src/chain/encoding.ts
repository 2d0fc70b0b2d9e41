import { InputError } from "../common/errors.ts";
import { stringifyJson, type Json } from "../common/json.ts";
import { checkBytes, checkChoice, hexOption, membersOf } from "../common/options.ts";
import { quote, suggest } from "../common/text.ts";
import type { Chain } from "./chain.ts";
import type { AddressLike } from "./options.ts";
import type { Origin, PayloadKind } from "./transaction.ts";

/** Names one of the types in a contract's schema or ABI. */
export interface TypeChoice {
  /** The default is `parameter`. An `error` is what a contract returns when it rejects. */
  readonly kind?: "parameter" | "return" | "error" | "event";
  /** Leave the entrypoint out for `init`, and for an event. */
  readonly entry?: string;
  /** Where the type is a record, this picks one of its fields, such as the `message` of a permit. */
  readonly field?: string;
  /** This picks one of a module's contracts. It may be left out for an instance, or when there is only one. */
  readonly contract?: string;
}

interface Chosen {
  readonly kind: PayloadKind;
  readonly origin: Origin;
}

export function encodePayload(
  chain: Chain,
  target: AddressLike,
  type: string | TypeChoice,
  value: unknown,
): Uint8Array {
  const { kind, origin } = choose(chain, target, type);
  const bytes = chain.host.encode?.(kind, value, origin);
  if (bytes) return bytes;
  throw new InputError(`nothing describes ${describe(kind, origin)}, so it cannot be encoded`);
}

export function decodePayload(
  chain: Chain,
  target: AddressLike,
  type: string | TypeChoice,
  given: Uint8Array | string,
): Json {
  const { kind, origin } = choose(chain, target, type);
  const bytes = typeof given === "string" ? hexOption(given, "the bytes") : checkBytes(given, "what is decoded");
  const value = (chain.host.decodeStrictly ?? chain.host.decode).call(chain.host, kind, bytes, origin);
  if (value !== undefined) return value;
  throw new InputError(`nothing describes ${describe(kind, origin)}, or the bytes do not fit it`);
}

/** Returns the contract that is wanted, or the only one. It is undefined where contracts have no names. */
export function contractIn(chain: Chain, module: string, wanted: string | undefined): string | undefined {
  const known = chain.host.contracts(module).flatMap(({ name }) => name ?? []);
  if (known.length === 0 || (known.length === 1 && wanted === undefined)) return known[0];
  if (wanted !== undefined && known.includes(wanted)) return wanted;
  throw new InputError(`\`contract\` must name one of the module's contracts.${suggest(wanted ?? "", known)}`);
}

function choose(chain: Chain, target: AddressLike, type: string | TypeChoice): Chosen {
  if (typeof type !== "string") membersOf(type, "the type", ["kind", "entry", "field", "contract"]);
  const { kind = "parameter", entry, field, contract }: TypeChoice = typeof type === "string" ? { entry: type } : type;
  checkChoice(kind, "kind", ["parameter", "return", "error", "event"]);
  if (field !== undefined && !chain.host.needsSchema) {
    throw new InputError(`on ${chain.definition.name} a value is encoded whole. Leave out \`field\``);
  }
  const code = codeOf(chain, target);
  const origin = { module: code.module, contract: contractIn(chain, code.module, contract ?? code.contract), field };
  return { kind, origin: kind === "event" ? origin : { ...origin, entry } };
}

/** An instance comes before a module of the same name. */
function codeOf(
  { world: { names, repository }, requests }: Chain,
  target: AddressLike,
): { module: string; contract?: string } {
  const instance = repository.instance(requests.find("instance", target) ?? "");
  if (instance) return instance;
  const module = requests.find("module", target);
  if (module !== undefined && repository.modules.get(module)) return { module };
  throw names.unknown(
    module === undefined ? "instance" : "module",
    typeof target === "string" ? target : stringifyJson(target),
  );
}

function describe(kind: PayloadKind, { entry }: Origin): string {
  if (kind === "event") return "the contract's events";
  return `the ${kind === "return" ? "return value" : kind} of ${entry === undefined ? "init" : quote(entry)}`;
}
