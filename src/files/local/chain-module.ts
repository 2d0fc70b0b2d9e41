import { statSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { definitionOf, registerDefinition, type ChainDefinition } from "../../chain/index.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable, quote } from "../../common/text.ts";

const PATH = /^\.{1,2}[/\\]|\.[cm]?[jt]s$/;
const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w./-]*$/;

/**
 * Runs the module that defines a chain. It is given by its path or its package's name, as seen from a folder.
 * Returns undefined for a name that no installed package has.
 */
export async function loadChain(specifier: string, folder: string): Promise<ChainDefinition | undefined> {
  const url = await locate(specifier, folder);
  return url === undefined ? undefined : importChain(url, specifier);
}

/** The definition that is a module's default export. It remembers the module, for worker threads to load. */
export async function importChain(url: string, label = url): Promise<ChainDefinition> {
  const module = await import(/* @vite-ignore */ url).catch((error) => {
    throw new InputError(printable(`cannot load the chain ${label}: ${messageOf(error)}`));
  });
  const definition = definitionOf(module.default, `the default export of ${quote(label)}`);
  return registerDefinition({ ...definition, moduleUrl: url });
}

async function locate(specifier: string, folder: string): Promise<string | undefined> {
  const isPath = PATH.test(specifier) || path.isAbsolute(specifier);
  const file = path.resolve(folder, specifier.replaceAll("\\", "/"));
  if (isPath && statSync(file, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(file).href;
  const url = PACKAGE_NAME.test(specifier) ? await locatePackage(specifier, folder) : undefined;
  if (url === undefined && isPath)
    throw new InputError(printable(`cannot load the chain ${specifier}: there is no file ${file}`));
  return url;
}

async function locatePackage(name: string, folder: string): Promise<string | undefined> {
  // Node's own `import.meta.resolve` looks from this file, and not from the user's folder.
  const { resolve } = await import("import-meta-resolve");
  try {
    const url = resolve(name, pathToFileURL(path.join(folder, "/")).href);
    return url.startsWith("file:") ? url : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_MODULE_NOT_FOUND") return undefined;
    throw new InputError(printable(`cannot load the chain ${name}: ${messageOf(error)}`));
  }
}
