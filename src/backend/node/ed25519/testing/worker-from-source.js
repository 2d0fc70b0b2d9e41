// A new thread does not inherit the loader of TypeScript. The built package starts worker.js itself.
import { register } from "tsx/esm/api";

register();
await import("../worker.ts");
