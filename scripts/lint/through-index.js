// A folder's index.ts is its interface. A subfolder that has its own offers a second one, such as a part that needs Node.
import { existsSync } from "node:fs";
import path from "node:path";
import { importRule, partsOf, SOURCE } from "./imports.js";

export const throughIndex = importRule(({ from, to }) => {
  if (to === undefined || path.basename(to) === "index.ts") return;
  const isInside = (folder) => from.startsWith(folder + path.sep) || !folder.startsWith(SOURCE);
  for (let folder = path.dirname(to); !isInside(folder); folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, "index.ts"))) return `import this through ${partsOf(folder).join("/")}/index.ts`;
  }
});
