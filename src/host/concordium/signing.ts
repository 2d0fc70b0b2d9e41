// Keys that follow from an account's name. They are no secret, and serve tests and local nodes only.
import type { AccountSignatures, SignOptions } from "../../chain/index.ts";
import { concatBytes, encodeUtf8, equalBytes, toHex } from "../../common/bytes.ts";
import { ed25519 } from "../../common/curves.ts";
import { InputError } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { quote } from "../../common/text.ts";
import type { AccountKeys } from "./account-keys.ts";

type Place = readonly [credential: number, key: number];

/** A wallet puts these after the signer's address, where a transaction has a nonce that is never 0. */
const MESSAGE_MARK = new Uint8Array(8);

/** The first key of the first credential is the one that a local node gives an account of this name. */
export function derivedSignKey(name: string, [credential, key]: Place = [0, 0]): Uint8Array {
  const purpose = credential === 0 && key === 0 ? "key" : `subkey ${credential} ${key}`;
  return sha256(encodeUtf8(`tollway development ${purpose} ${name}`));
}

export function derivedVerifyKey(name: string, place: Place): Uint8Array {
  return ed25519().getPublicKey(derivedSignKey(name, place));
}

/** `address` is the signer's as it is written, since an alias is hashed as it is. */
export function signMessage(
  signer: { readonly name: string; readonly address: Uint8Array; readonly keys: AccountKeys | undefined },
  message: Uint8Array,
  options: SignOptions,
): AccountSignatures {
  const { name, address, keys } = signer;
  const data = options.raw ? message : sha256(concatBytes([address, MESSAGE_MARK, message]));
  const places = chosenPlaces(name, derivedPlaces(name, keys), options.keys);
  const credentials = [...new Set(places.map(([credential]) => credential))];
  return credentials.map((credential) => [
    credential,
    places
      .filter(([each]) => each === credential)
      .map((place) => [place[1], { Ed25519: [toHex(ed25519().sign(data, derivedSignKey(name, place)))] }]),
  ]);
}

function derivedPlaces(name: string, keys: AccountKeys | undefined): Place[] {
  return (keys?.members ?? []).flatMap(([credential, { members }]) =>
    members
      .filter(([key, verifyKey]) => equalBytes(verifyKey, derivedVerifyKey(name, [credential, key])))
      .map(([key]): Place => [credential, key]),
  );
}

/** The places come out in rising order, which a contract's map of signatures has. */
function chosenPlaces(name: string, known: readonly Place[], wanted: SignOptions["keys"]): readonly Place[] {
  if (known.length === 0) {
    throw new InputError(`${quote(name)} has no key that follows from its name. Make the account with { keys: true }`);
  }
  if (wanted === undefined) return known;
  if (Array.isArray(wanted) && wanted.every((place) => known.some((each) => String(each) === String(place)))) {
    return known.filter((each) => wanted.some((place) => String(each) === String(place)));
  }
  throw new InputError(
    `keys must list some of ${JSON.stringify(known)}, which are those that ${quote(name)} can sign with`,
  );
}
