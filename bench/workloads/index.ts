import type { Workload } from "../side.ts";
import { COREMARK } from "./coremark.ts";
import { COUNTERS } from "./counters.ts";
import { FIRST_CALL, FIRST_TRANSFER } from "./first-call.ts";
import { KERNELS, PLAIN_LOOP } from "./kernels.ts";
import { NESTED_CALL, TRANSFERS } from "./token.ts";

export { COREMARK, COUNTERS, FIRST_CALL, KERNELS, NESTED_CALL, TRANSFERS };

export const WORKLOADS: readonly Workload[] = [
  ...TRANSFERS,
  NESTED_CALL,
  ...KERNELS,
  PLAIN_LOOP,
  COREMARK,
  FIRST_CALL,
  FIRST_TRANSFER,
  ...COUNTERS,
];
