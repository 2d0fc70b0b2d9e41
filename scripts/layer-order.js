// The lint rule that holds the layers of docs/architecture.md in order.
import path from "node:path";

const LAYERS = [
  "common",
  "decode",
  "meter",
  "machine",
  "codegen",
  "interpret",
  "runtime",
  "state",
  "chain",
  "host",
  "backend",
  "tools",
  "cli",
];
const LAST_BROWSER_LAYER = LAYERS.indexOf("host");
const STRANGERS = { interpret: ["codegen"], state: ["decode", "meter", "machine", "codegen", "interpret", "runtime"] };
const SOURCE = path.join(import.meta.dirname, "..", "src");

/** The path of a file below src/, in parts. A file directly in src/ is an entry point, and has one part. */
const partsOf = (file) => path.relative(SOURCE, file).split(path.sep);
const chainOf = (parts) => (parts[0] === "host" && parts.length > 2 ? parts[1] : undefined);
const needsNode = (parts) => parts.includes("disk");

function checkPackage(from, name) {
  const inBrowser = LAYERS.indexOf(from[0]) <= LAST_BROWSER_LAYER && !needsNode(from);
  if (inBrowser && name.startsWith("node:")) return `${from[0]} runs in a browser, so it cannot import ${name}`;
}

function checkFile(from, to) {
  if (to.length === 1 || !LAYERS.includes(to[0])) return `${from[0]} cannot import ${to.join("/")}`;
  if (LAYERS.indexOf(to[0]) > LAYERS.indexOf(from[0])) return `${from[0]} cannot import ${to[0]}, a later layer`;
  if (STRANGERS[from[0]]?.includes(to[0])) return `${from[0]} must know nothing of ${to[0]}`;
  if (needsNode(to) && !needsNode(from) && LAYERS.indexOf(from[0]) <= LAST_BROWSER_LAYER) {
    return `${from[0]} runs in a browser, so it cannot import the disk store`;
  }
  const chain = chainOf(to);
  if (chain === undefined || from.join("/") === "host/index.ts") return;
  const own = from[0] === "host" ? chainOf(from) === chain : from.includes(chain);
  if (!own) return `only host/index.ts and folders named ${chain} may import host/${chain}`;
}

export const layerOrder = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const from = partsOf(context.filename);
    function visit(node) {
      const name = node.source?.value;
      if (typeof name !== "string" || from.length === 1) return;
      const message = name.startsWith(".")
        ? checkFile(from, partsOf(path.resolve(path.dirname(context.filename), name)))
        : checkPackage(from, name);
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
