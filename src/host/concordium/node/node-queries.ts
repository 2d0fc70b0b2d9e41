// What the node says of itself.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { notFound, StatusError, type MessageStream } from "../../../backend/node/index.ts";
import { packageFile } from "../../../common/local/index.ts";
import { quote } from "../../../common/text.ts";
import { encode, SERVICE_PATH, whole, type Message } from "./messages.ts";
import type { Method, QueryContext } from "./method.ts";

const HEALTH = { serving: 1, notServing: 2, unknownService: 3 };
const WATCH_MILLISECONDS = 250;

const noPeers: Method = { takes: "Empty", gives: "Empty", answer: () => ({}) };

export const NODE_QUERIES: Record<string, Method> = {
  GetNodeInfo: {
    takes: "Empty",
    gives: "NodeInfo",
    answer: (_request, { machine, startTime }) => ({
      version: packageVersion(),
      time: whole(Date.now()),
      uptime: whole(Math.round(performance.now() - startTime)),
      network: { id: { value: machine.genesis.hash.slice(0, 16) } },
      node: { passive: {} },
    }),
  },
  GetPeersInfo: noPeers,
  GetBannedPeers: noPeers,
};

/** By their whole paths. */
export const HEALTH_CHECKS: Record<string, Method> = {
  "/concordium.health.Health/Check": {
    takes: "Empty",
    gives: "Empty",
    answer(_request, { submitter }) {
      const problem = submitter.healthProblem?.();
      if (problem === undefined) return {};
      throw new StatusError("UNAVAILABLE", problem);
    },
  },
  "/grpc.health.v1.Health/Check": {
    takes: "Text",
    gives: "Whole",
    answer(request, context) {
      const status = healthOf(request, context);
      if (status === HEALTH.unknownService) throw notFound(`there is no service ${quote(request.value)}`);
      return whole(status);
    },
  },
  "/grpc.health.v1.Health/Watch": {
    takes: "Text",
    gives: "Whole",
    answer: (request, context) => changesOf(() => healthOf(request, context)),
  },
};

function healthOf({ value: service }: Message, { submitter }: QueryContext): number {
  if (service !== "" && `/${service}/` !== SERVICE_PATH) return HEALTH.unknownService;
  return submitter.healthProblem?.() === undefined ? HEALTH.serving : HEALTH.notServing;
}

/** It is no generator, since it must be possible to end it while it waits. */
function changesOf(read: () => number): MessageStream {
  let [last, isEnded]: [number | undefined, boolean] = [undefined, false];
  const stream: AsyncIterableIterator<Uint8Array> = {
    [Symbol.asyncIterator]: () => stream,
    async next() {
      while (!isEnded && read() === last) await sleep(WATCH_MILLISECONDS);
      return isEnded ? { done: true, value: undefined } : { value: encode("Whole", whole((last = read()))) };
    },
    async return() {
      isEnded = true;
      return { done: true, value: undefined };
    },
  };
  return stream;
}

/** Clients insist on a version, even from inside a bundle that has no manifest. */
function packageVersion(): string {
  try {
    return JSON.parse(readFileSync(packageFile("package.json", "a node's version"), "utf8")).version;
  } catch {
    return "0.0.0";
  }
}
