// Concordium's SDK is too large to be a dependency of Tollway, so the slow tests install it here on first use.
import { execSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

const FOLDER = import.meta.dirname;
const PACKAGES = path.join(FOLDER, "node_modules");
const LOCK = "package-lock.json";

/**
 * Imports `@concordium/web-sdk`, one of its entry points such as `@concordium/web-sdk/nodejs`, or a package that it
 * depends on.
 */
export async function loadSdk(specifier = "@concordium/web-sdk") {
  if (!isInstalled()) install();
  return import(pathToFileURL(createRequire(import.meta.url).resolve(specifier)).href);
}

function isInstalled(): boolean {
  const stamp = path.join(PACKAGES, LOCK);
  return fs.existsSync(stamp) && fs.readFileSync(stamp).equals(fs.readFileSync(path.join(FOLDER, LOCK)));
}

/** Installs beside the final place and then renames, so that test files running at once never see half a package. */
function install(): void {
  const cache = path.join(FOLDER, "..", "..", "node_modules", ".cache");
  fs.mkdirSync(cache, { recursive: true });
  const staging = fs.mkdtempSync(path.join(cache, "web-sdk-"));
  try {
    for (const name of ["package.json", LOCK, ".npmrc"]) {
      fs.copyFileSync(path.join(FOLDER, name), path.join(staging, name));
    }
    execSync("npm ci --prefix . --ignore-scripts --no-audit --no-fund", { cwd: staging, stdio: "pipe" });
    fs.copyFileSync(path.join(staging, LOCK), path.join(staging, "node_modules", LOCK));
    if (isInstalled()) return;
    fs.rmSync(PACKAGES, { recursive: true, force: true });
    fs.renameSync(path.join(staging, "node_modules"), PACKAGES);
  } catch (error) {
    if (!isInstalled()) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}
