// One run of a workload. Each side gets a fresh process, as the native peers do: sides that share one also share a heap
// and V8's assumptions, and slow each other down.
import { fork, type ChildProcess } from "node:child_process";
import path from "node:path";
import { SIDES, type Answer, type Sample, type Workload, type WorkloadOptions } from "./side.ts";
import { inTurn } from "./spread.ts";

/** One round's microseconds by side, or null for a side that is missing. */
export type Timings = Record<string, number | null>;

const SIDE_PROCESS = path.join(import.meta.dirname, "side-process.js");

/** The sides take short turns, and must give the same answers. */
export async function measure(workload: Workload, options: WorkloadOptions, rounds: number): Promise<Timings[]> {
  const listed = workload.sides(options).map(({ name }, index) => ({ name, index, execPath: process.execPath }));
  const sides = listed.filter(({ name }) => options.sides?.includes(name) ?? true);
  if (options.otherNode && sides.length > 0)
    sides.push({ ...sides[0], name: SIDES.otherNode, execPath: options.otherNode });
  const children = new Map<string, ChildProcess>();
  const agreed: Record<string, string> = {};
  const runs: Timings[] = [];
  try {
    for (const { name, index, execPath } of sides) {
      const child = fork(SIDE_PROCESS, [workload.name, String(index), JSON.stringify(options)], { execPath });
      children.set(name, child);
      await replyOf(child);
    }
    while (runs.length < Math.min(rounds, workload.mostRounds ?? rounds)) {
      const timings: Timings = {};
      for (const [name, child] of inTurn([...children], runs.length)) {
        child.send({});
        const { sample } = await replyOf(child);
        if (sample) checkAnswer(`${workload.name}: ${name}`, sample.answer, agreed);
        timings[name] = sample?.microseconds ?? null;
      }
      runs.push(timings);
    }
  } finally {
    for (const child of children.values()) if (child.connected) child.disconnect();
  }
  return runs;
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
