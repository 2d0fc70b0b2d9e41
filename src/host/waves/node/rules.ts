import { invalid, type Outcome, type SignedTransaction, type TransactionRules } from "../../../backend/node/index.ts";
import type { Chain, Result } from "../../../chain/index.ts";
import { decodeUtf8Leniently, encodeUtf8 } from "../../../common/bytes.ts";
import { messageOf } from "../../../common/errors.ts";
import { parseJson, stringifyJson, type JsonObject } from "../../../common/json.ts";
import { changedEntries, idOf, type Details } from "../index.ts";
import type { WavesTransaction } from "../transaction.ts";

/** What is kept of a transaction, as JSON. */
export interface Execution {
  /** As the node's routes give it. */
  readonly tx: JsonObject;
  readonly results: JsonObject[];
  readonly status: "Success" | "Error";
  readonly code: number | null;
  readonly message: string;
}

interface Posted extends SignedTransaction {
  readonly fields: JsonObject;
  readonly transaction: WavesTransaction;
}

/** A Waves node signs for its own accounts, so a transaction here is its JSON, with no signature and no nonce. */
export class WavesRules implements TransactionRules<Posted> {
  readonly blockEnergy = Infinity;

  constructor(private readonly chain: Chain) {}

  read(raw: Uint8Array, hash: string): Posted {
    try {
      const fields = parseJson(decodeUtf8Leniently(raw)) as JsonObject;
      const transaction = this.chain.requests.native(fields, undefined) as WavesTransaction;
      const unsigned = { energy: 0, expiry: Infinity, nonce: undefined, deposit: 0n, signatures: [] };
      return { raw, hash, account: transaction.sender, fields, transaction, ...unsigned };
    } catch (error) {
      throw invalid(messageOf(error));
    }
  }

  /** A refusal that has no code of the engine's is one that the node makes before it runs anything. */
  outcomeOf({ fields, transaction }: Posted, result: Result): Outcome | undefined {
    const { outcome, code = null, message = "Contract transaction successfully mined" } = result;
    const details = result.details as Details | undefined;
    if (!details || (outcome === "refused" && code === null)) return undefined;
    const id = idOf(details);
    const execution: Execution = {
      tx: { timestamp: this.chain.block.time, ...fields, id, sender: transaction.sender, proofs: [] },
      results: changedEntries(details, result.address ?? transaction.address ?? id).map(asDataEntry),
      status: outcome === "success" ? "Success" : "Error",
      code,
      message,
    };
    return { id, bytes: encodeUtf8(stringifyJson(execution)) };
  }

  describe({ transaction }: Posted): string {
    if (transaction.kind === "call") return `call ${transaction.address} ${transaction.entry}`;
    return transaction.kind === "init" ? "create" : `update ${transaction.address}`;
  }
}

/** The node writes an integer as a bare number, where a receipt has a string. */
export function asDataEntry(entry: JsonObject): JsonObject {
  return entry.type === "integer" ? { ...entry, value: BigInt(entry.value as string) } : entry;
}
