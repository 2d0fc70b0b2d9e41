// A new thread does not inherit the loader of TypeScript. The built package starts each program itself.
import { workerData } from "node:worker_threads";
import { register } from "tsx/esm/api";

register();
await import(`../${workerData.program}.ts`);
