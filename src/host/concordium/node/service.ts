import {
  StatusError,
  type BlockMachine,
  type MessageStream,
  type Reply,
  type Service,
  type Submitter,
} from "../../../backend/node/index.ts";
import { quote } from "../../../common/text.ts";
import { ACCOUNT_QUERIES } from "./account-queries.ts";
import { BLOCK_QUERIES } from "./block-queries.ts";
import { CONTRACT_QUERIES } from "./contract-queries.ts";
import { decode, encode, SERVICE_PATH } from "./messages.ts";
import { chosenBlock, encodeEach, type Answer, type Method } from "./method.ts";

const QUERIES = { ...ACCOUNT_QUERIES, ...BLOCK_QUERIES, ...CONTRACT_QUERIES };

export const METHODS: ReadonlyMap<string, Method> = new Map([
  ...Object.entries(QUERIES).map(([name, method]) => [SERVICE_PATH + name, method] as const),
  ["/concordium.health.Health/Check", { takes: "Empty", gives: "Empty", answer: () => ({}) }],
]);

/** Concordium's gRPC interface, which reads from a machine and hands transactions to a submitter. */
export function concordiumService(machine: BlockMachine, submitter: Submitter): Service {
  const context = { machine, submitter };
  return (path, bytes) => {
    const method = METHODS.get(path);
    if (!method)
      throw new StatusError("UNIMPLEMENTED", `Tollway's node does not serve ${quote(path.replace(SERVICE_PATH, ""))}`);
    const request = decode(method.takes, bytes);
    if ("answer" in method) {
      const answer = method.answer(request, context);
      if (answer instanceof Promise) return answer.then((given) => ({ body: bodyOf(method, given) }));
      return { body: bodyOf(method, answer) };
    }
    const header = chosenBlock(machine, method.takes === "BlockChoice" ? request : request.block);
    const answer =
      "aboutBlock" in method
        ? method.aboutBlock(header, context)
        : machine.at(header.height, () => method.atBlock(request, context));
    return { headers: { blockhash: header.hash }, body: bodyOf(method, answer) };
  };
}

function bodyOf({ gives }: Method, answer: Answer): Reply["body"] {
  if (Array.isArray(answer)) return encodeEach(gives, answer);
  return "next" in answer ? (answer as MessageStream) : encode(gives, answer);
}
