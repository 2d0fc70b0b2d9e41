import { decodeUtf8Leniently } from "../../../common/bytes.ts";
import { quote } from "../../../common/text.ts";
import { CODE, VmFailure, NodeFailure } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { ADDRESS_BYTES, CHAIN_ID, ID_BYTES, isAddress, SYSTEM_TOKEN, textOfId } from "../ids.ts";
import { WORK } from "../work.ts";

export const HOLDER = { account: 0, contract: 1 } as const;
export const VERSION = { address: 1, alias: 2 } as const;

/** `Alias.buildAlias`. */
const ALIAS = /^[-.@_a-z\d]{4,30}$/;

/** @throws VmFailure */
export function checkHolderKind(type: number, version: number): void {
  if (type !== HOLDER.account && type !== HOLDER.contract) throw new VmFailure(CODE.holderType);
  if (version !== VERSION.address && version !== VERSION.alias) throw new VmFailure(CODE.addressVersion);
}

/**
 * Gives an address or a contract's id, which need not be in use.
 * @throws VmFailure
 */
export function holderOf(frame: WavesFrame, bytes: Uint8Array, type: number, version: number): string {
  checkHolderKind(type, version);
  if (type === HOLDER.contract) return idOf(frame, bytes, "a contract's id");
  return version === VERSION.alias ? aliasHolder(frame, bytes) : accountOf(frame, bytes);
}

/**
 * The node does not check an id's length, so one of another length is just an asset that nobody holds (`assetIdOpt`).
 */
export function assetOf(frame: WavesFrame, bytes: Uint8Array): string {
  if (bytes.length === 0) return SYSTEM_TOKEN;
  return bytes.length === ID_BYTES ? idOf(frame, bytes, "an asset's id") : `<an id of ${bytes.length} bytes>`;
}

/** @throws NodeFailure */
export function idOf({ run }: WavesFrame, bytes: Uint8Array, what: string, code: number = CODE.badArgument): string {
  if (bytes.length !== ID_BYTES) throw new NodeFailure(code, `${what} has ${ID_BYTES} bytes, not ${bytes.length}`);
  run.spend(WORK.row);
  return textOfId(bytes);
}

function aliasHolder({ run }: WavesFrame, bytes: Uint8Array): string {
  const alias = decodeUtf8Leniently(bytes);
  if (!ALIAS.test(alias)) {
    const rule = "An alias has 4 to 30 small letters, digits or signs of - . @ _";
    throw new NodeFailure(CODE.badArgument, `${quote(alias)} cannot be an alias. ${rule}`);
  }
  const address = run.books.aliases.get(alias);
  if (address === undefined) throw new NodeFailure(CODE.badArgument, `no account has the alias ${quote(alias)}`);
  return address;
}

/**
 * Bytes after the address are ignored (`AddressOrAlias.fromBytes`). An address of another network counts only if one of
 * the chain's accounts was given it.
 */
function accountOf({ run }: WavesFrame, bytes: Uint8Array): string {
  run.spend(WORK.row + WORK.hash);
  const address = bytes.length >= ADDRESS_BYTES ? textOfId(bytes.subarray(0, ADDRESS_BYTES)) : "";
  if (isAddress(address) && (bytes[1] === CHAIN_ID || run.books.publicKeys.get(address))) return address;
  throw new NodeFailure(
    CODE.badArgument,
    `${address || `a value of ${bytes.length} bytes`} is no address on this chain`,
  );
}
