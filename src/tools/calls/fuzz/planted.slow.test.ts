// Plants bugs in copies of the example token, and has fuzzChain find each through one rule.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { BrokenInvariant, createChain, fuzzChain } from "../../../index.ts";

const ROOT = path.join(import.meta.dirname, "../../../..");
const TOKEN = path.join(ROOT, "examples/token");
const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"), "tollway-planted");
const HOLDERS = ["alice", "bob", "carol"];
const SEED = Number(process.env.TOLLWAY_SEED ?? 1);

const TRANSFER = "host.state_mut().transfer(from, to.address(), amount)?;";
const DEBIT = "self.debit(from, amount)?;";
const MINT = "self.credit(owner, amount);";
const MARK = "Address::Account(AccountAddress([7; 32]))";

/** Each is a list of a file, text in it, and what takes that text's place. */
const BUGS = {
  "an operator that takes a whole balance is paid twice": [
    [
      "lib.rs",
      TRANSFER,
      `let is_all = from != sender && host.state().balance(from) == amount; ${TRANSFER}
       if is_all { host.state_mut().credit(to.address(), amount.0); }`,
    ],
    ["state.rs", "fn credit", "pub fn credit"],
  ],
  "removing an operator that has been paid wipes the balance": [
    ["state.rs", DEBIT, `${DEBIT} if from != to { self.operators.insert((${MARK}, to)); }`],
    [
      "state.rs",
      "self.operators.remove(&(owner, operator))",
      `self.operators.remove(&(owner, operator)) && self.is_operator(${MARK}, operator) && self.balances.remove_and_get(&owner).is_some()`,
    ],
  ],
  "a transfer to one's operator overwrites what it held": [
    ["state.rs", DEBIT, `${DEBIT} if from != to && self.is_operator(from, to) { self.balances.remove(&to); }`],
  ],
  "a holder who has spent all is minted to twice": [
    ["state.rs", DEBIT, `${DEBIT} if self.balance(from).0 == 0 { self.operators.insert((${MARK}, from)); }`],
    ["state.rs", MINT, `${MINT} if self.is_operator(${MARK}, owner) { ${MINT} }`],
  ],
  "after a transfer of exactly 31,337, minting forgets the supply": [
    ["state.rs", DEBIT, `${DEBIT} if amount == 31337 { self.operators.insert((${MARK}, ${MARK})); }`],
    ["state.rs", MINT, `${MINT} if self.is_operator(${MARK}, ${MARK}) { self.supply -= amount; }`],
  ],
};

function built(edits) {
  const read = (name) => readFileSync(path.join(TOKEN, name), "utf8");
  const sources = { "lib.rs": read("src/lib.rs"), "state.rs": read("src/state.rs") };
  for (const [file, text, replacement] of edits) {
    expect(sources[file]).toContain(text);
    sources[file] = sources[file].replace(text, replacement);
  }
  const hash = createHash("sha256")
    .update(JSON.stringify([sources, read("Cargo.toml")]))
    .digest("hex");
  const module = path.join(CACHE, `${hash}.wasm.v1`);
  if (existsSync(module)) return readFileSync(module);
  const crate = mkdtempSync(path.join(tmpdir(), "tollway-planted-"));
  cpSync(TOKEN, crate, { recursive: true });
  for (const [file, text] of Object.entries(sources)) writeFileSync(path.join(crate, "src", file), text);
  mkdirSync(CACHE, { recursive: true });
  execFileSync(path.join(ROOT, "scripts/build-rust-contract"), ["concordium", crate, `${module}.new`], {
    stdio: "pipe",
  });
  renameSync(`${module}.new`, module);
  rmSync(crate, { recursive: true });
  return readFileSync(module);
}

function withToken(code) {
  const chain = createChain({
    chain: "concordium",
    accounts: Object.fromEntries(HOLDERS.map((name) => [name, 10n ** 15n])),
  });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "token", args: { url: "u", hash: { None: [] } } });
  const addresses = [...HOLDERS.map((name) => ({ Account: [name] })), { Contract: ["token"] }];
  const argsBytes = chain.encode(
    "token",
    "balanceOf",
    addresses.map((address) => ({ token_id: "", address })),
  );
  const invariant = () => {
    const sum = chain
      .view("token", "balanceOf", { argsBytes })
      .return.reduce((total, each) => total + BigInt(each), 0n);
    return sum === BigInt(chain.view("token", "totalSupply").return);
  };
  return { chain, invariant };
}

test.each(Object.keys(BUGS))("it finds that %s", (bug) => {
  const { chain, invariant } = withToken(built(BUGS[bug]));
  const started = process.cpuUsage();
  let found;
  try {
    fuzzChain(chain, { invariant, calls: 60_000, seed: SEED });
  } catch (error) {
    found = error;
  }
  expect(found).toBeInstanceOf(BrokenInvariant);
  console.log(`${(process.cpuUsage(started).user / 1e6).toFixed(1)} s of CPU: ${found.message}`);
  expect(found.steps.length).toBeGreaterThanOrEqual(3);
  expect(found.steps.length).toBeLessThanOrEqual(5);
  expect(invariant()).toBe(true);
  new Function("chain", found.replay)(chain);
  expect(invariant()).toBe(false);
});

test("it finds nothing in the token as it is", () => {
  const { chain, invariant } = withToken(readFileSync(path.join(TOKEN, "token.wasm.v1")));
  expect(fuzzChain(chain, { invariant, calls: 3000 }).outcomes["token.transfer"].success).toBeGreaterThan(100);
});
