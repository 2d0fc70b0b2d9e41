/** A build with the feature `build-schema` exports a function of such a name for each part of the schema. */
export const SCHEMA_EXPORT_PREFIX = "concordium_schema_";
export const INIT_PREFIX = "init_";
/** Of `init_contract`, and of `contract.entrypoint`. */
export const LONGEST_NAME = 100;

const NAME_CHARACTERS = /^[!-~]*$/;

export function isName(text: string): boolean {
  return text.length <= LONGEST_NAME && NAME_CHARACTERS.test(text);
}

export function isContractName(text: string): boolean {
  return INIT_PREFIX.length + text.length <= LONGEST_NAME && isName(text) && !text.includes(".");
}

export function isReceiveName(contract: string, entry: string): boolean {
  return contract.length + 1 + entry.length <= LONGEST_NAME && isName(contract) && isName(entry);
}

/** Undefined for a name with no dot. */
export function splitReceiveName(name: string): [contract: string, entry: string] | undefined {
  const dot = name.indexOf(".");
  return dot < 0 ? undefined : [name.slice(0, dot), name.slice(dot + 1)];
}

export type ExportName = { readonly contract: string; readonly entry?: string };

/** What an exported function is to the chain: an init function, an entrypoint, or nothing. */
export function readExportName(name: string): ExportName | undefined {
  const parts = splitReceiveName(name);
  if (parts) return { contract: parts[0], entry: parts[1] };
  return name.startsWith(INIT_PREFIX) ? { contract: name.slice(INIT_PREFIX.length) } : undefined;
}
