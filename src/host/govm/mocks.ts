import { mockModule, type Mock, type Result, type MockSupport, type World } from "../../chain/index.ts";
import { decodePayload, encodeOutput } from "./envelopes.ts";
import type { Call } from "./frame.ts";
import { defaultObjectId } from "./identifiers.ts";
import { Objects } from "./objects.ts";

const MOCK_EXPORTS = {
  allocate: "i32 -> i32",
  handle_contract_call: "i32 i32 -> i32",
  get_buffer_address: "-> i32",
  deallocate: "i32 i32 ->",
};

export function mockSupportOf({ state }: World): MockSupport {
  return {
    code: () => mockModule(MOCK_EXPORTS),
    createState: (address) => void new Objects(state, address).create(defaultObjectId(address), 0),
  };
}

export function runMock(mock: Mock, { entry, sender, parameter }: Call): Result {
  return mock.answer(
    { entry, sender, amount: 0n, args: decodePayload("parameter", parameter), argsBytes: parameter },
    (data, isError) => encodeOutput(isError ? "error" : "return", data),
  );
}
