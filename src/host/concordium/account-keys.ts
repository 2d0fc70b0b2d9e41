import { wholeNumber } from "../../chain/index.ts";
import { fromHex } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { membersOf } from "../../common/options.ts";
import { ED25519_KEY_BYTES, verifyAccountKey } from "./signatures.ts";
import { derivedVerifyKey } from "./signing.ts";

/** Members by rising index, and how many of them must sign. */
interface Quorum<Member> {
  readonly threshold: number;
  readonly members: readonly (readonly [index: number, member: Member])[];
}

/** A credential's Ed25519 public keys. */
export type CredentialKeys = Quorum<Uint8Array>;

/** An account's credentials, each with its Ed25519 public keys. */
export type AccountKeys = Quorum<CredentialKeys>;

/** By credential index, and then by key index. */
export type AccountSignatures = ReadonlyMap<number, ReadonlyMap<number, Uint8Array>>;

export const NO_KEYS: AccountKeys = { threshold: 1, members: [] };
export const ED25519_SCHEME = 0;
const MOST_MEMBERS = 255;

/**
 * Reads the option `keys` of the account that has this name. `true` in place of a key stands for one that follows from
 * the name.
 * @throws InputError
 */
export function readKeys(option: unknown, path: string, name: string): AccountKeys {
  const keyAt = (credential: number) => (given: unknown, at: string, key: number) =>
    given === true ? derivedVerifyKey(name, [credential, key]) : readKey(given, at);
  if (typeof option === "string" || option === true) return alone(alone(keyAt(0)(option, path, 0)));
  return readQuorum(option, path, "credentials", (given, at, index) => readQuorum(given, at, "keys", keyAt(index)));
}

function alone<Member>(member: Member): Quorum<Member> {
  return { threshold: 1, members: [[0, member]] };
}

function readQuorum<Member>(
  option: unknown,
  path: string,
  field: string,
  readMember: (option: unknown, path: string, index: number) => Member,
): Quorum<Member> {
  const given = membersOf(option, path, ["threshold", field]);
  const byIndex = new Map<number, Member>();
  for (const [index, member] of Object.entries(membersOf(given[field], `${path}.${field}`))) {
    const at = Number(wholeNumber(index, `an index in ${path}.${field}`, 255n));
    byIndex.set(at, readMember(member, `${path}.${field}.${at}`, at));
  }
  const threshold = Number(wholeNumber(given.threshold ?? 1, `${path}.threshold`, 255n));
  if (byIndex.size > MOST_MEMBERS) throw new InputError(`${path} can have at most ${MOST_MEMBERS} ${field}`);
  if (threshold < 1 || threshold > byIndex.size) {
    throw new InputError(`${path}.threshold must be from 1 to the number of its ${field}, which is ${byIndex.size}`);
  }
  return { threshold, members: [...byIndex].sort(([left], [right]) => left - right) };
}

function readKey(option: unknown, path: string): Uint8Array {
  if (typeof option === "string" && /^(0x)?[0-9a-f]{64}$/i.test(option)) return fromHex(option);
  throw new InputError(`${path} must be an Ed25519 public key: ${ED25519_KEY_BYTES} bytes in hex`);
}

export function countKeys({ members }: AccountKeys): number {
  return members.reduce((count, [, credential]) => count + credential.members.length, 0);
}

/** As a contract's query gets them. */
export function serialiseKeys(keys: AccountKeys): Uint8Array {
  return Uint8Array.from(serialise(keys, (credential) => serialise(credential, (key) => [ED25519_SCHEME, ...key])));
}

function serialise<Member>({ threshold, members }: Quorum<Member>, bytesOf: (member: Member) => number[]): number[] {
  return [members.length, ...members.flatMap(([index, member]) => [index, ...bytesOf(member)]), threshold];
}

/** The thresholds must be met, and every signature that is given must hold. */
export function verifyAccountSignatures(keys: AccountKeys, signatures: AccountSignatures, data: Uint8Array): boolean {
  return satisfies(keys, signatures, (credential, byKey) =>
    satisfies(credential, byKey, (key, signature) => verifyAccountKey(key, signature, data)),
  );
}

function satisfies<Member, Proof>(
  { threshold, members }: Quorum<Member>,
  proofs: ReadonlyMap<number, Proof>,
  holds: (member: Member, proof: Proof) => boolean,
): boolean {
  const signers = members.filter(([index]) => proofs.has(index));
  if (proofs.size < threshold || signers.length < proofs.size) return false;
  return signers.every(([index, member]) => holds(member, proofs.get(index) as Proof));
}
