import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { createChain } from "../index.ts";
import { PROBES } from "./testing/probe.ts";

const ROOT = path.join(import.meta.dirname, "../../..");
const folder = mkdtempSync(path.join(tmpdir(), "tollway-asc-"));
afterAll(() => rmSync(folder, { recursive: true }));

function compile(cwd, source, bindings) {
  const output = path.join(folder, "out.wasm");
  const flags = ["--config", `${bindings}/asconfig.json`, "--transform", `./${bindings}/transform.js`, "-o", output];
  execFileSync("npx", ["--yes", "--package", "assemblyscript@0.28.20", "asc", source, ...flags], { cwd });
  return new Uint8Array(readFileSync(output));
}

test("the example's source gives its committed binary", () => {
  const built = compile(ROOT, "examples/waves-assemblyscript/guestbook.ts", "assemblyscript/waves");
  expect(built).toEqual(new Uint8Array(readFileSync(path.join(ROOT, "examples/waves-assemblyscript/guestbook.wasm"))));
});

test("the bindings work from an installed package, and all 65 imports link", () => {
  const bindings = "node_modules/tollway/assemblyscript/waves";
  cpSync(path.join(ROOT, "assemblyscript/waves"), path.join(folder, bindings), { recursive: true });
  const calls = PROBES.map(({ module, name, parameters }) => `${module}.${name}(${parameters.map(() => 0)});`);
  writeFileSync(
    path.join(folder, "contract.ts"),
    `import * as w from "tollway/assemblyscript/waves";
    import * as env0 from "tollway/assemblyscript/waves/env0";
    import * as env1 from "tollway/assemblyscript/waves/env1";
    export function _constructor(): void {}
    export function every(): void { ${calls.join("\n")} }
    export function code(value: i32): i32 { return value; }
    export function missing(): i32 { w.getString("none"); w.setInteger("after", 1); return 7; }
    export function keep(n: i64, flag: bool, bytes: Uint8Array, text: string): void {
      w.setInteger("n", n + w.paymentAmount(0));
      w.setBoolean("flag", flag && w.caller().length == 32);
      w.setBinary("bytes", bytes);
      w.setString("text", text);
    }
    export function tour(other: Uint8Array): void {
      const asset = w.issue("Gold", "", 100, 2, true);
      w.reissue(asset, 10, false);
      w.burn(asset, 5);
      w.cancelLease(w.Holder.alias("miner").lease(1));
      new w.Call(other, "keep").integer(w.parseInteger("40")).boolean(true).binary(w.fromBase58("2g")).string("é").payment(2, asset).run();
      const id = w.transactionId();
      const hash = w.sha256(w.keccak256(w.blake2b256(w.fastHash(w.secureHash(id)))));
      w.require(!w.verifySignature(id, hash, hash) && w.blockHeight() == 1 && w.blockTime() == 0, "context");
      w.require(w.hasKey("n", other) && w.getBoolean("flag", other) && w.getString("text", other) == "é", "storage");
      w.setInteger("left", w.Holder.contract().balance(asset));
    }`,
  );
  const chain = createChain({ chain: "waves", accounts: { alice: { aliases: ["miner"] } } });
  const { module, warnings } = chain.deploy(compile(folder, "contract.ts", bindings));
  expect(warnings).toEqual([]);
  const [first, second] = [chain.init(module).address, chain.init(module).address];
  // The node lets a contract lease only what it has.
  chain.setBalance(first, 1);
  const toured = chain.call(first, "tour", { args: [{ type: "binary", value: `ref:${second}` }] });
  expect(toured.message).toBeUndefined();
  const values = (address) => Object.values(chain.host.receiptFields(address).storage).map(({ value }) => value);
  expect([values(first), values(second)]).toEqual([["103"], ["base64:YQ==", true, "42", "é"]]);
  expect(chain.call(first, "missing").code).toBe(110);
  expect(chain.call(first, "code", { args: [{ type: "integer", value: 9 }] }).code).toBe(9);
});
