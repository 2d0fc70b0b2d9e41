// Loaded before a replica, with its fault and the built package in the query of this file's URL.
const query = new URL(import.meta.url).searchParams;
const { prototype } = (await import(`${query.get("dist")}/backend/node/machine.js`)).BlockMachine;
const { commit, execute } = prototype;

if (query.get("fault") === "die-before-commit") {
  prototype.commit = function () {
    if (this.uncommitted.header.count > 0) process.kill(process.pid, "SIGKILL");
    commit.call(this);
  };
} else {
  prototype.execute = function (list, time) {
    console.error(`miscounting block ${this.head.height + 1}`);
    return execute.call(this, list, time + 1);
  };
}
