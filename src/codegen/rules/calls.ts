import type { Instruction } from "../../decode/index.ts";
import { DEPTH } from "../names.ts";
import * as js from "../syntax.ts";
import type { Writer } from "../writer.ts";
import type { Rules } from "./rule.ts";

function call(writer: Writer, { index }: Instruction): void {
  const { bindings, isDeep } = writer;
  const { type, body } = writer.module.functions[index];
  const words = writer.popArguments(type.parameters.length);
  if (!body) prepareForHost(writer);
  // A function that calls nothing takes one frame of stack, which is always to be had.
  if (isDeep && (!body || body.makesCalls)) {
    writer.callOut(js.yielded(js.call(bindings.callee(index, "deepCode"), [DEPTH, ...words])), type.results);
  } else if (body) {
    writer.callOut(js.call(bindings.callee(index, "code"), [DEPTH, ...words]), type.results);
  } else {
    writer.emit(js.assign(js.member(bindings.support("registers"), "depth"), DEPTH));
    writer.callOut(js.call(bindings.indexed("import", index), [bindings.single("instance"), ...words]), type.results);
  }
}

function callIndirect(writer: Writer, { index, second: table }: Instruction): void {
  const { bindings, isDeep } = writer;
  const type = writer.module.types[index];
  const [slot] = writer.popArguments(1);
  const words = writer.popArguments(type.parameters.length);
  prepareForHost(writer);
  const callee = writer.support("indirectCallee", [
    bindings.indexed("table", table),
    slot,
    bindings.indexed("type", index),
  ]);
  const started = js.call(js.call(bindings.single(isDeep ? "deepCodeOf" : "codeOf"), [callee]), [DEPTH, ...words]);
  writer.callOut(isDeep ? js.yielded(started) : started, type.results);
}

/** A host must never hear from a run whose gas has already gone. */
function prepareForHost(writer: Writer): void {
  writer.flushLoads();
  writer.checkGas();
}

export const CALL_RULES: Rules = { call, call_indirect: callIndirect };
