// One run of a workload. Each side gets a fresh process, as the native peers do: sides that share one also share a heap
// and V8's assumptions, and slow each other down.
import { fork, type ChildProcess } from "node:child_process";
import path from "node:path";
import { median, SIDES, type Answer, type Sample, type Workload, type WorkloadOptions } from "./side.ts";

/** Microseconds by side, or null for a side that is missing. */
export type Timings = Record<string, number | null>;

const ROUNDS = 3;
const SIDE_PROCESS = path.join(import.meta.dirname, "side-process.js");

/** The sides take turns, and must give the same answers. */
export async function measure(workload: Workload, options: WorkloadOptions): Promise<Timings> {
  const listed = workload.sides(options).map(({ name }, index) => ({ name, index, execPath: process.execPath }));
  if (options.otherNode && listed.length > 0)
    listed.push({ ...listed[0], name: SIDES.otherNode, execPath: options.otherNode });
  const sides = listed.map((side) => ({ ...side, samples: [] as number[] }));
  const children: ChildProcess[] = [];
  const agreed: Record<string, string> = {};
  try {
    for (const { index, execPath } of sides) {
      children.push(fork(SIDE_PROCESS, [workload.name, String(index), JSON.stringify(options)], { execPath }));
      await replyOf(children[children.length - 1]);
    }
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, { name, samples }] of sides.entries()) {
        children[index].send({});
        const { sample } = await replyOf(children[index]);
        if (!sample) continue;
        checkAnswer(`${workload.name}: ${name}`, sample.answer, agreed);
        samples.push(sample.microseconds);
      }
    }
  } finally {
    for (const child of children) if (child.connected) child.disconnect();
  }
  return Object.fromEntries(sides.map(({ name, samples }) => [name, samples.length > 0 ? median(samples) : null]));
}

function replyOf(child: ChildProcess): Promise<{ sample?: Sample }> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error("the process of a side has ended"));
    child.once("exit", fail).once("message", (reply: { sample?: Sample }) => {
      child.off("exit", fail);
      resolve(reply);
    });
  });
}

function checkAnswer(side: string, answer: Answer, agreed: Record<string, string>): void {
  for (const [field, value] of Object.entries(answer)) {
    if (value === undefined || (agreed[field] ??= value) === value) continue;
    throw new Error(`${side} gives ${value} for ${field}, and another side ${agreed[field]}`);
  }
}
