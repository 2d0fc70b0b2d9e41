// No file may load itself by way of others. `import type` loads nothing, so two types may refer to each other.
import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { importRule, partsOf } from "./imports.js";

const LOADING = /^(?:import|export) (?!type )(?:[^;"]*from )?"(\.[^"]+)"|\bimport\("(\.[^"]+)"\)/gm;
const known = new Map();

function filesLoadedBy(file) {
  if (!existsSync(file)) return [];
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const names = [...readFileSync(file, "utf8").matchAll(LOADING)].map(([, declared, dynamic]) => declared ?? dynamic);
    known.set(file, { mtimeMs, files: names.map((name) => path.resolve(path.dirname(file), name)) });
  }
  return known.get(file).files;
}

/** The shortest chain of imports from one file to another, if there is one. */
function route(start, goal) {
  const routes = new Map([[start, [start]]]);
  for (const [file, taken] of routes) {
    if (file === goal) return taken;
    for (const next of filesLoadedBy(file)) if (!routes.has(next)) routes.set(next, [...taken, next]);
  }
}

export const noCircles = importRule(({ from, to, node }) => {
  if (to === undefined || (node.importKind ?? node.exportKind) === "type") return;
  const circle = route(to, from)?.map((file) => partsOf(file).join("/"));
  return circle && `this closes a circle of imports: ${circle.join(", ")}`;
});
