import { constants } from "node:os";
import { InputError, messageOf, type ErrorCode } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";

const { ENOSPC, EDQUOT, EFBIG, EIO } = constants.errno;
/** LMDB reports a write that was cut short, as on a full disk, as EIO. */
const OUT_OF_SPACE = new Set<unknown>([ENOSPC, EDQUOT, EFBIG, EIO, "ENOSPC", "EDQUOT", "EFBIG"]);

export function storeError(folder: string, problem: string, code?: ErrorCode): InputError {
  return new InputError(`${printable(folder)} ${problem}`, { code });
}

export function damaged(folder: string, how: string): InputError {
  return storeError(folder, `is damaged: ${how}. Restore it from a copy`, "store-damaged");
}

export function diskFull(folder: string): InputError {
  const advice = "All that was stored before is safe. Free some space, and try again";
  return storeError(folder, `cannot be written: the disk is full, or failing. ${advice}`, "disk-full");
}

/** Puts an error of the file system or of LMDB into words that name the store. */
export function explained(folder: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  if (OUT_OF_SPACE.has((error as { code?: unknown }).code)) return diskFull(folder);
  return storeError(folder, `cannot be used as a store: ${printable(messageOf(error))}`);
}
