import type { IncomingMessage } from "node:http";
import { runInNewContext } from "node:vm";
import {
  checkHost,
  invalid,
  isFromThisMachine,
  readObject,
  StatusError,
  type Answer,
  type BlockMachine,
  type BlockMaker,
  type Routes,
  type SignedTransaction,
} from "../../../backend/node/index.ts";
import type { Chain } from "../../../chain/index.ts";
import { decodeUtf8Leniently, encodeUtf8, NO_BYTES, toByteString } from "../../../common/bytes.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { parseJson, stringifyJson, type JsonObject } from "../../../common/json.ts";
import { Books } from "../books.ts";
import { addressOf, bytesOfId, CHAIN_ID, isAddress, isId } from "../ids.ts";
import { entryToJson } from "../transaction.ts";
import { asDataEntry, withId, type Execution } from "./rules.ts";
import { readSigned } from "./signed.ts";

/** The node's numbers for its errors. */
const ERROR = {
  json: 1,
  address: 102,
  publicKey: 108,
  state: 112,
  validation: 199,
  noKey: 304,
  noContract: 600,
  notExecuted: 601,
  noStatus: 605,
} as const;
const MATCH_MILLISECONDS = 200;
/** The system token has this many. */
const DECIMALS = 8;

/** The routes of a Waves Enterprise node that create, call and read contracts. */
export function wavesRoutes(maker: BlockMaker): Routes {
  return async (request, path, query) => {
    if (isFromThisMachine(request)) checkHost(request);
    try {
      if (request.method === "POST") return await post(maker, request, path);
      return request.method === "GET" ? get(maker.machine, path, query) : undefined;
    } catch (error) {
      if (error instanceof StatusError && error.status !== "INVALID_ARGUMENT") throw error;
      if (!(error instanceof InputError)) throw error;
      return failure(400, error instanceof StatusError ? ERROR.validation : ERROR.json, error.message);
    }
  };
}

async function post(maker: BlockMaker, request: IncomingMessage, path: string[]): Promise<Answer | undefined> {
  if (path.join("/") === "transactions/signAndBroadcast") return sendUnsigned(maker, await readObject(request));
  if (path.join("/") === "transactions/broadcast") return sendSigned(maker, await readObject(request));
  if (path[0] !== "contracts" || path.length > 2) return undefined;
  if (path.length === 1) return statesOf(maker.machine.chain, await readObject(request));
  const { keys } = await readObject(request);
  if (!Array.isArray(keys)) throw invalid("the body needs keys, as a list");
  const { chain } = maker.machine;
  return ofContract(chain, path[1], () => [200, keys.flatMap((key) => entryAt(chain, path[1], String(key)) ?? [])]);
}

function statesOf(chain: Chain, { contracts }: JsonObject): Answer {
  if (!Array.isArray(contracts)) throw invalid("the body needs contracts, as a list");
  const ids = [...new Set(contracts.map(String))];
  const missing = ids.find((id) => !chain.world.repository.instance(id));
  if (missing !== undefined) return noContract(missing);
  return [200, Object.fromEntries(ids.map((id) => [id, entriesOf(chain, id, new URLSearchParams())]))];
}

function sendUnsigned(maker: BlockMaker, { password, ...fields }: JsonObject): Answer {
  return runInBlock(maker, maker.machine.read(encodeUtf8(stringifyJson(fields))));
}

function sendSigned(maker: BlockMaker, given: JsonObject): Answer {
  const { machine } = maker;
  const { world } = machine.chain;
  const { fields, id, publicKey, isAuthentic } = readSigned(given, world);
  const refusal = (reason: string): Answer => failure(400, ERROR.state, `State check failed. Reason: ${reason}`);
  if (!isAuthentic) return refusal("proofs must hold one signature of the transaction, by the key senderPublicKey");
  const height = machine.outcome(id)?.header.height;
  if (height !== undefined) return refusal(`Transaction ${id} is already in the state on a height of ${height}`);
  const signed = withId(machine.read(encodeUtf8(stringifyJson(fields))), id);
  // A contract can ask for the sender's key, and the sender need not be one of the chain's accounts.
  return runInBlock(maker, signed, () => new Books(world).publicKeys.set(signed.account, publicKey));
}

function runInBlock({ machine, now }: BlockMaker, signed: SignedTransaction, first?: () => void): Answer {
  const { address } = signed.transaction;
  if (address !== undefined && !machine.chain.world.repository.instance(address)) return noContract(address);
  const [entry] = machine.execute([signed], now, first).entries;
  if (entry.refusal) {
    machine.abandon();
    throw entry.refusal;
  }
  machine.commit();
  return [200, executionOf(machine, entry.outcome.id)?.tx];
}

function get(machine: BlockMachine, path: string[], query: URLSearchParams): Answer | undefined {
  const { chain } = machine;
  const [group, name, id] = path;
  const fixed = WITHOUT_ID.get(path.join("/"));
  if (fixed) return [200, fixed(machine)];
  const byId = path.length === 3 ? BY_ID.get(`${group}/${name}`) : undefined;
  if (byId) return byId(machine, id);
  if (group !== "contracts" || path.length > 3) return undefined;
  if (name === undefined) return [200, chain.world.repository.allInstances().map(([each]) => infoOf(chain, each))];
  return ofContract(chain, name, () => {
    const found = id === undefined ? entriesOf(chain, name, query) : entryAt(chain, name, id);
    return found ? [200, found] : failure(404, ERROR.noKey, `no data for this key: ${id}`);
  });
}

const WITHOUT_ID = new Map(
  Object.entries<(machine: BlockMachine) => unknown>({
    "node/config": () => ({
      cryptoType: "WAVES",
      chainId: String.fromCharCode(CHAIN_ID),
      minimumFee: { 103: 0, 104: 0, 107: 0 },
      additionalFee: {},
    }),
    "blocks/height": ({ head }) => ({ height: head.height }),
    "transactions/unconfirmed": () => [],
    "transactions/unconfirmed/size": () => ({ size: 0 }),
  }),
);

const BY_ID = new Map(
  Object.entries<(machine: BlockMachine, id: string) => Answer>({
    "transactions/info"(machine, id) {
      const found = executionOf(machine, id);
      if (found) return [200, { ...found.tx, height: found.height }];
      return [404, { status: "error", details: "Transaction is not in blockchain" }];
    },
    "contracts/status"(machine, id) {
      const found = executionOf(machine, id);
      if (!found) {
        return failure(
          404,
          ERROR.noStatus,
          `Contract execution result is not found for transaction with txId = '${id}'`,
        );
      }
      const { tx, status, code, message, time } = found;
      return [200, [{ sender: tx.sender, txId: id, status, code, message, timestamp: time }]];
    },
    "contracts/executed-tx-for"(machine, id) {
      const found = executionOf(machine, id);
      if (!found)
        return failure(404, ERROR.notExecuted, `Executed transaction is not found for transaction with txId = ${id}`);
      const { tx, results, resultsMap, status, code, message, errorMessage = message, time } = found;
      const verdict = status === "Success" ? { statusCode: 0, errorMessage: null } : { statusCode: code, errorMessage };
      return [200, { type: 105, version: 5, tx, results, resultsMap, ...verdict, timestamp: time }];
    },
    "contracts/info": ({ chain }, id) => ofContract(chain, id, () => [200, infoOf(chain, id)]),
    "contracts/balance": ({ chain }, id) =>
      ofContract(chain, id, () => [
        200,
        { assetId: "", balance: String(chain.world.ledger.balance(id)), decimals: DECIMALS },
      ]),
    "addresses/balance": ({ chain }, address) =>
      isAddress(address)
        ? [200, { address, confirmations: 0, balance: chain.world.ledger.balance(address) }]
        : failure(400, ERROR.address, "invalid address"),
    "addresses/publicKey": (_machine, key) =>
      isId(key) ? [200, { address: addressOf(bytesOfId(key)) }] : failure(400, ERROR.publicKey, "invalid public key"),
  }),
);

function executionOf(machine: BlockMachine, id: string): (Execution & { height: number; time: number }) | undefined {
  const found = machine.outcome(id);
  if (!found) return undefined;
  const { height, time } = found.header;
  return { ...(parseJson(decodeUtf8Leniently(found.bytes)) as unknown as Execution), height, time };
}

function ofContract(chain: Chain, id: string, answer: () => Answer): Answer {
  return chain.world.repository.instance(id) ? answer() : noContract(id);
}

function noContract(id: string): Answer {
  return failure(404, ERROR.noContract, `Contract '${id}' is not found`);
}

function infoOf({ world: { repository } }: Chain, contractId: string): object {
  const storedContract = { bytecodeHash: repository.instance(contractId)?.module };
  return { contractId, storedContract, version: repository.history(contractId).length, active: true };
}

function entryAt({ host }: Chain, id: string, key: string): JsonObject | undefined {
  const value = host.stateValue(id, encodeUtf8(key));
  return value && asDataEntry(entryToJson(toByteString(encodeUtf8(key)), value));
}

function entriesOf({ host }: Chain, id: string, query: URLSearchParams): JsonObject[] {
  const [offset = 0, limit = Infinity] = ["offset", "limit"].map((name) => {
    const given = query.get(name);
    if (given !== null && !/^\d+$/.test(given)) throw invalid(`${name} must be a whole number`);
    return given === null ? undefined : Number(given);
  });
  const all = Array.from(host.stateEntries(id, NO_BYTES), ([key, value]) => entryToJson(toByteString(key), value));
  const pattern = query.get("matches");
  return (pattern === null ? all : matching(all, pattern)).slice(offset, offset + limit).map(asDataEntry);
}

/** A pattern can take for ever, and only a script can be stopped. */
function matching<DataEntry>(entries: DataEntry[], pattern: string): DataEntry[] {
  try {
    const context = { entries, whole: new RegExp(`^(?:${pattern})$`) };
    return runInNewContext("entries.filter(({ key }) => whole.test(key))", context, { timeout: MATCH_MILLISECONDS });
  } catch (error) {
    throw invalid(`matches: ${messageOf(error)}`);
  }
}

function failure(status: number, error: number, message: string): Answer {
  return [status, { error, message }];
}
