import { Option } from "commander";
import { useTranslation, type Chain } from "../chain/index.ts";
import { within, withPlace } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { readTextFile } from "./module-input.ts";
import { printError } from "../terminal/output.ts";

export function translationOption(): Option {
  const add = (file: string, earlier: string[] = []): string[] => [...earlier, file];
  return new Option("--translation <file>", "run what `tollway compile` wrote; may be repeated").argParser(add);
}

/** Each file is audited before it runs. With a chain, each must be of a module on it. */
export async function loadTranslations(files: readonly string[] = [], chain?: Chain): Promise<void> {
  for (const file of files) {
    const { readTranslation } = await import("../tools/modules/compile/index.ts");
    const translation = await readTranslation(readTextFile(file)).catch((error: unknown) => {
      throw withPlace(printable(file), error);
    });
    if (within(file, () => useTranslation(translation, chain))) continue;
    printError(`warning: ${printable(file)} is not used, since another version of Tollway made it. Compile it again`);
  }
}
