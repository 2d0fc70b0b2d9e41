import type { FrameEnd, Mock, StoredModule } from "../../chain/index.ts";
import { decodeUtf8, encodeUtf8, NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { abiOf } from "./abi/abi-file.ts";
import { findPrefixed } from "./abi/binary.ts";
import { decodeJsonArguments, decodeSinkArguments } from "./abi/decode.ts";
import { encodeDirect, encodeSink } from "./abi/encode.ts";
import { readValues, type Value } from "./abi/values.ts";
import { resolveAddress } from "./address.ts";
import { conventionOf, type Convention } from "./contract.ts";
import { foreignMethodOf } from "./native/contracts.ts";
import type { OntologyFrame } from "./run.ts";

/** Between contracts of today's interface, the method is named only at the start of the input. */
export function methodOf({ input: { entry, parameter }, program, address }: OntologyFrame): string {
  if (entry !== "" || conventionOf(program) !== "current") return entry;
  const name = findPrefixed(parameter, 0);
  return foreignMethodOf(address, parameter) ?? (name && decodeUtf8(parameter.subarray(name.start, name.end))) ?? entry;
}

export function mockOf(frame: OntologyFrame): Mock | undefined {
  const { mocks } = frame.run.environment.world.repository;
  return mocks.isEmpty ? undefined : mocks.find(frame.address, methodOf(frame));
}

/** A mock without code speaks the interface of whichever contract calls it. */
export function runMock(frame: OntologyFrame, mock: Mock): FrameEnd {
  const entry = methodOf(frame);
  const { names, repository } = frame.run.environment.world;
  const { parameter } = frame.input;
  const convention = conventionOf(frame.caller?.program ?? frame.program);
  const abi = abiOf(repository.modules.get(frame.program.hash) as StoredModule);
  const args = convention === "current" ? decodeSinkArguments(parameter, abi) : decodeJsonArguments(parameter);
  const type = abi?.get(entry)?.returns;
  const {
    outcome,
    message,
    returnBytes = NO_BYTES,
  } = mock.answer({ entry, sender: frame.sender, amount: 0n, args, argsBytes: parameter }, (json) => {
    const [value] = readValues([json], "return", type === undefined ? [] : [type]);
    if (convention === "current") return encodeSink("", [value], (text) => resolveAddress(names, text));
    return encodeForOldVm(value, convention);
  });
  return outcome === "success" ? { outcome, returnBytes, gas: 0 } : { outcome, message, gas: 0 };
}

function encodeForOldVm(value: Value, convention: Convention): Uint8Array {
  if (convention === "legacy") return encodeUtf8(JSON.stringify({ type: value.type, value: value.text() }));
  const [result] = encodeDirect([value]);
  if (result.kind === "struct" || result.kind === "block") throw new InputError("an export returns a number");
  return result.bytes;
}
