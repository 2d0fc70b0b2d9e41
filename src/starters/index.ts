import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { packageFile } from "../common/local/index.ts";
import { printable } from "../common/text.ts";
import { typeName } from "../tools/modules/types/index.ts";
import { sourceOf } from "./source.ts";

export { copyExamples } from "./examples.ts";

const PACKAGE = packageFile(".", "a starter");
/** The name that the templates have for the contract. */
const PLACEHOLDER = /\bstarter\b/g;
/** The class that `tollway types` writes for it. */
const CLASS_PLACEHOLDER = /\bStarterContract\b/g;
/** npm leaves a .gitignore out of a package, and tools would take a package.json for a package of its own. */
const RENAMED: Record<string, string> = { gitignore: ".gitignore", "package.template.json": "package.json" };
const LONGEST_NAME = 64;

/**
 * Writes a chain's starter into a folder, whose own name becomes the contract's. Gives the files' paths within it.
 * @throws InputError, having written nothing, if any of them is there already.
 */
export function createStarter(chain: string, folder: string, { legacy = false } = {}): string[] {
  const template = legacy ? `${chain}-legacy` : chain;
  if (!existsSync(path.join(PACKAGE, "templates", template))) {
    throw new InputError(`${chain} has no starter for an earlier interface. Leave out --legacy`);
  }
  const name = contractName(folder);
  const source = JSON.stringify(sourceOf(PACKAGE));
  const files = ["common", template].flatMap(readTemplate);
  const taken = files.find(([file]) => existsSync(path.join(folder, file)));
  if (taken) throw new InputError(printable(`${path.join(folder, taken[0])} exists already. Choose another name`));
  try {
    for (const [file, original] of files) {
      const text = original
        .replace(PLACEHOLDER, name)
        .replace(CLASS_PLACEHOLDER, `${typeName(name)}Contract`)
        .replace('"TOLLWAY_SOURCE"', () => source);
      mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
      writeFileSync(path.join(folder, file), text, { flag: "wx" });
    }
  } catch (error) {
    throw new InputError(printable(`cannot write in ${folder}: ${messageOf(error)}`));
  }
  return files.map(([file]) => file).sort();
}

function readTemplate(name: string): [file: string, text: string][] {
  const folder = path.join(PACKAGE, "templates", name);
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => statSync(path.join(folder, file)).isFile())
    .map((file) => [RENAMED[file] ?? file, readFileSync(path.join(folder, file), "utf8")]);
}

/** One that npm and every chain take. */
function contractName(folder: string): string {
  const unaccented = path.basename(path.resolve(folder)).normalize("NFD").replace(/\p{M}/gu, "");
  const words = unaccented.toLowerCase().match(/[a-z\d]\w*/g) ?? ["contract"];
  return words.join("-").slice(0, LONGEST_NAME);
}
