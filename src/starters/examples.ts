import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { packageFile } from "../common/local/index.ts";
import { printable } from "../common/text.ts";

/** The examples are ES modules, whatever the project around them is. */
const MANIFEST = "package.json";

/** In a clone, the examples' folders may also hold what was built or installed there. */
const BY_PRODUCT = /(^|[/\\])(target|node_modules)([/\\]|$)/;

/** Copies the package's examples into a folder. It overwrites nothing, and lists in `kept` the files there that differ. */
export function copyExamples(folder: string): { written: string[]; kept: string[] } {
  const source = packageFile("examples", "copying the examples");
  const files = readdirSync(source, { recursive: true, encoding: "utf8" })
    .filter((file) => !BY_PRODUCT.test(file) && statSync(path.join(source, file)).isFile())
    .sort();
  const [written, kept]: string[][] = [[], []];
  const read = (file: string): Buffer =>
    file === MANIFEST ? Buffer.from('{ "type": "module" }\n') : readFileSync(path.join(source, file));
  try {
    for (const file of [...files, MANIFEST]) {
      const [contents, target] = [read(file), path.join(folder, file)];
      if (!existsSync(target)) {
        mkdirSync(path.dirname(target), { recursive: true });
        writeFileSync(target, contents, { flag: "wx" });
        written.push(file);
      } else if (!contents.equals(readFileSync(target))) kept.push(file);
    }
  } catch (error) {
    throw new InputError(printable(`cannot write in ${folder}: ${messageOf(error)}`));
  }
  return { written, kept };
}
