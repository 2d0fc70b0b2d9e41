// This part is free of Node. What reads the file system is in `local`.
export { assemble } from "./assemble.ts";
export { JsonFile, type JsonPath } from "./json-file.ts";
export { dataFromFile, isBinaryModule, moduleFromFile } from "./module-file.ts";
export { decodeText } from "./text.ts";

/** Takes a path with forward slashes. Throws InputError if there is no such file. */
export type ReadFile = (path: string) => Uint8Array | Promise<Uint8Array>;

export const MAX_FILE_BYTES = 128 * 2 ** 20;
