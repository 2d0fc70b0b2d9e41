// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import path from "node:path";

const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...parameters) {
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, ...parameters], { stdio: "inherit" });
  if (status !== 0) process.exit(1);
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  npm("ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
const sources = readdirSync("src", { recursive: true }).map((name) => path.join("src", name));
if (sources.some((file) => changedAt(file) > changedAt("dist/cli/main.js"))) npm("run", "--silent", "build");
