// Loaded before a replica, with its fault in the query of this file's URL.
import { BlockMachine } from "../../src/backend/node/index.ts";

const query = new URL(import.meta.url).searchParams;
const { prototype } = BlockMachine;
const { commit, execute } = prototype;

if (query.get("fault") === "die-before-commit") {
  prototype.commit = function () {
    if (this.uncommitted.header.count > 0) process.kill(process.pid, "SIGKILL");
    commit.call(this);
  };
} else {
  prototype.execute = function (list, time) {
    // Only every tenth block is sure to show the state in its hash.
    if ((this.head.height + 1) % 10 !== 0) return execute.call(this, list, time);
    console.error(`miscounting block ${this.head.height + 1}`);
    return execute.call(this, list, time + 1);
  };
}
