import { once } from "node:events";
import net, { type Socket } from "node:net";
import protobuf from "protobufjs";

/** Each call of ABCI 2.0: its field in a request (that in a reply is the next), and the members that are used. */
const CALLS: Record<string, [field: number, request: string, reply: string]> = {
  echo: [1, "string message = 1;", "string message = 1;"],
  flush: [2, "", ""],
  info: [3, "", "uint64 applicationVersion = 3; int64 height = 4; bytes hash = 5;"],
  initChain: [5, "Time time = 1; bytes state = 5;", "bytes hash = 3;"],
  query: [6, "", "uint32 code = 1; string log = 3;"],
  checkTx: [8, "bytes tx = 1;", "uint32 code = 1; string log = 3;"],
  commit: [11, "", "int64 retainHeight = 3;"],
  listSnapshots: [12, "", "repeated Snapshot snapshots = 1;"],
  offerSnapshot: [13, "Snapshot snapshot = 1; bytes hash = 2;", "int32 result = 1;"],
  loadSnapshotChunk: [14, "uint64 height = 1; uint32 format = 2; uint32 index = 3;", "bytes chunk = 1;"],
  applySnapshotChunk: [
    15,
    "uint32 index = 1; bytes chunk = 2; string sender = 3;",
    "int32 result = 1; repeated uint32 refetch = 2; repeated string rejectSenders = 3;",
  ],
  prepareProposal: [16, "int64 maxBytes = 1; repeated bytes txs = 2; Time time = 6;", "repeated bytes txs = 1;"],
  processProposal: [17, "repeated bytes txs = 1; Time time = 6;", "int32 status = 1;"],
  finalizeBlock: [
    20,
    "repeated bytes txs = 1; int64 height = 5; Time time = 6;",
    "repeated Result results = 2; bytes hash = 5;",
  ],
};

const calls = Object.entries(CALLS);
const { root } = protobuf.parse(`syntax = "proto3";
  message Time { int64 seconds = 1; int32 nanos = 2; }
  message Result { uint32 code = 1; bytes data = 2; string log = 3; }
  message Snapshot { uint64 height = 1; uint32 format = 2; uint32 chunks = 3; bytes hash = 4; bytes metadata = 5; }
  ${calls.map(([name, [, request, reply]]) => `message In${name} {${request}} message Out${name} {${reply}}`).join("\n")}
  message Request { ${calls.map(([name, [field]]) => `In${name} ${name} = ${field};`).join(" ")} }
  message Reply { ${calls.map(([name, [field]]) => `Out${name} ${name} = ${field + 1};`).join(" ")} }`);
const [REQUEST, REPLY] = [root.lookupType("Request"), root.lookupType("Reply")];

export const VERDICT = { accept: 1, rejectProposal: 2, rejectOffer: 3, retryChunk: 3, rejectSnapshot: 5 } as const;
/** Above CometBFT's largest block. */
const MESSAGE_BYTES = 128 * 2 ** 20;
const LENGTH_BYTES = 5;

export interface Time {
  readonly seconds: number;
  readonly nanos: number;
}

export interface SnapshotOffer {
  readonly height: number;
  readonly format: number;
  readonly chunks: number;
  readonly hash: Uint8Array;
  readonly metadata: Uint8Array;
}

interface Requests {
  info: object;
  initChain: { time: Time; state: Buffer };
  query: object;
  checkTx: { tx: Buffer };
  commit: object;
  listSnapshots: object;
  offerSnapshot: { snapshot: SnapshotOffer; hash: Buffer };
  loadSnapshotChunk: { height: number; index: number };
  applySnapshotChunk: { index: number; chunk: Buffer; sender: string };
  prepareProposal: { maxBytes: number; txs: Buffer[]; time: Time };
  processProposal: { txs: Buffer[]; time: Time };
  finalizeBlock: { txs: Buffer[]; height: number; time: Time };
}

/** A call that is left out gets an empty reply. */
export type Handlers = { [Name in keyof Requests]?: (request: Requests[Name]) => object | Promise<object> };

export function millisecondsOf({ seconds, nanos }: Time): number {
  return seconds * 1000 + Math.floor(nanos / 1e6);
}

/** Listens on loopback only, since whoever can connect can make blocks. `onFault` hears of a handler that throws. */
export async function serveAbci(
  port: number,
  handlers: Handlers,
  onFault: (error: unknown) => void,
): Promise<() => void> {
  const sockets = new Set<Socket>();
  const server = net.createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    converse(socket, handlers, onFault);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
}

/** Requests are started as they come, so that signatures are checked side by side, and answered in order. */
function converse(socket: Socket, handlers: Handlers, onFault: (error: unknown) => void): void {
  let [chunks, size, needed] = [[] as Buffer[], 0, 1];
  let written: Promise<unknown> = Promise.resolve();
  // Replies carry no label, so after a missing one each would be taken for the one before.
  const abort = (error: unknown): void => {
    onFault(error);
    socket.destroy();
  };
  socket.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    if ((size += chunk.length) < needed) return;
    try {
      const taken = takeRequests(Buffer.concat(chunks));
      [chunks, size, needed] = [[taken.rest], taken.rest.length, taken.needed];
      const replies = Promise.all(taken.requests.map((request) => answer(handlers, request)));
      written = Promise.all([replies, written]).then(([list]) => socket.write(Buffer.concat(list)), abort);
    } catch {
      socket.destroy();
    }
  });
}

/** @throws for bytes that are not ABCI. */
function takeRequests(bytes: Buffer): { requests: [string, object][]; rest: Buffer; needed: number } {
  const requests: [string, object][] = [];
  for (let rest = bytes; ;) {
    const hasLength = rest.length >= LENGTH_BYTES || rest.some((byte) => byte < 0x80);
    if (!hasLength) return { requests, rest, needed: rest.length + 1 };
    const reader = protobuf.Reader.create(rest);
    const needed = reader.uint32() + reader.pos;
    if (needed > MESSAGE_BYTES) throw new RangeError("the message is too long");
    if (needed > rest.length) return { requests, rest, needed };
    const message = REQUEST.decode(rest.subarray(reader.pos, needed));
    const [[name, request]] = Object.entries(message);
    requests.push([name, request.$type.toObject(request, { longs: Number, defaults: true })]);
    rest = rest.subarray(needed);
  }
}

async function answer(handlers: Handlers, [name, request]: [string, object]): Promise<Uint8Array> {
  const reply = name === "echo" ? request : await handlers[name as keyof Requests]?.(request as never);
  return REPLY.encodeDelimited({ [name]: reply ?? {} }).finish();
}
