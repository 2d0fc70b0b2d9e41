import { once } from "node:events";
import http2 from "node:http2";
import net from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BlockFeed } from "./block-feed.ts";
import { GrpcClient } from "./grpc/client.ts";
import { frame } from "./grpc/frames.ts";
import { notFound } from "./status.ts";
import { listen } from "./server.ts";

vi.mock("./limits.ts", async (original) => {
  const small = {
    streams: 5,
    streamsPerConnection: 3,
    unreadBlocks: 4,
    stallMilliseconds: 300,
    requestMilliseconds: 1000,
  };
  return { LIMITS: { ...(await original()).LIMITS, ...small } };
});

const MIB = 2 ** 20;
const REQUEST = frame(new Uint8Array());

async function start() {
  const machine = { listeners: new Set(), rewindListeners: new Set() };
  const endless = { open: 0 };
  const bodies = {
    Small: () => Uint8Array.of(1),
    Large: () => new Uint8Array(MIB),
    Blocks: () => new BlockFeed(machine, () => Uint8Array.of(1)),
    Never: () => new Promise(() => {}),
    Refuse() {
      throw notFound("100% missing");
    },
    *Endless() {
      try {
        for (endless.open++; ;) yield new Uint8Array(MIB);
      } finally {
        endless.open--;
      }
    },
  };
  const server = await listen({
    port: 0,
    service: async (path) => ({ body: await bodies[path.replace("/a.B/", "")]() }),
  });
  onTestFinished(() => server.close());
  const connect = () => {
    const session = http2.connect(`http://127.0.0.1:${server.port}`).on("error", () => {});
    onTestFinished(() => session.destroy());
    return session;
  };
  const write = (text) => {
    const socket = net.connect(server.port, "127.0.0.1").on("error", () => {});
    onTestFinished(() => void socket.destroy());
    socket.write(text);
    return socket;
  };
  return { port: server.port, machine, endless, connect, write };
}

function begin(session, name, more = {}) {
  const headers = { ":method": "POST", ":path": `/a.B/${name}`, "content-type": "application/grpc", ...more };
  return session.request(headers).on("error", () => {});
}

/** A call that is refused at once has its status among its headers. */
async function call(session, name) {
  const stream = begin(session, name).end(REQUEST);
  const [{ "grpc-status": status = "open" }] = await once(stream, "response");
  return { stream, status };
}

const statusesOf = async (calls) => (await Promise.all(calls)).map(({ status }) => status);
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

describe("open streams", () => {
  test("are limited on a connection and in all, leave room for other calls, and are counted back", async () => {
    const { connect, machine } = await start();
    const [first, second] = [connect(), connect()];
    const open = (session, length) => Array.from({ length }, () => call(session, "Blocks"));
    expect(await statusesOf(open(first, 4))).toEqual(["open", "open", "open", "8"]);
    expect(await statusesOf(open(second, 3))).toEqual(["open", "open", "8"]);
    expect(await statusesOf([call(first, "Small")])).toEqual(["open"]);
    expect(machine.listeners.size).toBe(5);
    first.destroy();
    await until(() => expect(machine.listeners.size).toBe(2));
    expect(await statusesOf(open(connect(), 3))).toEqual(["open", "open", "open"]);
  });

  test.each([
    ["after", REQUEST],
    ["before", undefined],
  ])(
    "run on when their client cancels so many others, %s their request, that it must reconnect",
    async (_when, request) => {
      const { connect, machine } = await start();
      const session = connect();
      const { stream: kept } = await call(session, "Blocks");
      const codes = [];
      session.on("goaway", (code) => codes.push(code));
      while (codes.length === 0) {
        const stream = begin(session, "Blocks");
        if (request) await new Promise((resolve) => stream.end(request).on("response", resolve).on("close", resolve));
        else await new Promise(setImmediate);
        stream.close(http2.constants.NGHTTP2_CANCEL);
      }
      expect(codes[0]).toBe(http2.constants.NGHTTP2_NO_ERROR);
      for (const hear of machine.listeners) hear({ header: {} });
      expect(await once(kept, "data")).toEqual([frame(Uint8Array.of(1))]);
    },
  );
});

describe("a client that stops reading is cut off", () => {
  test.each(["Endless", "Large"])("from the reply %s, and keeps its connection", async (name) => {
    const { connect, endless } = await start();
    const session = connect();
    const { stream } = await call(session, name);
    await until(() => expect([stream.closed, endless.open]).toEqual([true, 0]));
    expect(stream.rstCode).not.toBe(http2.constants.NGHTTP2_NO_ERROR);
    expect((await call(session, "Small")).status).toBe("open");
  });

  test("over gRPC-web", async () => {
    const { write, endless } = await start();
    const head = "POST /a.B/Endless HTTP/1.1\r\nhost: x\r\ncontent-type: application/grpc-web\r\ncontent-length: 5";
    await once(write(`${head}\r\n\r\n\0\0\0\0\0`), "readable");
    await until(() => expect(endless.open).toBe(0));
  });

  test("once it is too many blocks behind", async () => {
    const { connect, machine } = await start();
    const { stream } = await call(connect(), "Blocks");
    for (let block = 0; block < 5; block++) for (const hear of machine.listeners) hear({ header: {} });
    const [trailers] = await once(stream.resume(), "trailers");
    expect([trailers["grpc-status"], machine.listeners.size]).toEqual(["8", 0]);
  });
});

test("a client that stops writing is cut off, wherever in its request", async () => {
  const { connect, write } = await start();
  const sockets = ["P", "PRI", "POST /a.B/Small HTTP/1.1\r\nhost"].map((text) => write(text).resume());
  const stream = begin(connect(), "Small");
  stream.write(REQUEST.subarray(0, 2));
  const [[headers]] = await Promise.all([once(stream, "response"), ...sockets.map((each) => once(each, "close"))]);
  expect(headers["grpc-status"]).toBe("4");
});

test.each(["Never", "Blocks"])("the call %s ends at its client's deadline", async (name) => {
  const { connect, machine } = await start();
  const stream = begin(connect(), name, { "grpc-timeout": "50m" }).end(REQUEST).resume();
  const [fields] = await once(stream, name === "Never" ? "response" : "trailers");
  expect(fields["grpc-status"]).toBe("4");
  await until(() => expect(machine.listeners.size).toBe(0));
});

test("gRPC-web and its preflight are served over HTTP/2", async () => {
  const session = (await start()).connect();
  const stream = begin(session, "Small", { "content-type": "application/grpc-web-text" }).end(
    REQUEST.toString("base64"),
  );
  expect(atob(Buffer.concat(await stream.toArray()).toString())).toBe(
    "\0\0\0\0\x01\x01\x80\0\0\0\x10grpc-status: 0\r\n",
  );
  const [headers] = await once(begin(session, "Small", { ":method": "OPTIONS" }).end(), "response");
  expect(headers).toMatchObject({ ":status": 204, "access-control-allow-origin": "*" });
});

test("a status message is escaped on the wire, and the client undoes that", async () => {
  const client = new GrpcClient(`http://127.0.0.1:${(await start()).port}`, MIB);
  onTestFinished(() => client.close());
  await expect(client.call("/a.B/Refuse", new Uint8Array())).rejects.toThrow("100% missing");
});
