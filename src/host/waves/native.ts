// Transactions as the node's REST API takes them. Fields that mean nothing here, such as `fee`, are ignored.
import { limitOf, type NameKind, type World } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../common/json.ts";
import { nameProblem, parametersProblem } from "./admission.ts";
import { encodeArguments, fromBase64, readPayments } from "./arguments.ts";
import { CONSTRUCTOR } from "./contract.ts";
import { isAddress, isId } from "./ids.ts";
import type { Invocation, Upload, WavesTransaction } from "./transaction.ts";

const TYPE = { create: 103, call: 104, update: 107 } as const;

/** @throws InputError */
export function readTransaction(json: Json, world: World, fuelLimit: number): WavesTransaction {
  // The file of `cargo we tx` has the transaction beside the node's address and key.
  const fields = isJsonObject(json) && isJsonObject(json.transaction) ? json.transaction : json;
  if (!isJsonObject(fields)) throw new InputError("a transaction must be an object, in { }");
  const type = typeOf(fields);
  const sender = resolve(world, "account", text(fields, "sender"));
  if (type === TYPE.create) {
    const module = { ...uploadOf(fields), name: optionalText(fields, "contractName") };
    return {
      kind: "init",
      sender,
      module,
      invocation: invocationOf(fields, world, fuelLimit, nameProblem(module.name)),
    };
  }
  const address = resolve(world, "instance", text(fields, "contractId"));
  if (type === TYPE.update) return { kind: "other", sender, address, upload: uploadOf(fields) };
  if ((optionalText(fields, "contractEngine") ?? "wasm") !== "wasm") {
    throw new InputError('contractEngine must be "wasm": Tollway runs no Docker contracts');
  }
  const { contractVersion = null } = fields;
  const version = contractVersion === null ? undefined : limitOf(contractVersion, "contractVersion");
  const entry = text(fields, "callFunc");
  // `CallContractTransactionDiff.checkCallFunc`.
  const problem = entry === CONSTRUCTOR ? `callFunc cannot be ${CONSTRUCTOR}` : undefined;
  return { kind: "call", sender, address, entry, version, invocation: invocationOf(fields, world, fuelLimit, problem) };
}

function typeOf({ type }: JsonObject): number {
  const found = Object.values(TYPE).find((each) => each === type || String(each) === type);
  if (found) return found;
  throw new InputError("the transaction's type must be 103 (create a contract), 104 (call one) or 107 (update one)");
}

function invocationOf(
  { params, payments }: JsonObject,
  { names }: World,
  fuelLimit: number,
  otherProblem: string | undefined,
): Invocation {
  const parameter = encodeArguments(params, "params", names, undefined);
  const problem = otherProblem ?? parametersProblem(parameter, true);
  return { parameter, payments: readPayments(payments), fuelLimit, gasLimit: undefined, problem };
}

function uploadOf({ storedContract }: JsonObject): Upload {
  if (!isJsonObject(storedContract) || storedContract.bytecode === undefined) {
    throw new InputError("the transaction needs storedContract: { bytecode, bytecodeHash }, in Base64 and in hex");
  }
  const code = fromBase64(text(storedContract, "bytecode"), "storedContract.bytecode");
  return { code, claimedHash: text(storedContract, "bytecodeHash") };
}

/** A name will do for an address or an id. */
function resolve({ names }: World, kind: NameKind, written: string): string {
  const found = names.find(kind, written);
  if (found !== undefined) return found;
  if (kind === "account" ? isAddress(written) : isId(written)) return written;
  throw names.unknown(kind, written);
}

function optionalText(fields: JsonObject, name: string): string | undefined {
  return (fields[name] ?? null) === null ? undefined : text(fields, name);
}

function text(fields: JsonObject, name: string): string {
  const value = fields[name];
  if (typeof value === "string") return value;
  throw new InputError(`the transaction needs ${name}, as text in quotes`);
}
