// A project that has the package as it is built, and contracts that are compiled with DWARF.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { bundlePackage } from "../../../scripts/bundle.js";

const ROOT = path.join(import.meta.dirname, "../../..");
const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"), "tollway-symbols");

export async function makeProject() {
  const top = mkdtempSync(path.join(tmpdir(), "tollway-coverage-"));
  const file = (name) => path.join(top, "my project", name);
  symlinkSync(path.join(ROOT, "node_modules"), path.join(top, "node_modules"));
  await bundlePackage(file("node_modules/tollway/dist"));
  cpSync(path.join(ROOT, "package.json"), file("node_modules/tollway/package.json"));
  writeFileSync(file("package.json"), '{ "type": "module" }');
  const run = (command, words, more = {}) => {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|CI$|GITHUB_ACTIONS)/.test(name));
    const env = { ...Object.fromEntries(inherited), ...more };
    const { status, stdout, stderr, error } = spawnSync(command, words, { cwd: file(""), env, encoding: "utf8" });
    if (error) throw error;
    return { status, output: stripVTControlCharacters(stdout + stderr) };
  };
  return {
    top,
    file,
    run,
    read: (name) => readFileSync(file(name), "utf8"),
    write: (name, contents) => writeFileSync(file(name), contents),
    tollway: (...words) => run("node", [file("node_modules/tollway/dist/cli/main.js"), ...words]),
    vitest: (words, env) => run("node", [path.join(ROOT, "node_modules/vitest/vitest.mjs"), "run", ...words], env),
  };
}

/** Copies the example token to `folder`, with `text` of src/state.rs replaced, and builds it there. */
export function buildToken(folder, text, replacement) {
  cpSync(path.join(ROOT, "examples/token"), folder, { recursive: true });
  const read = (name) => readFileSync(path.resolve(folder, name), "utf8");
  writeFileSync(path.join(folder, "src/state.rs"), read("src/state.rs").replace(text, replacement));
  const script = path.join(ROOT, "scripts/build-rust-contract");
  const inputs = ["src/state.rs", "src/lib.rs", "Cargo.toml", script].map(read);
  const built = path.join(CACHE, createHash("sha256").update(JSON.stringify(inputs)).digest("hex"));
  if (!existsSync(built)) {
    const env = { ...process.env, CARGO_PROFILE_RELEASE_DEBUG: "1" };
    execFileSync(script, ["concordium", folder, `${built}.new/token.wasm.v1`], { env, stdio: "pipe" });
    renameSync(`${built}.new`, built);
  }
  cpSync(built, folder, { recursive: true });
}

/** Makes `name`.wasm and `name`.wasm.debug.wasm. It links by itself, since clang would run any wasm-opt that it finds. */
export function buildC(folder, name, source, flags) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, `${name}.c`), source);
  const run = (command, ...words) => execFileSync(command, words, { cwd: folder, stdio: "pipe" });
  run("clang", "--target=wasm32", "-mcpu=mvp", "-fno-builtin", ...flags, "-c", `${name}.c`);
  const linking = ["--no-entry", "--export=invoke", "--allow-undefined", "-z", "stack-size=4096", `${name}.o`];
  run("wasm-ld", ...linking, "-o", `${name}.wasm.debug.wasm`);
  run("wasm-ld", ...linking, "--strip-all", "-o", `${name}.wasm`);
}

/** Returns the number of the first line that has some text. */
export function lineOf(source, text) {
  const index = source.split("\n").findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`no line has ${text}`);
  return index + 1;
}

/** Returns a function that tells how often the line with some text ran, by a tracefile and the source that it names. */
export function runsIn(lcov, ending) {
  const record = lcov.split("end_of_record").find((each) => each.includes(`${ending}\n`));
  const source = readFileSync(/^SF:(.*)$/m.exec(record)[1], "utf8");
  return (text) => Number(new RegExp(`^DA:${lineOf(source, text)},(\\d+)$`, "m").exec(record)?.[1]);
}

/** The example counter, with a method that traps in a helper. */
export const COUNTER = readFileSync(path.join(ROOT, "examples/ontology-counter/counter.c"), "utf8")
  .replace("char *invoke(", "static int share(int total, int ways) {\n  return total / ways;\n}\n\n$&")
  .replace(
    '  if (strcmp(method, "reset")',
    '  if (strcmp(method, "split") == 0)\n    return JsonMashalResult(share(12, *load() - 3), "int");\n$&',
  );
