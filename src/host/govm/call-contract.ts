import { base64 } from "@scure/base";
import { encodeUtf8 } from "../../common/bytes.ts";
import { quote } from "../../common/text.ts";
import { gas, nested, OutOfGas, type Task } from "../../machine/index.ts";
import { abiOf } from "./abi.ts";
import { checkAddress } from "./claims.ts";
import { BUFFER_BYTES, type Call, type CallResult, type GovmFrame } from "./frame.ts";
import { ADDRESS_BYTES } from "./identifiers.ts";
import { compact, failRequest, Members } from "./json-text.ts";
import { PRICES } from "./prices.ts";

export const CALL_OPERATION = 5;
/** The depth that govm is configured for, with the transaction's own call. */
const MAX_CALL_DEPTH = 8;
const LARGEST_I64 = 2n ** 63n - 1n;

/** Operation 5. The callee has all the gas that is left. If it fails, what it did is undone and the caller carries on. */
export function* callContract(frame: GovmFrame, bytes: Uint8Array): Task<Uint8Array> {
  const { execution, depth } = frame;
  const { state } = execution.world;
  const { call, module } = readCall(frame, new Members(bytes));
  if (depth >= MAX_CALL_DEPTH) failRequest(`calls are nested deeper than the limit of ${MAX_CALL_DEPTH}`);
  gas.charge(PRICES.call + execution.priceOfLoading(module));
  const [mark, eventCount] = [state.mark(), execution.events.length];
  const traceMark = execution.tracer?.mark() ?? 0;
  const result = yield* nested(execution.run(call, module, depth + 1, gas.remaining()));
  gas.charge(result.gas);
  if (result.outcome === "out-of-gas") throw new OutOfGas(0);
  const reply = result.outcome === "success" ? replyWith(result) : undefined;
  if (reply && reply.length <= BUFFER_BYTES) return reply;
  state.rollback(mark);
  execution.tracer?.undo(traceMark);
  execution.events.length = eventCount;
  return failRequest(
    reply ? `the reply is longer than ${BUFFER_BYTES} bytes` : `the callee's outcome is ${result.outcome}`,
  );
}

function readCall({ call: outer, execution }: GovmFrame, request: Members): { call: Call; module: string } {
  const { repository } = execution.world;
  checkAddress(request, "caller", outer.address);
  const address = request.identifier("contract", ADDRESS_BYTES);
  const { module } = repository.instance(address) ?? failRequest(`there is no contract at ${address}`);
  const entry = request.text("function");
  const values = request.items("args");
  const inputs = abiOf(repository, module)?.functions.get(entry)?.inputs;
  const isByPosition = !inputs && repository.mocks.find(address, entry) !== undefined;
  if (!isByPosition && values.length > (inputs?.length ?? 0)) {
    failRequest(
      inputs ? `${quote(entry)} takes ${inputs.length} arguments` : `no ABI names the arguments of ${quote(entry)}`,
    );
  }
  const members = values.map((value, index) => `${JSON.stringify(inputs?.[index].name)}:${compact(value)}`);
  const parameter = encodeUtf8(isByPosition ? `[${values.map((value) => compact(value))}]` : `{${members}}`);
  const offered = request.integer("gas_limit");
  const guestGas = offered > 0n && offered <= LARGEST_I64 ? offered : outer.guestGas;
  return { call: { address, sender: outer.address, entry, parameter, guestGas }, module };
}

/** `gas_used` is for the guest's own counter, and no callee reports that. So it is zero, which Go leaves out. */
function replyWith({ returnBytes }: CallResult): Uint8Array {
  const data = returnBytes && new Members(returnBytes).raw("data");
  return encodeUtf8(data === undefined ? "{}" : `{"data":"${base64.encode(encodeUtf8(data))}"}`);
}
