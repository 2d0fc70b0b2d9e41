import { plain } from "../../../chain/kit/index.ts";
import { decodeUtf8, fromByteString } from "../../../common/bytes.ts";
import { gas, trap, type Memory } from "../../../machine/index.ts";
import type { V1Frame } from "../frame.ts";
import { copySection, parameterPrice, requireReceive, type HostFunctions } from "./define.ts";

/** The six words of `debug_print`, as `file:line:column: text`. */
export function readDebugLine(memory: Memory, words: readonly number[]): string {
  const [textAddress, textLength, fileAddress, fileLength, line, column] = words;
  const file = decodeUtf8(memory.peek(fileAddress, fileLength));
  const text = decodeUtf8(memory.peek(textAddress, textLength));
  if (file === undefined || text === undefined) trap("a debugging message is not UTF-8");
  return `${file}:${line >>> 0}:${column >>> 0}: ${text}`;
}

export const V1_FUNCTIONS: HostFunctions<V1Frame> = {
  get_parameter_size: plain("i32 -> i32", ({ context: { parameters } }, index) =>
    index >>> 0 < parameters.length ? parameters[index].length : -1,
  ),

  get_parameter_section: plain("i32 i32 i32 i32 -> i32", ({ memory, context }, index, address, length, offset) => {
    gas.charge(parameterPrice(length >>> 0));
    if (index >>> 0 >= context.parameters.length) return -1;
    const parameter = context.parameters[index];
    return copySection(memory, address, length, offset, parameter, parameter.length);
  }),

  write_output: plain("i32 i32 i32 -> i32", ({ memory, context: { output, execution } }, address, length, offset) => {
    gas.charge(10 + (length >>> 0));
    memory.check(address, length);
    if (offset >>> 0 > output.length) trap("write_output starts past the end of the return value");
    const end = Math.min(offset + length, execution.protocol.largestOutput) | 0;
    if (end > output.length) gas.charge(30 * (end - output.length));
    output.write(offset, memory.bytes, address, end - offset);
    return end - offset;
  }),

  get_receive_entrypoint_size: plain(
    "-> i32",
    ({ context }) => requireReceive(context, "get_receive_entrypoint_size").length,
  ),

  get_receive_entrypoint: plain("i32 ->", ({ memory, context }, address) =>
    memory.write(address, fromByteString(requireReceive(context, "get_receive_entrypoint"))),
  ),

  debug_print: plain("i32 i32 i32 i32 i32 i32 ->", ({ memory, context }, ...words) =>
    context.show({ kind: "print", text: readDebugLine(memory, words) }),
  ),
};
