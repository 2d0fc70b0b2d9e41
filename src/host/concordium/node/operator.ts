// A network's operator asks for an account by registering data: a fixed label, and then the account's public key. So the
// request has a nonce and an outcome like any transaction, and any SDK can send it.
import { createPrivateKey, sign } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { accountNameOf } from "../../../backend/network/index.ts";
import { StatusError, type GrpcClient } from "../../../backend/node/index.ts";
import type { Transaction } from "../../../chain/index.ts";
import { concatBytes, encodeUtf8, equalBytes, fromHex, toHex } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { sha256 } from "../../../common/hash.ts";
import { quote } from "../../../common/text.ts";
import { formatAccountAddress } from "../address.ts";
import type { ConcordiumTransaction } from "../index.ts";
import { isAccountKey } from "../signatures.ts";
import { ask } from "./import.ts";
import { keyPairOf, privateKeyOf } from "./keys.ts";
import { wholeOf } from "./messages.ts";
import { tagged } from "./payloads.ts";
import { digestOf, ITEM_KIND, Writer } from "./wire.ts";

const LABEL = encodeUtf8("tollway:add-account:");
const ENERGY = 1000n;
const EXPIRY_SECONDS = 120;
const POLL_MILLISECONDS = 100;
const HEX_KEY = /^[0-9a-f]{64}$/i;

export function isPublicKey(verifyKey: string): boolean {
  return HEX_KEY.test(verifyKey) && isAccountKey(fromHex(verifyKey));
}

export function requestedKey(given: Transaction): string | undefined {
  const transaction = given as ConcordiumTransaction;
  if (transaction.kind !== "other" || transaction.type !== "data") return undefined;
  const { data } = transaction;
  return equalBytes(data.subarray(0, LABEL.length), LABEL) ? toHex(data.subarray(LABEL.length)) : undefined;
}

export function accountRequest(verifyKey: string): Uint8Array {
  return tagged("registerData")
    .counted(concatBytes([LABEL, fromHex(verifyKey)]))
    .finish();
}

/**
 * Asks a network for an account, and returns its address once it exists. `operatorKey` is the text of a key file.
 * @throws InputError
 */
export async function addAccount(client: GrpcClient, operatorKey: string, verifyKey: string): Promise<string> {
  if (!isPublicKey(verifyKey)) throw new InputError(`${quote(verifyKey)} is no Ed25519 public key of 64 hex digits`);
  const operator = keyPairOf(signKeyIn(operatorKey));
  const [sender, added] = [addressOf(operator.verifyKey), addressOf(verifyKey)];
  const notOperator = new InputError(`the network's genesis does not name ${operator.verifyKey} as its operator`);
  const nonce = await nextNonce(client, sender);
  if (nonce === undefined) throw notOperator;
  if ((await nextNonce(client, added)) === undefined) {
    const expiry = Math.ceil(Date.now() / 1000) + EXPIRY_SECONDS;
    const header = { sender, nonce, energy: ENERGY, expiry: BigInt(expiry) };
    const body = new Writer().body(header, accountRequest(verifyKey), false).finish();
    const signature = sign(null, digestOf(body, false), privateKeyOf(operator.signKey));
    const signed = new Writer().number(ITEM_KIND.plain, 1).signatures([[0, [[0, signature]]]]);
    await finalize(client, signed.bytes(body).finish(), expiry);
    if ((await nextNonce(client, added)) === undefined) throw notOperator;
  }
  return formatAccountAddress(added);
}

async function finalize(client: GrpcClient, raw: Uint8Array, expiry: number): Promise<void> {
  await ask(client, "SendBlockItem", { raw });
  while (!(await ask(client, "GetBlockItemStatus", { value: sha256(raw) }))[0].finalized) {
    if (Date.now() > expiry * 1000) {
      throw new InputError(
        `no block took the request in ${EXPIRY_SECONDS} s. Check the network's health, and try again`,
      );
    }
    await sleep(POLL_MILLISECONDS);
  }
}

/** Returns undefined if there is no such account. */
async function nextNonce(client: GrpcClient, address: Uint8Array): Promise<bigint | undefined> {
  try {
    await ask(client, "GetAccountInfo", { block: { lastFinal: {} }, account: { address: { value: address } } });
  } catch (error) {
    if (error instanceof StatusError && error.status === "NOT_FOUND") return undefined;
    throw error;
  }
  const [reply] = await ask(client, "GetNextAccountSequenceNumber", { value: address });
  return wholeOf(reply.nonce, "sequence number");
}

function addressOf(verifyKey: string): Uint8Array {
  return sha256(encodeUtf8(accountNameOf(verifyKey)));
}

function signKeyIn(text: string): string {
  if (HEX_KEY.test(text.trim())) return text.trim();
  try {
    const { crv, d = "" } = createPrivateKey(text).export({ format: "jwk" });
    if (crv === "Ed25519") return Buffer.from(d, "base64url").toString("hex");
  } catch {
    // The message below covers this too, and quotes nothing of a file that may be secret.
  }
  throw new InputError("the operator's key must be an Ed25519 private key, as PEM or as 64 hex digits");
}
