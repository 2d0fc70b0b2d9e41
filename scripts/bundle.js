// Joins the source into few files, since Node spends longer on finding and linking a small file than on running it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import path from "node:path";
import { build } from "rolldown";
import { detachLatePart, LATE, latePart } from "./late-part.js";

const ROOT = path.join(import.meta.dirname, "..");
const source = (name) => (name.startsWith("\0") ? name : path.join(ROOT, "src", name));
const manifest = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));

const ENTRY_POINTS = {
  "chunks/late-entry": LATE.entry,
  index: "index.ts",
  node: "node.ts",
  host: "host.ts",
  vitest: "vitest.ts",
  "vitest-plugin": "vitest-plugin.ts",
  "vitest-setup": "vitest-setup.ts",
  postgres: "postgres.ts",
  "postgres-worker": "entry/postgres-worker.ts",
  "cli/main": "cli/main.ts",
  worker: "entry/worker.ts",
  "query-worker": "entry/query-worker.ts",
  "signature-worker": "entry/signature-worker.ts",
};

/** Each of these files is one chunk, with all that it imports and that no earlier one has. The rest loads on demand. */
const CHUNKS = {
  common: ["common/errors.ts", "common/text.ts"],
  core: [
    "host/index.ts",
    "own-chain/index.ts",
    "runtime/index.ts",
    "tools/calls/trace/index.ts",
    "tools/modules/disasm/index.ts",
    "tools/calls/fuzz/index.ts",
  ],
  late: [LATE.part],
  postgres: ["backend/postgres/index.ts"],
  backend: ["entry/backend.ts", "entry/servers.ts"],
  servers: ["backend/local-node/index.ts", "host/concordium/node/index.ts", "host/waves/node/index.ts"],
};

/** What a user's install brings stays outside. A development dependency that the source imports is copied in. */
const INSTALLED = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});
const isInstalled = (name) => INSTALLED.some((each) => name === each || name.startsWith(`${each}/`));
const isNodes = (name) => name.startsWith("node:") || builtinModules.includes(name);

export async function bundlePackage(dir) {
  const groups = Object.entries(CHUNKS).map(([name, files]) => ({
    name,
    test: (id) => files.map(source).includes(id),
  }));
  const { output } = await build({
    input: Object.fromEntries(Object.entries(ENTRY_POINTS).map(([name, file]) => [name, source(file)])),
    external: (name) => isNodes(name) || isInstalled(name),
    platform: "neutral",
    resolve: { mainFields: ["module", "main"] },
    preserveEntrySignatures: "allow-extension",
    plugins: [latePart],
    experimental: { attachDebugInfo: "none" },
    output: {
      dir,
      sourcemap: true,
      // One character outside ASCII makes V8 decode and scan a whole file at two bytes a character.
      charset: "ascii",
      comments: { legal: true, annotation: true, jsdoc: false },
      chunkFileNames: "chunks/[name].js",
      minifyInternalExports: false,
      codeSplitting: { groups },
    },
  });
  detachLatePart(
    dir,
    output.filter(({ type }) => type === "chunk"),
  );
  writeFileSync(path.join(dir, "THIRD-PARTY-LICENSES.txt"), licencesOf(output.flatMap((file) => file.moduleIds ?? [])));
}

/** Joins the playground's scripts, so that the package serves them with no bundler of its own. */
export async function bundlePlayground(dir) {
  await build({
    input: source("playground/page/main.ts"),
    // The assembler for Wasm text asks for these only under Node.
    external: isNodes,
    platform: "browser",
    output: { dir, minify: true },
  });
}

function licencesOf(modules) {
  const folders = new Set(modules.flatMap((id) => /^.*node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/.exec(id) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${readFileSync(path.join(folder, licence), "utf8").trim()}\n`;
  });
  return ["These packages are copied into Tollway's files.\n", ...texts].join("\n---\n\n");
}
