import { mockModule, type InstanceRecord, type Mock, type MockSupport } from "../../chain/index.ts";
import { NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import { inEnvelope } from "./envelope.ts";
import type { Environment } from "./execution.ts";
import { V0Frame, type ConcordiumFrame, type V1Frame } from "./frame.ts";
import { INIT_PREFIX, isContractName } from "./names.ts";
import { takeAddress } from "./next-address.ts";
import { Freeze, StateVersion, TrieStore } from "./trie/index.ts";

const ENTRY_TYPE = "i64 -> i32";

export function mockSupportOf({ world, settings, modules, byteStates }: Environment): MockSupport {
  return {
    /** Its fallback takes every entrypoint. */
    code(contract = "mock") {
      if (!settings.protocol.v1Modules) throw new InputError("before protocol 4 a mock needs a deployed `module`");
      if (!isContractName(contract)) throw new InputError(`${quote(contract)} is no name for a contract`);
      return inEnvelope(mockModule({ [INIT_PREFIX + contract]: ENTRY_TYPE, [`${contract}.`]: ENTRY_TYPE }), 1);
    },
    freeAddress: () => takeAddress(world),
    createState(address: string, { module }: InstanceRecord) {
      if (modules.find(module)?.version === 0) byteStates.set(address, NO_BYTES);
      else new Freeze(StateVersion.thaw(new TrieStore(world.state, address)).use()).save();
    },
  };
}

/** Leaves the frame as an entrypoint would, and gives what that would return. */
export function runMock(frame: ConcordiumFrame, mock: Mock): number {
  const { payloads } = frame.execution.environment;
  const { entry = "", sender, amount, parameter } = frame.message;
  const args = payloads.decode("parameter", parameter, frame.origin);
  const {
    outcome,
    code,
    message = "",
    returnBytes = NO_BYTES,
  } = mock.answer({ entry, sender: sender.address, amount, args, argsBytes: parameter }, (value, isError) =>
    payloads.reply(value, frame.contract, entry, isError),
  );
  if (frame instanceof V0Frame) frame.actions.push({ kind: "accept" });
  else (frame as V1Frame).output.write(0, returnBytes, 0, returnBytes.length);
  if (outcome === "success") return 0;
  if (code === undefined) frame.show({ kind: "note", text: message });
  else if (code > 0) throw new InputError(`a mock rejected with ${code}, and on Concordium such a code is negative`);
  return code ?? -1;
}
