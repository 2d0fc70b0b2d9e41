import { concatBytes, equalBytes, toHex } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256HexOfText } from "../../common/hash.ts";
import { isJsonObject } from "../../common/json.ts";
import { optionError } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import type { AsyncStateAdapter, StateChange } from "../../state/index.ts";
import { readRows } from "./mirror.ts";

/** The option that makes it safe to send a transaction again. */
export interface Identified {
  /**
   * The id is any text that no other transaction has. One whose id is stored does not run again, and gets its first
   * receipt.
   */
  readonly id?: string;
}

/** A row is the hash of the request, and then its result. The number is the version of that format. */
const IDS = "archive-ids-1/";
const HASH_BYTES = 32;
const LONGEST_ID = 256;

/** The ids that one write may meet: those in the store, and those that it adds. */
export class Ids {
  readonly added: StateChange[] = [];

  private constructor(private readonly rows: Map<string, Uint8Array | undefined>) {}

  /** An id that is not well formed is left for `once` to refuse, so that it fails only its own transaction. */
  static async load(adapter: AsyncStateAdapter, wanted: readonly unknown[]): Promise<Ids> {
    const ids = [...new Set(wanted.filter(isId))];
    const values = await readRows(adapter, IDS, ids);
    return new Ids(new Map(ids.map((id, index) => [id, values[index]])));
  }

  resultOf(id: string): Uint8Array | undefined {
    return this.rows.get(checkId(id))?.subarray(HASH_BYTES);
  }

  /** Returns the stored result of the id. If there is none, it calls `run`, keeps what that gives, and returns nothing. */
  once(id: string, request: unknown, run: () => Uint8Array): Uint8Array | undefined {
    const earlier = this.rows.get(checkId(id));
    const hash = hashOf(request);
    if (earlier) {
      if (equalBytes(earlier.subarray(0, HASH_BYTES), hash)) return earlier.subarray(HASH_BYTES);
      throw optionError("id", `the id ${quote(id)} is that of a different transaction. Give each its own`);
    }
    const value = concatBytes([hash, run()]);
    this.rows.set(id, value);
    this.added.push({ table: IDS, key: id, value });
    return undefined;
  }
}

function isId(id: unknown): id is string {
  return typeof id === "string" && id.length > 0 && id.length <= LONGEST_ID;
}

function checkId(id: string): string {
  if (isId(id)) return id;
  throw optionError("id", `id must be text of 1 to ${LONGEST_ID} characters`);
}

/** It does not depend on the order of members, or on whether a whole number is a number or a bigint. */
function hashOf(request: unknown): Uint8Array {
  const plain = function (this: Record<string, unknown>, key: string, value: unknown): unknown {
    const given = this[key];
    if (given instanceof Uint8Array) return toHex(given);
    if (typeof value === "bigint" || typeof value === "number") return String(value);
    if (value instanceof Map || value instanceof Set) return [...value];
    return isJsonObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  };
  try {
    return Buffer.from(sha256HexOfText(JSON.stringify(request, plain)), "hex");
  } catch (cause) {
    throw new InputError("a transaction with an id must be plain data, with no circle in it", { cause });
  }
}
