import { functionType, type FunctionType } from "../../../decode/index.ts";
import { highHalf, lowHalf, type HostFunction, type Instance } from "../../../machine/index.ts";
import { CODE, VmFailure, NodeFailure } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { WORK } from "../work.ts";

/** Takes the words of the parameters, and returns the error code. It may also throw a VmFailure. */
export type Body = (frame: WavesFrame, ...words: number[]) => number;

export type Imports = Readonly<Record<string, HostFunction<WavesFrame>>>;

/** `bytes` stands for a pointer and a length, and `code` for the i32 that is an error code. */
export function signature(text: string): FunctionType {
  return functionType(text.replaceAll("bytes", "i32 i32").replace("code", "i32"));
}

/** An import that the engine answers by itself. */
export function inEngine(type: string, body: Body): HostFunction<WavesFrame> {
  return define(type, body, false);
}

/** An import that reaches the node, and so does nothing once the node has refused anything. */
export function inNode(type: string, body: Body): HostFunction<WavesFrame> {
  return define(type, body, true);
}

function define(type: string, body: Body, reachesNode: boolean): HostFunction<WavesFrame> {
  return {
    type: signature(type),
    call({ context: frame }: Instance<WavesFrame>, ...words: number[]): number {
      frame.run.spend(WORK.import);
      frame.giveWords(0, 0);
      if (reachesNode && frame.run.nodeFailure) return CODE.nodeRefused;
      try {
        return body(frame, ...words);
      } catch (error) {
        return codeOf(error, frame);
      }
    },
  };
}

/** What a contract is told of a VmFailure. Anything else is thrown on. */
export function codeOf(error: unknown, { run }: WavesFrame): number {
  if (!(error instanceof VmFailure)) throw error;
  run.spend(WORK.failure);
  if (!(error instanceof NodeFailure)) return error.code;
  run.nodeFailure ??= error;
  run.tracer?.add({ kind: "note", text: `the node refused with ${error.code}: ${error.message}` });
  return CODE.nodeRefused;
}

export function giveInteger(frame: WavesFrame, value: bigint): number {
  return frame.giveWords(lowHalf(value), highHalf(value));
}
