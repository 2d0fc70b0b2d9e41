import type { GrpcClient } from "../../../backend/node/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { inEnvelope } from "../envelope.ts";
import type { InstanceCopy } from "../instance-file.ts";
import { INIT_PREFIX } from "../names.ts";
import { accountOf, bytesOf, contract, decode, encode, hash, hashOf, required, SERVICE_PATH } from "./messages.ts";
import { wholeOf, type Message } from "./messages.ts";
import type { Method } from "./method.ts";
import { METHODS } from "./service.ts";

/** Asks any Concordium node one of the methods that this one serves, and gives each message of its reply. */
export async function ask(client: GrpcClient, name: string, request: Message): Promise<Message[]> {
  const { takes, gives } = METHODS.get(SERVICE_PATH + name) as Method;
  const { messages } = await client.call(SERVICE_PATH + name, encode(takes, request));
  return messages.map((message) => decode(gives, message));
}

/**
 * Reads an instance through the standard queries, all at one block. The default is the last final one.
 * @throws InputError
 */
export async function copyInstance(client: GrpcClient, address: string, given?: string): Promise<InstanceCopy> {
  const one = async (name: string, request: Message): Promise<Message> =>
    required((await ask(client, name, request))[0], `reply to ${name}`);
  const blockHash = given ?? hashOf((await one("GetConsensusInfo", {})).lastFinal, "block hash");
  const block = { hash: hash(blockHash) };
  const request = { block, address: contract(address) };
  const { v0, v1 } = await one("GetInstanceInfo", request);
  const info = required(v1 ?? v0, "instance");
  const [source, entries] = await Promise.all([
    one("GetModuleSource", { block, module: info.module }),
    v1 ? ask(client, "GetInstanceState", request) : [{ key: NO_BYTES, value: bytesOf(info.state, "state") }],
  ]);
  const code = inEnvelope(bytesOf(source.v1 ?? source.v0, "module"), source.v1 ? 1 : 0);
  if (sha256Hex(code) !== hashOf(info.module, "module reference")) {
    throw new InputError("the module that it sent is not the one that the instance runs");
  }
  return {
    block: blockHash,
    address,
    contract: String(required(info.name, "contract name").value).slice(INIT_PREFIX.length),
    owner: accountOf(info.owner, "owner"),
    balance: wholeOf(info.amount, "balance"),
    code,
    state: entries.map(({ key, value }) => [new Uint8Array(key), new Uint8Array(value)]),
  };
}
