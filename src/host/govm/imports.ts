import { nesting, plain, priced } from "../../chain/kit/index.ts";
import { NO_BYTES, toHex } from "../../common/bytes.ts";
import { gas, returnI64, type HostFunction, type Instance, type Linker, type Task } from "../../machine/index.ts";
import { CALL_OPERATION, callContract } from "./call-contract.ts";
import { BUFFER_BYTES, frameOf, type GovmFrame, type Guest } from "./frame.ts";
import { ADDRESS_BYTES } from "./identifiers.ts";
import { RequestFailure, failRequest } from "./json-text.ts";
import { GET_OPERATIONS, SET_OPERATIONS, type Operation } from "./operations.ts";
import { PRICES } from "./prices.ts";
import { WASI } from "./wasi.ts";

type Caller = Instance<Guest>;

const FAILURE = -1;
/** govm's wrapper sends at most 2,048 bytes, but its host takes more from a module that is made by hand. */
const MAX_REQUEST_BYTES = 64 * 1024;
const EXCHANGE = "i32 i32 i32 i32 -> i32";

function takeRequest({ memory }: Caller, address: number, length: number): Uint8Array {
  gas.charge(PRICES.operation);
  const request = length === 0 ? NO_BYTES : memory.peek(address, length);
  if (length > MAX_REQUEST_BYTES) failRequest(`the request is longer than the limit of ${MAX_REQUEST_BYTES} bytes`);
  gas.charge(length * PRICES.byte);
  return request;
}

function giveReply({ memory }: Caller, address: number, reply: Uint8Array): number {
  gas.charge(reply.length * PRICES.byte);
  if (reply.length > BUFFER_BYTES) failRequest(`the reply is longer than ${BUFFER_BYTES} bytes`);
  if (reply.length > 0) memory.write(address, reply);
  return reply.length;
}

/** The guest learns only that it failed. The trace says why. */
function fail({ execution }: GovmFrame, what: string, error: unknown): number {
  if (!(error instanceof RequestFailure)) throw error;
  execution.tracer?.add({ kind: "note", text: `${what} failed: ${error.reason}` });
  return FAILURE;
}

function operate(caller: Caller, operation: Operation | undefined, address: number, length: number, buffer: number) {
  const frame = frameOf(caller);
  try {
    const request = takeRequest(caller, address, length);
    return giveReply(caller, buffer, operation?.run(frame, request) ?? failRequest("this import has none with its id"));
  } catch (error) {
    return fail(frame, operation?.name ?? "an operation", error);
  }
}

function* operateOrCall(caller: Caller, id: number, address: number, length: number, buffer: number): Task<number> {
  if (id !== CALL_OPERATION) return operate(caller, GET_OPERATIONS[id], address, length, buffer);
  const frame = frameOf(caller);
  try {
    return giveReply(caller, buffer, yield* callContract(frame, takeRequest(caller, address, length)));
  } catch (error) {
    return fail(frame, "call", error);
  }
}

function query(type: string, answer: (frame: GovmFrame, caller: Caller, word: number) => bigint): HostFunction<Guest> {
  return priced(type, PRICES.import, (caller, word) => returnI64(answer(frameOf(caller), caller, word)));
}

const ENV: Record<string, HostFunction<Guest>> = {
  call_host_set: plain(EXCHANGE, (caller, id, address, length, buffer) =>
    operate(caller, SET_OPERATIONS[id], address, length, buffer),
  ),
  call_host_get_buffer: nesting(EXCHANGE, operateOrCall),
  // govm registers a function under this name, which does nothing (`initContract`).
  memory: priced("-> i32", PRICES.import, () => 0),
  get_block_height: query("-> i64", ({ execution }) => BigInt(execution.world.block.height)),
  get_block_time: query("-> i64", ({ execution }) => BigInt(execution.world.block.time) / 1000n),
  get_balance: query("i32 -> i64", ({ execution }, { memory }, address) => {
    gas.charge(PRICES.operation);
    return execution.world.ledger.balance(toHex(memory.peek(address, ADDRESS_BYTES)));
  }),
};

export const IMPORTS: ReadonlyMap<string, ReadonlyMap<string, HostFunction<Guest>>> = new Map([
  ["env", new Map(Object.entries(ENV))],
  ["wasi_snapshot_preview1", WASI],
]);

export const linker: Linker<Guest> = ({ module, name }) => IMPORTS.get(module)?.get(name);
