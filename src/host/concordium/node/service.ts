import { StatusError } from "../../../backend/node/index.ts";
import type { BlockMachine, Caller, MessageStream, Reply, Service, Submitter } from "../../../backend/node/index.ts";
import { quote } from "../../../common/text.ts";
import { ACCOUNT_QUERIES } from "./account-queries.ts";
import { BLOCK_QUERIES } from "./block-queries.ts";
import { CHAIN_QUERIES } from "./chain-queries.ts";
import { CONSENSUS_QUERIES } from "./consensus-queries.ts";
import { CONTRACT_QUERIES } from "./contract-queries.ts";
import { dryRuns } from "./dry-run.ts";
import { decode, encode, SERVICE_PATH } from "./messages.ts";
import { chosenBlock, encodeEach, type Answer, type Method } from "./method.ts";
import { HEALTH_CHECKS, NODE_QUERIES } from "./node-queries.ts";

const QUERIES = {
  ...{ ...ACCOUNT_QUERIES, ...BLOCK_QUERIES, ...CHAIN_QUERIES },
  ...{ ...CONSENSUS_QUERIES, ...CONTRACT_QUERIES, ...NODE_QUERIES },
};
const DRY_RUN = `${SERVICE_PATH}DryRun`;

/** The methods that take one request, by their paths. */
export const METHODS: ReadonlyMap<string, Method> = new Map([
  ...Object.entries(QUERIES).map(([name, method]) => [SERVICE_PATH + name, method] as const),
  ...Object.entries(HEALTH_CHECKS),
]);

/** Concordium's gRPC interface, which reads from a machine and hands transactions to a submitter. */
export function concordiumService(machine: BlockMachine, submitter: Submitter): Service {
  const context = { machine, submitter, startTime: performance.now() };
  const dryRun = dryRuns(machine);
  function service(path: string, bytes: Uint8Array, caller?: Caller): Reply | Promise<Reply> {
    const method = methodAt(path);
    const request = decode(method.takes, bytes);
    if ("answer" in method) return replyOf(method, method.answer(request, context, caller), undefined);
    const header = chosenBlock(machine, method.takes === "BlockChoice" ? request : request.block);
    const answer =
      "aboutBlock" in method
        ? method.aboutBlock(header, context, request, caller)
        : machine.at(header.height, (chain) => method.atBlock(request, chain, context));
    return replyOf(method, answer, { blockhash: header.hash });
  }
  return Object.assign(service, { dialogueAt: (path: string) => (path === DRY_RUN ? dryRun : void methodAt(path)) });
}

function methodAt(path: string): Method {
  const method = METHODS.get(path);
  if (method) return method;
  throw new StatusError("UNIMPLEMENTED", `Tollway's node does not serve ${quote(path.replace(SERVICE_PATH, ""))}`);
}

function replyOf(method: Method, answer: Answer | Promise<Answer>, headers: Reply["headers"]): Reply | Promise<Reply> {
  if (answer instanceof Promise) return answer.then((given) => replyOf(method, given, headers));
  if (Array.isArray(answer)) return { headers, body: encodeEach(method.gives, answer) };
  return { headers, body: "next" in answer ? (answer as MessageStream) : encode(method.gives, answer) };
}
