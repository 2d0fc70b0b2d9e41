// Records what a release promises: `npx tsx tests/promises/testing/record.ts CHECKOUT`, with its packages installed.
// What has been recorded is never written again.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { PROMISES } from "./release.ts";
import { filesIn, pack, plain, SAMPLES } from "./samples.ts";
import { commandsOf, documentedRoutes, namesOf, servedOf } from "./surface.ts";

const root = path.resolve(process.argv[2] ?? ".");
const release = path.join(PROMISES, JSON.parse(readFileSync(path.join(root, "package.json"), "utf8")).version);

async function record(name, make) {
  const file = path.join(release, name);
  if (existsSync(file)) return;
  writeFileSync(file, await make());
  console.log(`wrote ${file}`);
}

mkdirSync(release, { recursive: true });
for (const [name, { write, carryOn }] of Object.entries(SAMPLES)) {
  await record(`${name}.gz`, async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "tollway-sample-"));
    try {
      await write(root, folder);
      return pack(filesIn(folder), plain(await carryOn(root, folder)));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}
await record("surface.txt", async () => {
  const lines = [...namesOf(root), ...(await commandsOf(root)), ...(await servedOf(root, documentedRoutes(root)))];
  return `${[...new Set(lines)].join("\n")}\n`;
});
