import type { Origin, PayloadKind, RunRequest, World } from "../../chain/index.ts";
import { storedModule } from "../../chain/kit/index.ts";
import { concatBytes, NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import { abiOf } from "./abi/abi-file.ts";
import { encodeDirect, encodeJson, encodeMessage, encodeRaw, encodeSink } from "./abi/encode.ts";
import { readValues } from "./abi/values.ts";
import { resolveAddress } from "./address.ts";
import { conventionOf, programOf } from "./contract.ts";
import { encodeNative, isNative } from "./native/contracts.ts";
import type { OntologyOptions } from "./options.ts";
import { LIMITS } from "./prices.ts";
import { programAt } from "./run.ts";
import type { Input } from "./transactions.ts";

/** Encodes a call as the contract at the address takes it. */
export function prepareInput(
  world: World,
  address: string,
  entry: string,
  request: RunRequest<OntologyOptions["call"]>,
): Input {
  const { args, parameter, options } = request;
  const { format = "json" } = options;
  if (format !== "json" && format !== "raw")
    throw new InputError(`format must be "json" or "raw", not ${quote(String(format))}`);
  const program = programAt(world, address);
  const resolve = (text: string) => resolveAddress(world.names, text);
  if (!program && isNative(address)) {
    return { entry, parameter: parameter ?? encodeNative(readValues(args ?? [], "args"), resolve) };
  }
  if (!program) return { entry, parameter: parameter ?? NO_BYTES };
  const values = args === undefined ? undefined : readValues(args, "args", declaredTypes(world, program.hash, entry));
  const message = options.message === undefined ? undefined : encodeMessage(readValues(options.message, "message"));
  switch (conventionOf(program)) {
    case "current":
      return { entry, parameter: parameter ?? encodeSink(entry, values ?? [], resolve) };
    case "legacy":
      return {
        entry,
        message,
        parameter: values ? (format === "raw" ? encodeRaw : encodeJson)(values) : (parameter ?? NO_BYTES),
      };
    case "direct": {
      const given = parameter?.length
        ? [{ kind: "block", bytes: parameter, width: 1 } as const]
        : encodeDirect(values ?? []);
      const shown = concatBytes(given.map((argument) => (argument.kind === "struct" ? NO_BYTES : argument.bytes)));
      return { entry, message, parameter: shown, arguments: given };
    }
  }
}

/** Encodes a parameter as a call would, or on today's interface a result as a mock would. */
export function encodePayload(
  world: World,
  kind: PayloadKind,
  value: unknown,
  { module, entry = "" }: Origin,
): Uint8Array | undefined {
  const stored = storedModule(world, module);
  const convention = conventionOf(programOf(module, stored));
  const { parameters, returns } = abiOf(stored)?.get(entry) ?? {};
  const resolve = (text: string) => resolveAddress(world.names, text);
  if (kind === "parameter" && convention === "legacy") return encodeJson(readValues(value, "value", parameters));
  if (convention !== "current") return undefined;
  if (kind === "parameter") return encodeSink(entry, readValues(value, "value", parameters), resolve);
  if (kind === "return")
    return encodeSink("", readValues([value], "value", returns === undefined ? [] : [returns]), resolve);
  return undefined;
}

/** Gives the addresses of those who sign besides the sender. */
export function prepareSigners(world: World, sender: string, signers: unknown): string[] | undefined {
  if (signers === undefined) return undefined;
  if (!Array.isArray(signers) || signers.some((signer) => typeof signer !== "string")) {
    throw new InputError("signers must be a list of the names or addresses of accounts");
  }
  const others = new Set((signers as string[]).map((signer) => resolveAddress(world.names, signer)));
  others.delete(sender);
  if (others.size >= LIMITS.signers) {
    throw new InputError(`signers: a transaction has at most ${LIMITS.signers}, with its sender`);
  }
  return [...others];
}

function declaredTypes({ repository }: World, module: string, entry: string): readonly string[] | undefined {
  const stored = repository.modules.get(module);
  return stored && abiOf(stored)?.get(entry)?.parameters;
}
