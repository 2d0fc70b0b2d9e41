import type { Chain, TraceCall, TraceData, TraceStep } from "../../../chain/index.ts";
import { decodeUtf8, fromHex } from "../../../common/bytes.ts";
import { isJsonObject, type Json } from "../../../common/json.ts";
import { grouped } from "../../../common/text.ts";

type Write = Extract<TraceStep, { kind: "write" }>;

const MOST_SHOWN_WRITES = 4;
const READABLE_KEY = /^[ -~]{2,80}$/;

/** A tree as pages show it. Addresses in values become their names, and a run of writes in hex becomes one note. */
export function briefTree(call: TraceCall, chain: Chain): TraceCall {
  const data = <Data extends TraceData>(each: Data): Data =>
    each.value === undefined ? each : { ...each, value: withNames(each.value, chain) };
  const steps: TraceStep[] = [];
  let writes: Write[] = [];
  for (const step of [...call.steps, undefined]) {
    if (step?.kind === "write") {
      writes.push(step);
      continue;
    }
    steps.push(...briefWrites(writes));
    writes = [];
    if (step) steps.push(step.kind === "call" ? briefTree(step, chain) : step.kind === "event" ? data(step) : step);
  }
  return { ...call, parameter: data(call.parameter), reply: call.reply && data(call.reply), steps };
}

function briefWrites(writes: readonly Write[]): readonly TraceStep[] {
  const isReadable = ({ keyHex }: Write): boolean => READABLE_KEY.test(decodeUtf8(fromHex(keyHex)) ?? "");
  if (writes.length <= MOST_SHOWN_WRITES && writes.every(isReadable)) return writes;
  const keys = new Set(writes.map(({ keyHex }) => keyHex)).size;
  return [{ kind: "note", text: `${grouped(keys)} ${keys === 1 ? "key" : "keys"} of its state changed` }];
}

function withNames(value: Json, chain: Chain): Json {
  if (Array.isArray(value)) return value.map((each) => withNames(each, chain));
  const isAddressLike = isJsonObject(value) && Object.keys(value).join() === "index,subindex";
  const address = isAddressLike ? chain.host.addressIn?.(value) : value;
  const name = typeof address === "string" ? chain.world.names.nameOf(address) : undefined;
  if (name !== undefined || !isJsonObject(value)) return name ?? value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withNames(member, chain)]));
}
