// Contracts that make the host keep as much as they can within their chain's default limit.
import { statement, SUBJECTS } from "../../../fuzz/cost/subjects.ts";

const HANDLE = "(local.get $handle)";
const FIRST = "(i64.const 0)";
const COUNT = "(local.set $n (i32.add (local.get $n) (i32.const 1)))";
/** Writes another key at address 0. These keys are spread evenly, so each makes about one and a half nodes. */
const NEXT_KEY = `${COUNT} (i32.store (i32.const 0) (i32.mul (local.get $n) (i32.const 2654435761)))`;
/** An ending that has a message is at a limit of Tollway's own. */
const OUT_OF_GAS = { outcome: "out-of-gas" };
const TOO_MANY_NODES = { outcome: "out-of-gas", message: /limit of 1500000 new nodes/ };
const TOO_MUCH_KEPT = { outcome: "trapped", message: /limit of 256 MiB/ };

/** A step is text, or the name and operands of an import. */
function hoard(subject, setUp, steps, ending, { turns = 0, parts } = {}) {
  const text = (list) =>
    list.map((step) => (typeof step === "string" ? step : statement(SUBJECTS[subject], ...step))).join(" ");
  const again = turns === 0 ? "(br 0)" : `(br_if 0 (i32.lt_u (local.get $n) (i32.const ${turns})))`;
  return { subject, shape: { parts, body: `${text(setUp)} (loop ${text(steps)} ${again})` }, ending };
}

const create = (length) => ["state_create_entry", 0, length];
const iterate = (length) => ["state_iterate_prefix", 0, length];
const write = (handle) => ["state_entry_write", handle, 0, 1, 0];

function onTrie(subject) {
  const isNumbered = subject === "concordium-p5";
  const churned = isNumbered ? TOO_MANY_NODES : OUT_OF_GAS;
  const shapes = {
    iterators: [[create(1)], [iterate(0)], OUT_OF_GAS],
    "iterators over a long key": [[create(30_000)], [iterate(0)], OUT_OF_GAS],
    "iterators that have moved": [[create(0)], [iterate(0), ["state_iterator_next", HANDLE]], OUT_OF_GAS],
    "entry handles": [[create(0)], [["state_lookup_entry", 0, 0]], OUT_OF_GAS],
    "entries with values": [[], [NEXT_KEY, create(4), write(HANDLE)], TOO_MANY_NODES],
    "deleted entries": [[], [create(0), write(HANDLE), ["state_delete_entry", 0, 0]], churned],
    locks: [[], [NEXT_KEY, create(64), iterate(64)], OUT_OF_GAS],
  };
  return Object.entries(shapes).map(([title, parts]) => [`${subject}: ${title}`, hoard(subject, ...parts)]);
}

export const HOARDS = {
  ...Object.fromEntries([...onTrie("concordium"), ...onTrie("concordium-p5")]),
  "concordium: empty events": hoard("concordium", [], [["log_event", 0, 0]], OUT_OF_GAS),
  "concordium: short events": hoard("concordium", [], [["log_event", 0, 1]], OUT_OF_GAS),
  "concordium: a long return value": hoard(
    "concordium",
    [],
    [["write_output", 0, 1000, "(i32.mul (local.get $n) (i32.const 1000))"], COUNT],
    OUT_OF_GAS,
  ),
  "concordium: writes to two large values in turn": hoard(
    "concordium",
    [create(1), create(2), ["state_entry_resize", FIRST, 1_000_000]],
    [write(FIRST), write(HANDLE), COUNT],
    { outcome: "success" },
    { turns: 1_000_000 },
  ),
  "concordium-v0: actions": hoard("concordium-v0", [], [["simple_transfer", 0, FIRST]], OUT_OF_GAS),
  "waves: writes": hoard("waves", [], [["set_storage_int", 0, 1, FIRST]], OUT_OF_GAS, {
    parts: `(data (i32.const 0) "k")`,
  }),
  "ontology: debug lines": hoard("ontology", [], [["ontio_debug", 0, 4000]], OUT_OF_GAS),
  "ontology: events": hoard("ontology", [], [["ontio_notify", 0, 1]], {
    outcome: "trapped",
    message: /limit of 67108864 bytes/,
  }),
  "ontology: writes": hoard("ontology", [], [NEXT_KEY, ["ontio_storage_write", 0, 4, 0, 4]], OUT_OF_GAS),
  "govm: objects": hoard("govm", [], [["call_host_get_buffer", 4, 0, 0, 0]], OUT_OF_GAS),
  "govm: printed lines": hoard("govm", [], [["fd_write", 1, 0, 1, 8]], OUT_OF_GAS, {
    parts: `(data (i32.const 0) "\\10\\00\\00\\00\\00\\20\\00\\00") (data (i32.const 16) "${"a\\n".repeat(4096)}")`,
  }),
  "own-chain: events": hoard("own-chain", [], [["emit", 0, 1, 0, 0]], TOO_MUCH_KEPT),
  "own-chain: writes": hoard("own-chain", [], [NEXT_KEY, ["set", 0, 4, 0, 4]], TOO_MUCH_KEPT),
  "own-chain: printed lines": hoard("own-chain", [], [["print", 0, 1000, 0, 0]], OUT_OF_GAS),
  "plain: writes": hoard("plain", [], [NEXT_KEY, ["set", 0, 4, 0, 4]], TOO_MUCH_KEPT),
};
