// The process of one side. It says when it is ready, and answers each message with a sample.
import type { Workload } from "./side.ts";
import { WORKLOADS } from "./workloads/index.ts";

const [name, index, options] = process.argv.slice(2);
const workload = WORKLOADS.find((each) => each.name === name) as Workload;
const sample = await workload.sides(JSON.parse(options))[Number(index)].prepare();
process.on("message", () => process.send?.({ sample: sample() }));
process.send?.({});
