import { invalid, type Outcome, type SignedTransaction, type TransactionRules } from "../../../backend/node/index.ts";
import type { Chain, Result } from "../../../chain/index.ts";
import { decodeUtf8Leniently, encodeUtf8 } from "../../../common/bytes.ts";
import { messageOf } from "../../../common/errors.ts";
import { parseJson, stringifyJson, type JsonObject } from "../../../common/json.ts";
import { bytesOfId } from "../ids.ts";
import { changedEntries, idOf, type Details } from "../index.ts";
import type { WavesTransaction } from "../transaction.ts";

/** What is kept of a transaction, as JSON. */
export interface Execution {
  /** As the node's routes give it. */
  readonly tx: JsonObject;
  readonly results: JsonObject[];
  /** What each contract wrote. Release 0.1.0 kept neither this nor `errorMessage`. */
  readonly resultsMap?: Record<string, JsonObject[]>;
  readonly errorMessage?: string;
  readonly status: "Success" | "Error" | "Failure";
  readonly code: number | null;
  readonly message: string;
}

interface Posted extends SignedTransaction {
  readonly fields: JsonObject;
  /** It is there if the sender has signed. */
  readonly id?: string;
  readonly transaction: WavesTransaction;
}

/** A contract that fails with this code could succeed later (`RecoverableErrorCode`). */
const RECOVERABLE = 1;
const NODE_REFUSED = /^the node refused: /;

/** Gives a transaction that has been read the id that its sender signed, which its contract then sees. */
export function withId(read: SignedTransaction, id: string): Posted {
  const { transaction } = read as Posted;
  const invocation = "invocation" in transaction && { invocation: { ...transaction.invocation, id: bytesOfId(id) } };
  return { ...(read as Posted), id, transaction: { ...transaction, ...invocation } };
}

/** A transaction here is its JSON, with no nonce. The route that takes a signed one checks its signature. */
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
  outcomeOf({ fields, transaction, id: signedId }: Posted, result: Result): Outcome | undefined {
    const { outcome, code = null, message = "Contract transaction successfully mined" } = result;
    const details = result.details as Details | undefined;
    if (!details || (outcome === "refused" && code === null)) return undefined;
    const id = signedId ?? idOf(details);
    const entriesOf = (contract: string): JsonObject[] => changedEntries(details, contract).map(asDataEntry);
    const writers = new Set(details.writes.map(({ contract }) => contract));
    const proofs = signedId === undefined ? [] : fields.proofs;
    const execution: Execution = {
      tx: { timestamp: this.chain.block.time, ...fields, id, sender: transaction.sender, proofs },
      results: entriesOf(result.address ?? transaction.address ?? id),
      resultsMap: Object.fromEntries([...writers].map((contract) => [contract, entriesOf(contract)])),
      code,
      ...(outcome === "success" ? { status: "Success", message } : failureOf(code, result.message)),
    };
    return { id, bytes: encodeUtf8(stringifyJson(execution)) };
  }

  describe({ transaction }: Posted): string {
    if (transaction.kind === "call") return `call ${transaction.address} ${transaction.entry}`;
    return transaction.kind === "init" ? "create" : `update ${transaction.address}`;
  }
}

/** `errorMessage` is in the node's words (`WASMContractExecutor`), and the status adds what Tollway knows. */
function failureOf(code: number | null, cause = ""): Pick<Execution, "status" | "message" | "errorMessage"> {
  const words = `contract failed with error code ${code}`;
  return {
    status: code === RECOVERABLE ? "Failure" : "Error",
    message: cause === "" ? words : `${words}: ${cause}`,
    errorMessage: NODE_REFUSED.test(cause) ? cause.replace(NODE_REFUSED, `${words} and message `) : words,
  };
}

/** The node writes an integer as a bare number, where a receipt has a string. */
export function asDataEntry(entry: JsonObject): JsonObject {
  return entry.type === "integer" ? { ...entry, value: BigInt(entry.value as string) } : entry;
}
