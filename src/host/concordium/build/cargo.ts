import { readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../../common/errors.ts";
import { printable } from "../../../common/text.ts";
import { compilerFailure, runTool, type ToolRun } from "../../../tools/modules/build/index.ts";

const INSTALL = "A contract in Rust needs Cargo. Install Rust 1.85 or later from https://rustup.rs";
const LACKS_TARGET =
  /target may not be installed|can't find crate for `(core|std)`|could not find specification for target/i;
/** concordium-std moved to a target of its own in this version. */
const FIRST_WITHOUT_STD = 11;
/** The module is linked once, with DWARF, and Tollway strips it. So the two files have the very same code. */
const SETTINGS = {
  CARGO_PROFILE_RELEASE_DEBUG: "true",
  CARGO_PROFILE_RELEASE_STRIP: "none",
  CARGO_TERM_COLOR: "never",
};

export interface Crate {
  readonly manifest: string;
  /** Cargo's name for the package. */
  readonly id: string;
  readonly target: string;
}

interface Metadata {
  readonly packages: readonly { id: string; name: string; version: string }[];
  readonly resolve: { root: string | null; nodes: readonly { id: string; dependencies: readonly string[] }[] };
}

/** Finds the target that the crate's version of concordium-std needs. Cargo downloads the dependencies meanwhile. */
export function readCrate(file: string): Crate {
  const manifest = realpathSync(file);
  const run = cargo(manifest, ["metadata", "--format-version", "1", "--filter-platform", "wasm32-unknown-unknown"]);
  if (!run.succeeded) throw compilerFailure(run);
  const { packages, resolve } = JSON.parse(run.output) as Metadata;
  const own = resolve.nodes.find(({ id }) => id === resolve.root);
  if (!own) throw new InputError(printable(`${file} is that of a workspace. Give the folder of one contract`));
  const sdk = packages.find(({ id, name }) => name === "concordium-std" && own.dependencies.includes(id));
  if (!sdk) {
    const others = "Rust contracts for Waves and Ontology need their chains' own tools";
    throw new InputError(printable(`${file} does not depend on concordium-std. ${others}`));
  }
  const target = parseInt(sdk.version) >= FIRST_WITHOUT_STD ? "wasm32v1-none" : "wasm32-unknown-unknown";
  return { manifest, id: own.id, target };
}

export function compile({ manifest, id, target }: Crate, flags: readonly string[]): Uint8Array {
  const words = ["build", "--quiet", "--release", "--target", target, "--message-format=json-render-diagnostics"];
  const run = cargo(manifest, [...words, ...flags]);
  if (!run.succeeded) {
    if (!LACKS_TARGET.test(run.errors)) throw compilerFailure(run);
    const version = target === "wasm32v1-none" ? "on Rust 1.85 or later" : "or move to concordium-std 11";
    throw new InputError(`Rust lacks the target ${target}. Run \`rustup target add ${target}\`, ${version}`);
  }
  const messages = run.output.split("\n").filter((line) => line.startsWith("{"));
  const module = messages
    .map((line) => JSON.parse(line) as { package_id?: string; filenames?: string[] })
    .flatMap((message) => (message.package_id === id && message.filenames) || [])
    .find((name) => name.endsWith(".wasm"));
  if (module === undefined) throw new InputError('Cargo made no Wasm. Put crate-type = ["cdylib"] under [lib]');
  return readFileSync(module);
}

/** Cargo runs in the crate's folder, where it finds the crate's own settings and toolchain. */
function cargo(manifest: string, [command, ...words]: readonly string[]): ToolRun {
  const options = { install: INSTALL, folder: path.dirname(manifest), env: SETTINGS };
  return runTool("cargo", [command, "--manifest-path", manifest, ...words], options);
}
