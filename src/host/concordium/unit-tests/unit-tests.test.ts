import { expect, test } from "vitest";
import { toHex } from "../../../common/bytes.ts";
import { engineNamed } from "../../../engines/index.ts";
import { assemble } from "../../../files/index.ts";
import { UnitTests } from "./index.ts";
import { SmallRng } from "./small-rng.ts";

const IMPORTS = {
  report_error: "(param i32 i32 i32 i32 i32 i32)",
  debug_print: "(param i32 i32 i32 i32 i32 i32)",
  get_random: "(param i32 i32)",
  set_slot_time: "(param i64)",
  get_slot_time: "(result i64)",
  set_receive_sender: "(param i32)",
  get_receive_sender: "(param i32)",
  set_receive_entrypoint: "(param i32)",
  get_receive_entrypoint_size: "(result i32)",
  set_parameter: "(param i32 i32 i32)",
  get_parameter_size: "(param i32) (result i32)",
  get_parameter_section: "(param i32 i32 i32 i32) (result i32)",
  log_event: "(param i32 i32) (result i32)",
  get_event: "(param i32 i32) (result i32)",
  state_create_entry: "(param i32 i32) (result i64)",
  state_lookup_entry: "(param i32 i32) (result i64)",
  verify_ecdsa_secp256k1_signature: "(param i32 i32 i32) (result i32)",
  invoke: "(param i32 i32 i32) (result i64)",
};

const call = (name, ...words) => `(call $${name} ${words.map((word) => `(i32.const ${word})`).join(" ")})`;
const claim = (type, value, wanted) => `(if (${type}.ne ${value} (${type}.const ${wanted})) (then unreachable))`;

async function load(body) {
  const imports = Object.entries(IMPORTS).map(
    ([name, type]) => `(import "concordium" "${name}" (func $${name} ${type}))`,
  );
  const tests = new UnitTests(
    await assemble(`(module ${imports.join("")} (memory 1) (data (i32.const 0) "oopslib.rs\\03\\00get\\01")
      (func $dive (param i32) (if (local.get 0) (then (call $dive (i32.sub (local.get 0) (i32.const 1))))))
      (func (export "concordium_test it") ${body}))`),
  );
  return () => tests.run("it", { engine: engineNamed("both"), seed: 42n, gasLimit: 1_000_000 });
}

test("random bytes are those of Rust's SmallRng", () => {
  // Printed by rand 0.8.8, from SmallRng::seed_from_u64(42) and fill_bytes.
  const expected = ["adbe9f9442bacb28", "e50ce3", "a180b5706225aa4bfdec43a170", "939e9e1f88750d8a9a5caa26"];
  const random = new SmallRng(42n);
  expect(expected.map((hex) => toHex(random.bytes(hex.length / 2)))).toEqual(expected);
});

test("a failure has its message and place, after what was printed", async () => {
  const run = await load(call("debug_print", 0, 2, 4, 6, 3, 1) + call("report_error", 0, 4, 4, 6, 12, 5));
  expect(run()).toMatchObject({ passed: false, message: "oops", place: "lib.rs:12:5", output: ["lib.rs:3:1: oo"] });
});

test.each(
  Object.entries({
    "a number that is set": `(call $set_slot_time (i64.const -2))` + claim("i64", call("get_slot_time"), -2),
    "a contract as sender, in 17 bytes":
      call("set_receive_sender", 15) +
      call("get_receive_sender", 65519) +
      claim("i32", "(i32.load8_u (i32.const 65519))", 1),
    "an entrypoint": call("set_receive_entrypoint", 10) + claim("i32", call("get_receive_entrypoint_size"), 3),
    "a parameter at any index":
      claim("i32", call("get_parameter_size", 0), -1) +
      call("set_parameter", 9, 0, 4) +
      claim("i32", call("get_parameter_section", 9, 100, 3, 1), 3),
    "an event, clipped at the end of memory":
      claim("i32", call("log_event", 0, 513), -1) +
      claim("i32", call("log_event", 0, 4), 1) +
      claim("i32", call("get_event", 0, 65534), 2) +
      claim("i32", call("get_event", 1, 0), -1),
    "an empty state and fresh memory":
      claim("i64", call("state_lookup_entry", 0, 4), -1) +
      claim("i32", "(i32.load (i32.const 200))", 0) +
      `(drop ${call("state_create_entry", 0, 4)}) (i32.store (i32.const 200) (i32.const 1))` +
      claim("i64", call("state_lookup_entry", 0, 4), 1),
    "the seed afresh": call("get_random", 100, 8) + claim("i64", "(i64.load (i32.const 100))", "0x28cbba42949fbead"),
    "calls deeper than the chain allows": call("dive", 5000),
  }),
)("a test has %s, each time", async (_name, body) => {
  const run = await load(body);
  expect([run().message, run().passed]).toEqual([undefined, true]);
});

test.each([
  [`(drop ${call("get_slot_time")})`, "slot_time, and has not set it"],
  [call("set_parameter", 0, 0, 4) + `(drop ${call("get_parameter_section", 0, 100, 4, 1)})`, "past the parameter's 4"],
  [`(drop ${call("verify_ecdsa_secp256k1_signature", 0, 0, 0)})`, "cannot be parsed"],
  [`(drop ${call("invoke", 0, 0, 0)})`, `no host function "concordium.invoke"`],
  ["(loop (br 0))", "did not end"],
  ["unreachable", "unreachable"],
])("%s fails a test", async (body, message) => {
  expect((await load(body))()).toMatchObject({ passed: false, message: expect.stringContaining(message) });
});
