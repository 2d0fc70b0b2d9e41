// Checks travel to a thread as one array, which is far quicker to send than three for each.
import { holds, type SignatureCheck } from "./check.ts";

const [DIGEST_AT, SIGNATURE_AT, CHECK_BYTES] = [32, 64, 128];

export function pack(checks: readonly SignatureCheck[]): Uint8Array {
  const batch = new Uint8Array(checks.length * CHECK_BYTES);
  checks.forEach(({ key, digest, signature }, index) => {
    batch.set(key, index * CHECK_BYTES);
    batch.set(digest, index * CHECK_BYTES + DIGEST_AT);
    batch.set(signature, index * CHECK_BYTES + SIGNATURE_AT);
  });
  return batch;
}

export function verdictsOn(batch: Uint8Array): boolean[] {
  return Array.from({ length: batch.length / CHECK_BYTES }, (_, index) => {
    const part = (from: number, to: number): Uint8Array =>
      batch.subarray(index * CHECK_BYTES + from, index * CHECK_BYTES + to);
    return holds({
      key: part(0, DIGEST_AT),
      digest: part(DIGEST_AT, SIGNATURE_AT),
      signature: part(SIGNATURE_AT, CHECK_BYTES),
    });
  });
}
