// npm run fuzz:node -- [--count 1000000] [--seed 1]. Damaged requests go through the node's parsers and on into blocks.
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { messagesOf } from "../src/backend/node/grpc/client.ts";
import { frame, fromWebText, statusFields, unframe } from "../src/backend/node/grpc/frames.ts";
import { BlockMachine, StatusError, type MessageStream, type Submitter } from "../src/backend/node/index.ts";
import { createChain } from "../src/entry/backend.ts";
import {
  concordiumService,
  ConcordiumRules,
  developmentKeys,
  privateKeyOf,
} from "../src/host/concordium/node/index.ts";
import { account, contract, decode, encode, hash, SERVICE_PATH, whole } from "../src/host/concordium/node/messages.ts";
import { credentialId } from "../src/host/concordium/node/curve-points.ts";
import { tagged } from "../src/host/concordium/node/payloads.ts";
import { METHODS } from "../src/host/concordium/node/service.ts";
import { payloads, signTransaction, type Signer } from "../src/host/concordium/node/testing/signing.ts";
import { TOKEN_CODE, TOKEN_INIT, TOKEN_MODULE, tokenParameters } from "../src/host/concordium/node/testing/token.ts";
import { Random } from "../src/shapes/index.ts";

export interface Tally {
  /** By status, with OK for those that were taken. */
  readonly counts: Record<string, number>;
  readonly slowestMilliseconds: number;
}

const EDGES = [0, 1, 2, 3, 0x7f, 0x80, 0xff];
/** One input in this many has its damaged payload signed, so that it gets past the signature and runs. */
const SIGNED_SHARE = 50;

function damage(original: Uint8Array, random: Random): Buffer {
  let bytes = Buffer.from(original);
  for (let left = 1 + random.below(3); left > 0; left--) {
    const at = random.below(bytes.length);
    const [before, end] = [bytes.subarray(0, at), Math.min(bytes.length, at + 1 + random.below(8))];
    const changes = [
      () => void (bytes[at] ^= 1 << random.below(8)),
      () => void (bytes[at] = random.below(256)),
      () => bytes.fill(random.pick(EDGES), at, end),
      () => before,
      () => Buffer.concat([before, bytes.subarray(end)]),
      () => Buffer.concat([before, bytes.subarray(random.below(bytes.length))]),
    ];
    bytes = random.pick(changes)() ?? bytes;
  }
  return bytes;
}

function openMachine(): { machine: BlockMachine; signer: Signer } {
  const { signKey, verifyKey } = developmentKeys("alice");
  const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 18n, keys: verifyKey } } });
  const address = chain.addressOf("alice");
  chain.deploy(TOKEN_CODE);
  chain.init(TOKEN_MODULE, { argsBytes: TOKEN_INIT });
  chain.call("<0,0>", "mint", { argsBytes: tokenParameters.mint([address]) });
  return {
    machine: new BlockMachine(chain, new ConcordiumRules(chain)),
    signer: { address, key: privateKeyOf(signKey) },
  };
}

/** Well-formed requests, with the method that each is for. */
function requestsOf(signer: Signer, bodies: readonly Uint8Array[]): [string, Uint8Array][] {
  const [sender, amount, address, block] = [account(signer.address), whole(0), contract("<0,0>"), { height: whole(0) }];
  const call = {
    amount,
    address,
    name: { value: "token.balanceOf" },
    parameter: { value: tokenParameters.balanceOf(signer.address) },
  };
  const signatures = { byCredential: { 0: { byKey: { 0: { value: new Uint8Array(64) } } } } };
  const header = { sender, nonce: whole(1), energy: whole(5000), expiry: whole(2 ** 40) };
  const [module, both] = [hash(TOKEN_MODULE), { sender: signatures, sponsor: signatures }];
  const forms = [
    { update: call },
    { init: { ...call, module } },
    { transferWithMemo: { amount, to: sender, memo: sender } },
  ];
  const items = [
    ...bodies.map((body) => ({ raw: signTransaction(signer, body, { nonce: 1 }) })),
    ...[...forms, { raw: bodies[0] }].map((payload) => ({ v0: { signatures, header, payload } })),
    ...forms.map((payload) => ({ v1: { signatures: both, header: { ...header, sponsor: sender }, payload } })),
  ];
  const query = {
    ...call,
    ...block,
    block,
    module,
    value: sender.value,
    account: { address: sender },
    absolute: block,
  };
  const queries = [...METHODS].map(([path, { takes }]): [string, Uint8Array] => [
    path,
    encode(takes, takes === "Text" ? call.name : query),
  ]);
  const sends = items.map((item): [string, Uint8Array] => [`${SERVICE_PATH}SendBlockItem`, encode("BlockItem", item)]);
  const steps = [
    ...[{ account: { address: sender } }, { instance: address }, { invoke: call }].map((query) => ({ query })),
    ...[{ time: amount }, { mint: { account: sender, amount } }].map((operation) => ({ operation })),
    ...bodies.map((raw) => ({ operation: { transaction: { sender, energy: whole(2500), payload: { raw } } } })),
  ];
  const dryRuns = steps.map((step): [string, Uint8Array] => [`${SERVICE_PATH}DryRun`, encode("DryRunRequest", step)]);
  return [...sends, ...sends, ...queries, ...dryRuns];
}

/** @throws with the input's number, if anything but a refusal comes of it. */
export async function fuzzNode(seed: number, count: number): Promise<Tally> {
  const random = new Random(seed);
  const { machine, signer } = openMachine();
  const submitter: Submitter = {
    submit: async (raw) => machine.read(raw).hash,
    isPending: () => false,
    nextNonce: () => 1,
    pending: () => [],
  };
  const service = concordiumService(machine, submitter);
  const bodies = [
    payloads.update("<0,0>", "token.transfer", tokenParameters.transfer(signer.address, signer.address)),
    payloads.init(TOKEN_MODULE, "token", TOKEN_INIT),
    payloads.transfer(signer.address, 1n),
    payloads.deploy(Buffer.from("00000001000000080061736d01000000", "hex")),
    tagged("schedule").bytes(account(signer.address).value).number(1, 1).wide(5n).wide(1n).finish(),
    tagged("registerData").counted(TOKEN_INIT).finish(),
    tagged("keys")
      .bytes(credentialId(signer.address, 0))
      .bytes(Uint8Array.of(1, 0, 0))
      .bytes(new Uint8Array(32))
      .number(1, 1)
      .finish(),
  ];
  const requests = requestsOf(signer, bodies);

  async function send(): Promise<void> {
    const [path, message] = random.pick(requests);
    const framings = [
      () => damage(message, random),
      () => damage(message, random),
      () => messagesOf(damage(frame(message), random))?.[0] ?? unframe(damage(frame(message), random)),
      () => unframe(fromWebText(damage(Buffer.from(frame(message).toString("base64")), random))),
    ];
    const request = random.pick(framings)();
    const dialogue = service.dialogueAt?.(path);
    if (dialogue) {
      const { body } = dialogue(Readable.from([encode("DryRunRequest", { load: { best: {} } }), request]), {
        isGone: false,
      });
      for await (const reply of body as MessageStream) decode("DryRunReply", reply);
      return;
    }
    const { body } = await service(path, request);
    if (!(body instanceof Uint8Array)) await (Symbol.iterator in body ? [...body] : body.return?.());
  }

  function execute(): void {
    const raw = signTransaction(signer, damage(random.pick(bodies), random), { nonce: 1 });
    const [{ refusal }] = machine.execute([raw], 1).entries;
    machine.abandon();
    if (refusal) throw refusal;
  }

  const counts: Tally["counts"] = {};
  let slowestMilliseconds = 0;
  for (let index = 0; index < count; index++) {
    const start = performance.now();
    let status = "OK";
    try {
      await (index % SIGNED_SHARE === 0 ? execute() : send());
    } catch (error) {
      if (!(error instanceof StatusError))
        throw new Error(`input ${index} of seed ${seed} was not refused`, { cause: error });
      if (/[^ -~]/.test(statusFields(error)["grpc-message"]))
        throw new Error(`input ${index} spoils a header`, { cause: error });
      status = error.status;
    }
    counts[status] = (counts[status] ?? 0) + 1;
    slowestMilliseconds = Math.max(slowestMilliseconds, performance.now() - start);
  }
  return { counts, slowestMilliseconds };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const options = { count: { type: "string", default: "1000000" }, seed: { type: "string", default: "1" } } as const;
  const { count, seed } = parseArgs({ options }).values;
  Error.stackTraceLimit = 4;
  const { counts, slowestMilliseconds } = await fuzzNode(Number(seed), Number(count));
  console.log(`${count} inputs, no crash; the slowest took ${Math.ceil(slowestMilliseconds)} ms`, counts);
}
