import { packageRequire } from "../../../common/local/index.ts";
import { readLocalFile } from "../../../files/local/index.ts";
import { createDemangler, DEMANGLER_FILE, keepName, type Demangle } from "../index.ts";

export function readDemanglerFile(): Uint8Array {
  return readLocalFile(packageRequire().resolve(DEMANGLER_FILE));
}

/** Where WebAssembly is off, names stay as they are. */
export async function loadDemangler(): Promise<Demangle> {
  return "WebAssembly" in globalThis ? createDemangler(readDemanglerFile()) : keepName;
}
