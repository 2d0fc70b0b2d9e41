// Token transfers from many clients. Each sends to the next, in a ring.
import http2, { type ClientHttp2Session } from "node:http2";
import { ask } from "../../src/host/concordium/node/import.ts";
import { account, contract, encode, SERVICE_PATH, whole } from "../../src/host/concordium/node/messages.ts";
import { payloads, signTransaction, type Signer } from "../../src/host/concordium/node/testing/signing.ts";
import { balanceIn, MINTED, TOKEN_CODE, TOKEN_INIT } from "../../src/host/concordium/node/testing/token.ts";
import { TOKEN_MODULE, tokenParameters } from "../../src/host/concordium/node/testing/token.ts";
import { GrpcClient } from "../../src/backend/node/grpc/client.ts";
import { frame, PREFIX_BYTES } from "../../src/backend/node/grpc/frames.ts";

const TOKEN = "<0,0>";
/** Places in a raw transaction with one signature. */
const SIGNATURE = { at: 7, bytes: 64 };
const NONCE_AT = 103;
/** The first byte of a status that is final: field 3, with a length. */
const FINALIZED = 0x1a;

export async function withClient<Value>(url: string, work: (client: GrpcClient) => Promise<Value>): Promise<Value> {
  const client = new GrpcClient(url, Infinity);
  try {
    return await work(client);
  } finally {
    client.close();
  }
}

/** The owner deploys the token, and mints for each holder. */
export function setUpToken(url: string, owner: Signer, holders: readonly Signer[]): Promise<void> {
  const mint = payloads.update(TOKEN, "token.mint", tokenParameters.mint(holders.map(({ address }) => address)));
  const steps = [payloads.deploy(TOKEN_CODE), payloads.init(TOKEN_MODULE, "token", TOKEN_INIT), mint];
  return withClient(url, async (client) => {
    for (const [index, payload] of steps.entries()) {
      const raw = signTransaction(owner, payload, { nonce: index + 1, energy: 100_000 });
      const [hash] = await ask(client, "SendBlockItem", { raw });
      while (!(await ask(client, "GetBlockItemStatus", hash))[0].finalized);
    }
  });
}

/** One account's transfers. Only their signatures are kept, since the rest differs just in the nonce. */
export class Sender {
  sent = 0;
  final = 0;
  private readonly signatures: Buffer;
  private readonly template: Buffer;
  private readonly rawAt: number;

  constructor(
    readonly signer: Signer,
    to: string,
    readonly count: number,
  ) {
    const payload = payloads.update(TOKEN, "token.transfer", tokenParameters.transfer(signer.address, to));
    this.signatures = Buffer.alloc(count * SIGNATURE.bytes);
    for (let index = 0; index < count; index++) {
      const raw = signTransaction(signer, payload, { nonce: index + 1 });
      this.signatures.set(raw.subarray(SIGNATURE.at, SIGNATURE.at + SIGNATURE.bytes), index * SIGNATURE.bytes);
    }
    const raw = signTransaction(signer, payload, { nonce: 1 });
    this.template = frame(encode("BlockItem", { raw }));
    this.rawAt = this.template.length - raw.length;
  }

  static ring(signers: readonly Signer[], count: number): Sender[] {
    return signers.map((signer, index) => new Sender(signer, signers[(index + 1) % signers.length].address, count));
  }

  nextRequest(): Buffer {
    const request = Buffer.from(this.template);
    const at = this.sent++ * SIGNATURE.bytes;
    this.signatures.copy(request, this.rawAt + SIGNATURE.at, at, at + SIGNATURE.bytes);
    request.writeUInt32BE(this.sent, this.rawAt + NONCE_AT + 4);
    return request;
  }
}

export interface Load {
  /** How many transactions each client has under way. */
  readonly depth: number;
  isOver(): boolean;
  /** `reply` is the framed reply to sending it, which ends in its hash. */
  onFinal(milliseconds: number, reply: Buffer): void;
}

/** On a connection of its own, sends each transfer and asks for its status until it is final. */
export async function runClient(url: string, sender: Sender, { depth, isOver, onFinal }: Load): Promise<void> {
  const session = http2.connect(url).on("error", () => {});
  const lane = async (): Promise<void> => {
    while (sender.sent < sender.count && !isOver()) {
      const start = performance.now();
      const hash = await call(session, "SendBlockItem", sender.nextRequest());
      while ((await call(session, "GetBlockItemStatus", hash))[PREFIX_BYTES] !== FINALIZED);
      sender.final++;
      onFinal(performance.now() - start, hash);
    }
  };
  try {
    await Promise.all(Array.from({ length: depth }, lane));
  } finally {
    session.destroy();
  }
}

/** The least that a client can do, since it shares the machine with the node. */
function call(session: ClientHttp2Session, method: string, request: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const stream = session.request({
      ":method": "POST",
      ":path": SERVICE_PATH + method,
      "content-type": "application/grpc",
    });
    let [reply, problem]: [Buffer | undefined, unknown] = [undefined, "the connection closed"];
    stream.on("response", (headers) => (problem = headers["grpc-message"] ?? problem));
    stream.on("data", (chunk: Buffer) => (reply = reply ? Buffer.concat([reply, chunk]) : chunk));
    stream.on("error", reject).on("close", () => (reply ? resolve(reply) : reject(new Error(`${method}: ${problem}`))));
    stream.end(request);
  });
}

/**
 * Gives how many transfers each sender's nonce shows.
 * @throws unless each token balance is what those counts make it, so that none failed or ran twice.
 */
export function countExecuted(url: string, senders: readonly Sender[]): Promise<number[]> {
  return withClient(url, async (client) => {
    const nonceOf = ({ signer }: Sender) => ask(client, "GetNextAccountSequenceNumber", account(signer.address));
    const counts = (await Promise.all(senders.map(nonceOf))).map(([{ nonce }]) => Number(nonce.value) - 1);
    for (const [index, { signer }] of senders.entries()) {
      const call = {
        name: { value: "token.balanceOf" },
        parameter: { value: tokenParameters.balanceOf(signer.address) },
      };
      const request = { block: { lastFinal: {} }, address: contract(TOKEN), amount: whole(0), ...call };
      const balance = balanceIn((await ask(client, "InvokeInstance", request))[0].success.returned);
      const expected = MINTED + BigInt((counts.at(index - 1) ?? 0) - counts[index]);
      if (balance !== expected) throw new Error(`${signer.address} has ${balance} tokens, and should have ${expected}`);
    }
    return counts;
  });
}
