// Has other JavaScript runtimes play every recorded scenario with the built package: npm run test:runtimes [NAME...]
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "..");
const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"), "tollway-runtimes");
const VECTORS = path.join(ROOT, "spec-tests/vectors");
const PLATFORM = `${process.platform}-${process.arch}`;

/** Each is taken from the package that holds its program, so that no install script has to run. */
const RUNTIMES: Record<string, { source: string; version: string; program: string; flags?: string[] }> = {
  "node-22": { source: `node-${PLATFORM}`, version: "22", program: "bin/node" },
  "node-24": { source: `node-${PLATFORM}`, version: "24", program: "bin/node" },
  bun: { source: `@oven/bun-${PLATFORM.replace("arm64", "aarch64")}`, version: "1", program: "bin/bun" },
  deno: {
    source: `@deno/${PLATFORM}${process.platform === "linux" ? "-glibc" : ""}`,
    version: "2",
    program: "deno",
    flags: ["run", "--allow-read", "--allow-env", "--allow-sys"],
  },
};

function install(name: string): string {
  const { source, version, program } = RUNTIMES[name];
  const folder = path.join(CACHE, name);
  const file = path.join(folder, "node_modules", source, program);
  if (existsSync(file)) return file;
  mkdirSync(folder, { recursive: true });
  execFileSync("npm", [
    "install",
    "--prefix",
    folder,
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    `${source}@${version}`,
  ]);
  return file;
}

/** Those of govm's `go` folder need a build, and are deeper down. */
const scenarios = readdirSync(VECTORS).flatMap((chain) =>
  readdirSync(path.join(VECTORS, chain))
    .filter((file) => file.endsWith(".json") && !file.endsWith(".abi.json"))
    .map((file) => path.join(VECTORS, chain, file)),
);

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES)) {
  if (!(name in RUNTIMES))
    throw new Error(`there is no runtime ${name}. Give one of ${Object.keys(RUNTIMES).join(", ")}`);
  const program = install(name);
  const failed = scenarios.filter((scenario) => {
    const words = [...(RUNTIMES[name].flags ?? []), path.join(ROOT, "dist/cli/main.js"), "run", scenario, "--json"];
    const { status, stderr } = spawnSync(program, words, { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
    if (status !== 0) console.error(`${name}, ${path.relative(ROOT, scenario)}: ${stderr}`);
    return status !== 0;
  });
  console.log(`${name}: ${scenarios.length - failed.length} of ${scenarios.length} scenarios go as recorded`);
  if (failed.length > 0) process.exitCode = 1;
}
