// Concordium's SDK is too large to be a dependency of Tollway, so the slow tests install it here on first use.
import { execSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

const LOCK = "package-lock.json";

/**
 * Imports `@concordium/web-sdk`, one of its entry points such as `@concordium/web-sdk/nodejs`, or a package that it
 * depends on.
 */
export async function loadSdk(specifier = "@concordium/web-sdk") {
  return import(pathToFileURL(requireIn(import.meta.dirname).resolve(specifier)).href);
}

/** Returns a `require` for the packages that a folder of tests locks, and installs them unless that has been done. */
export function requireIn(folder: string): NodeJS.Require {
  if (!isInstalled(folder)) install(folder);
  return createRequire(path.join(folder, LOCK));
}

function isInstalled(folder: string): boolean {
  const stamp = path.join(folder, "node_modules", LOCK);
  return fs.existsSync(stamp) && fs.readFileSync(stamp).equals(fs.readFileSync(path.join(folder, LOCK)));
}

/** Installs beside the final place and then renames, so that test files running at once never see half a package. */
function install(folder: string): void {
  const packages = path.join(folder, "node_modules");
  const cache = path.join(folder, "..", "..", "node_modules", ".cache");
  fs.mkdirSync(cache, { recursive: true });
  const staging = fs.mkdtempSync(path.join(cache, "web-sdk-"));
  try {
    for (const name of ["package.json", LOCK, ".npmrc"]) {
      fs.copyFileSync(path.join(folder, name), path.join(staging, name));
    }
    execSync("npm ci --prefix . --ignore-scripts --no-audit --no-fund", { cwd: staging, stdio: "pipe" });
    fs.copyFileSync(path.join(staging, LOCK), path.join(staging, "node_modules", LOCK));
    if (isInstalled(folder)) return;
    fs.rmSync(packages, { recursive: true, force: true });
    fs.renameSync(path.join(staging, "node_modules"), packages);
  } catch (error) {
    if (!isInstalled(folder)) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}
