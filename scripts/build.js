// Compiles src/ into a fresh dist/.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundlePackage, bundlePlayground } from "./bundle.js";

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
rmSync("dist", { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [compiler, "-p", "tsconfig.build.json"], { stdio: "inherit" });
if (status !== 0) process.exit(1);
await bundlePlayground("dist/playground");
await bundlePackage("dist");
chmodSync("dist/cli/main.js", 0o755);
