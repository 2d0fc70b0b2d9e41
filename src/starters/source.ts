import { readFileSync } from "node:fs";
import path from "node:path";

/** Where a new project gets Tollway from: wherever the copy in this folder came from, as npm writes a dependency. */
export function sourceOf(folder: string): string {
  const modules = path.dirname(path.resolve(folder));
  if (path.basename(modules) !== "node_modules") return `file:${path.resolve(folder)}`;
  const resolved = recordedSource(modules, path.basename(folder));
  if (resolved.startsWith("git+")) return resolved;
  if (resolved.startsWith("file:")) return `file:${path.resolve(modules, "..", resolved.slice("file:".length))}`;
  return `^${JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")).version}`;
}

/** Empty where npm has left no record, as after another package manager's install. */
function recordedSource(modules: string, name: string): string {
  try {
    const { packages } = JSON.parse(readFileSync(path.join(modules, ".package-lock.json"), "utf8"));
    return String(packages[`node_modules/${name}`].resolved ?? "");
  } catch {
    return "";
  }
}
