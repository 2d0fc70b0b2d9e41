// What the project's lint rules share.
import { readdirSync } from "node:fs";
import path from "node:path";

export const SOURCE = path.join(import.meta.dirname, "../../src");

/** Each folder of src/host is a chain. */
export const CHAIN_NAMES = readdirSync(path.join(SOURCE, "host"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** The path of a file below src/, in parts. */
export const partsOf = (file) => path.relative(SOURCE, file).split(path.sep);

/** Entry points put the chains and the rest together. They are the files directly in src/, and three folders. */
export const isEntryPoint = (parts) => parts.length === 1 || ["entry", "playground", "cli"].includes(parts[0]);

/**
 * Makes a rule that checks each import. `check` takes the importing file, and the imported file or else the name of the
 * package, with the import's node. It returns what is wrong, if anything is.
 */
export function importRule(check) {
  return {
    meta: { type: "problem", schema: [] },
    create(context) {
      function visit(node) {
        const name = node.source?.value;
        if (typeof name !== "string") return;
        const from = context.filename;
        const to = name.startsWith(".") ? path.resolve(path.dirname(from), name) : undefined;
        const message = check({ from, to, name, node });
        if (message) context.report({ node, message });
      }
      return {
        ImportDeclaration: visit,
        ImportExpression: visit,
        ExportAllDeclaration: visit,
        ExportNamedDeclaration: visit,
      };
    },
  };
}
