// A new thread does not inherit the loader of TypeScript. The built package starts worker.js itself.
import { workerData } from "node:worker_threads";
import { register } from "tsx/esm/api";

register();
const { STATUS } = await import("../messages.ts");
await import("../../../entry/worker.ts").catch((error) => {
  Atomics.store(workerData.status, 0, STATUS.dead);
  Atomics.notify(workerData.status, 0);
  throw error;
});
