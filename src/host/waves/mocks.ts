import { mockModule, type Mock, type MockSupport, type World } from "../../chain/index.ts";
import type { Verdict } from "../../chain/kit/index.ts";
import { encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { readAbi } from "./abi.ts";
import { decodeArguments } from "./arguments.ts";
import { CODE } from "./codes.ts";
import { CONSTRUCTOR } from "./contract.ts";
import { fastHash } from "./crypto.ts";
import type { Call } from "./frame.ts";
import { SYSTEM_TOKEN, textOfId } from "./ids.ts";

export const MOCK_SUPPORT: MockSupport = {
  code: () => mockModule({ [CONSTRUCTOR]: "-> i32" }),
  freeAddress: (name) => textOfId(fastHash(encodeUtf8(`mock ${name}`))),
};

export function systemAmount({ payments }: Call): bigint {
  return payments.reduce((sum, each) => sum + (each.asset === SYSTEM_TOKEN ? each.amount : 0n), 0n);
}

export function runMock({ repository }: World, mock: Mock, call: Call, sender: string): Verdict {
  const { entry, parameter } = call;
  const abi = repository.modules.get(call.module)?.abi;
  const args = decodeArguments(parameter, abi && readAbi(abi).get(entry));
  const request = { entry, sender, amount: systemAmount(call), args, argsBytes: parameter };
  const { outcome, code = CODE.exception, message, returnBytes } = mock.answer(request, returnsNothing);
  if (returnBytes) returnsNothing();
  return outcome === "success" ? { outcome } : { outcome, code, message };
}

function returnsNothing(): never {
  throw new InputError(
    "a Waves contract returns only a code. Put what its callers read into its storage, with setState",
  );
}
