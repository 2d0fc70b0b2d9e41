// Starts a node for one test, with a client of it.
import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import path from "node:path";
import { onTestFinished } from "vitest";
import { GrpcClient } from "../../../../backend/node/grpc/client.ts";
import { frame, unframeEach } from "../../../../backend/node/grpc/frames.ts";
import { toHex } from "../../../../common/bytes.ts";
import { startNode } from "../../../../entry/servers.ts";
import { ask } from "../import.ts";
import { privateKeyOf } from "../index.ts";
import { account, decode, encode, SERVICE_PATH } from "../messages.ts";
import { payloads, signTransaction } from "./signing.ts";

export const TOKEN_SCENARIO = path.join(import.meta.dirname, "../../../../../examples/token/scenario.json");

export async function start(options = {}) {
  const node = await startNode({ port: 0, ...options });
  const url = `http://127.0.0.1:${node.port}`;
  const client = new GrpcClient(url, Infinity);
  onTestFinished(() => (client.close(), node.close()));
  const [first, second] = node.accounts;
  const sign = (terms, payload = payloads.transfer(second.address, 1n), { address, signKey } = first) =>
    signTransaction({ address, key: privateKeyOf(signKey) }, payload, terms);
  const send = async (raw) => (await ask(client, "SendBlockItem", { raw }))[0];
  const statusOf = async (sent) => (await ask(client, "GetBlockItemStatus", sent))[0];
  const settle = async (raw) => {
    const sent = await send(raw);
    while (!(await statusOf(sent)).finalized);
    return toHex(sent.value);
  };
  const nonce = async () =>
    Number((await ask(client, "GetNextAccountSequenceNumber", account(first.address)))[0].nonce.value);
  const control = async (action, body, headers = {}) => {
    const options = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    const [response] = await once(
      http.request(`${url}/control/${action}`, options).end(JSON.stringify(body)),
      "response",
    );
    return { status: response.statusCode, ...JSON.parse(Buffer.concat(await response.toArray())) };
  };
  const one = async (name, request = {}) => (await ask(client, name, request))[0];
  return { one, node, url, client, sign, send, statusOf, settle, nonce, control };
}

/** `step` sends one request, and gives its reply, or the status with which the session ended. */
export async function openDryRun(url) {
  const session = http2.connect(url).on("error", () => {});
  onTestFinished(() => session.destroy());
  const stream = session.request({
    ":method": "POST",
    ":path": `${SERVICE_PATH}DryRun`,
    "content-type": "application/grpc",
  });
  const status = new Promise((resolve) => stream.on("trailers", (trailers) => resolve(trailers["grpc-status"])));
  const [headers] = await once(stream, "response");
  const replies = unframeEach(stream);
  async function step(request) {
    stream.write(frame(encode("DryRunRequest", request)));
    const { value } = await replies.next();
    return value ? decode("DryRunReply", value) : { status: await status };
  }
  return { headers, step, status };
}
