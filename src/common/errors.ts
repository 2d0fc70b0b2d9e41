/** Input that Tollway cannot use: a file, an option, a name or a value. The message says what, where and what to do. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
