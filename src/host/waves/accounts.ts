import { wholeNumber } from "../../chain/index.ts";
import { encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { isJsonObject } from "../../common/json.ts";
import { quote } from "../../common/text.ts";
import { assetIdOf } from "./arguments.ts";
import type { Asset, Books } from "./books.ts";
import { bytesOfId, isId } from "./ids.ts";
import type { WavesOptions } from "./options.ts";
import { LARGEST_I64 } from "./values.ts";

const GIVEN_ASSET: Asset = { name: "", description: "", decimals: 0, reissuable: false, quantity: 0n };

/**
 * Returns the key that an account was given, or else the SHA-256 of its name, for which nobody can sign.
 * @throws InputError
 */
export function publicKeyOf(name: string, { publicKey }: WavesOptions["account"]): Uint8Array {
  if (publicKey === undefined) return sha256(encodeUtf8(name));
  if (typeof publicKey === "string" && isId(publicKey)) return bytesOfId(publicKey);
  throw new InputError(`the publicKey of account ${quote(name)} must be 32 bytes, written in Base58`);
}

/** @throws InputError */
export function openAccount(books: Books, name: string, address: string, options: WavesOptions["account"]): void {
  const owner = `account ${quote(name)}`;
  wholeNumber(books.world.ledger.balance(address), `the balance of ${owner}`, LARGEST_I64);
  books.publicKeys.set(address, publicKeyOf(name, options));
  giveAssets(books, address, options.assets ?? {}, `the assets of ${owner}`);
  giveAliases(books, address, options.aliases ?? [], `the aliases of ${owner}`);
}

function giveAssets(books: Books, address: string, assets: unknown, where: string): void {
  if (!isJsonObject(assets)) throw new InputError(`${where} must be an object, of ids in Base58 to amounts`);
  for (const [written, given] of Object.entries(assets)) {
    const id = assetIdOf(written, where);
    const asset = books.assets.get(id) ?? GIVEN_ASSET;
    const amount = wholeNumber(given, `${where}: the amount of ${id}`, LARGEST_I64 - asset.quantity);
    books.assets.set(id, { ...asset, quantity: asset.quantity + amount });
    books.credit(id, address, amount);
  }
}

function giveAliases({ aliases }: Books, address: string, list: unknown, where: string): void {
  if (!Array.isArray(list) || list.some((alias) => typeof alias !== "string")) {
    throw new InputError(`${where} must be a list of names`);
  }
  for (const alias of list) {
    if (aliases.get(alias) !== undefined) throw new InputError(`${where}: ${quote(alias)} is taken`);
    aliases.set(alias, address);
  }
}
