import { concatBytes, fromByteString, fromHex } from "../../../common/bytes.ts";
import { countKeys, ED25519_SCHEME, NO_KEYS, serialiseKeys, verifyAccountSignatures } from "../account-keys.ts";
import type { AccountKeys, AccountSignatures } from "../account-keys.ts";
import { littleEndian } from "../binary.ts";
import { PRICES, type Energy } from "../energy.ts";
import type { Execution } from "../execution.ts";
import { FAILURE_CODES, type Query, type Response } from "../frame.ts";
import { INIT_PREFIX } from "../names.ts";
import { SIGNATURE_BYTES } from "../signatures.ts";

function numbers(...values: bigint[]): Response {
  return { data: concatBytes(values.map((value) => littleEndian(value, 8))) };
}

export function answerQuery(execution: Execution, query: Query): Response {
  const { energy, environment, world } = execution;
  if (query.kind === "exchangeRates") {
    energy.charge("base", PRICES.exchangeRates);
    return numbers(...environment.settings.euroPerEnergy, ...environment.settings.microCcdPerEuro);
  }
  energy.charge("base", PRICES.query);
  if ("address" in query) {
    const instance = world.repository.instance(query.address);
    if (!instance) return FAILURE_CODES.missingContract;
    if (query.kind === "contractBalance") return numbers(world.ledger.balance(query.address));
    return {
      data:
        query.kind === "contractModule" ? fromHex(instance.module) : fromByteString(INIT_PREFIX + instance.contract),
    };
  }
  const account = environment.accounts.findByBytes(query.account);
  if (!account) return FAILURE_CODES.missingAccount;
  const { address, keys = NO_KEYS } = account;
  if (query.kind === "checkSignature") return checkSignature(energy, keys, query.payload);
  if (query.kind === "accountBalance") {
    const { reserves } = environment;
    const total = world.ledger.balance(address) - execution.depositOf(address);
    return numbers(total, reserves.staked(address), reserves.locked(address));
  }
  energy.charge("base", PRICES.accountKey * countKeys(keys));
  return { data: serialiseKeys(keys) };
}

function checkSignature(energy: Energy, keys: AccountKeys, payload: Uint8Array): Response {
  const signed = readSignedData(payload);
  if (!signed) return FAILURE_CODES.signatureMalformed;
  const { data, signatures } = signed;
  const count = [...signatures.values()].reduce((sum, { size }) => sum + size, 0);
  energy.charge("base", count * (PRICES.signature + Math.floor(data.length / PRICES.signedBytesPerEnergy)));
  return verifyAccountSignatures(keys, signatures, data) ? {} : FAILURE_CODES.signatureInvalid;
}

/** The data after its length, and then signatures by credential and by key. Bytes after those are ignored. */
function readSignedData(payload: Uint8Array): { data: Uint8Array; signatures: AccountSignatures } | undefined {
  if (payload.length < 4) return undefined;
  let position = 4 + new DataView(payload.buffer, payload.byteOffset).getUint32(0, true);
  const data = payload.subarray(4, position);

  const readSignature = (): Uint8Array | undefined =>
    payload[position++] === ED25519_SCHEME ? payload.subarray(position, (position += SIGNATURE_BYTES)) : undefined;

  /** Indexes must rise. */
  function readMap<Value>(readValue: () => Value | undefined): Map<number, Value> | undefined {
    const map = new Map<number, Value>();
    for (let left = payload[position++], last = -1; left > 0; left--) {
      const index = payload[position++];
      const value = index > last ? readValue() : undefined;
      if (!value) return undefined;
      map.set((last = index), value);
    }
    return position <= payload.length ? map : undefined;
  }

  const signatures = readMap(() => readMap(readSignature));
  return signatures && { data, signatures };
}
