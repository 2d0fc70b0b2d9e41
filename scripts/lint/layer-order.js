// Holds the layers of docs/architecture.md in order.
import { importRule, isEntryPoint, partsOf } from "./imports.js";

const ENGINE_LAYERS = ["decode", "meter", "machine", "codegen", "interpret", "engines"];
const LAYERS = [
  ...["common", ...ENGINE_LAYERS, "symbols", "state", "chain", "runtime", "own-chain", "shapes", "files", "scenario"],
  ...["backend", "tools", "starters", "terminal", "host", "entry", "playground", "cli"],
];
const STRANGERS = { interpret: ["codegen"], state: ENGINE_LAYERS };

/** Only these files, and those in a folder of one of these names, may need Node. */
const NODE_FILES = [
  "node.ts",
  "postgres.ts",
  "vitest.ts",
  "vitest-plugin.ts",
  "vitest-setup.ts",
  "playground/server.ts",
];
const NODE_FOLDERS = "backend starters terminal entry cli disk local node commands build unit-tests".split(" ");

const needsNode = (parts) => NODE_FILES.includes(parts.join("/")) || parts.some((part) => NODE_FOLDERS.includes(part));
const chainOf = (parts) => (parts[0] === "host" && parts.length > 2 ? parts[1] : undefined);

function checkFile(from, to) {
  if (needsNode(to) && !needsNode(from)) return `${from.join("/")} runs in a browser, and ${to.join("/")} needs Node`;
  if (from.length === 1) return;
  if (to.length === 1 || !LAYERS.includes(to[0])) return `${from[0]} cannot import ${to.join("/")}`;
  if (LAYERS.indexOf(to[0]) > LAYERS.indexOf(from[0])) return `${from[0]} cannot import ${to[0]}, a later layer`;
  if (STRANGERS[from[0]]?.includes(to[0])) return `${from[0]} must know nothing of ${to[0]}`;
  if (isEntryPoint(from) || chainOf(from) === undefined || to[0] !== "host" || chainOf(from) === chainOf(to)) return;
  return `a chain knows no other, so host/${chainOf(from)} cannot import ${to.join("/")}`;
}

export const layerOrder = importRule(({ from, to, name }) => {
  const parts = partsOf(from);
  if (to !== undefined) return checkFile(parts, partsOf(to));
  if (name.startsWith("node:") && !needsNode(parts))
    return `${parts[0]} runs in a browser, so it cannot import ${name}`;
});
