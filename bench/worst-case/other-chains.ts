// The worst time for a unit of gas where no native engine is at hand: large pieces of code, and the search's finds.
import { CODE_GENOMES, describeGenome, shapeOf } from "../../fuzz/cost/genes.ts";
import { moduleOf, paidFor, type Subject, SUBJECTS, type SubjectName } from "../../fuzz/cost/subjects.ts";
import { FINDS } from "./finds.ts";
import { coldAndWarm, type Effort, type Times } from "./timing.ts";

type Row = Times & { readonly name: string };

async function rowsOf(name: SubjectName, effort: Effort): Promise<Row[]> {
  const subject: Subject = SUBJECTS[name];
  const rows: Row[] = [];
  for (const genome of [...(name.startsWith("concordium") ? [] : CODE_GENOMES), ...(FINDS[name] ?? [])]) {
    const call = subject.open(await moduleOf(subject, shapeOf(subject, genome)), { gasLimit: subject.shortGas });
    const [{ cold, warm }, ending] = coldAndWarm(call, effort);
    const gas = Math.max(subject.shortGas, paidFor(ending));
    rows.push({ name: describeGenome(genome), cold: cold / gas, warm: warm / gas });
  }
  return rows;
}

export async function reportOtherChains(effort: Effort): Promise<void> {
  console.log("\nThe worst of large code and of the search's finds, in nanoseconds for each unit of that chain's gas");
  for (const name of Object.keys(SUBJECTS) as SubjectName[]) {
    const rows = await rowsOf(name, effort);
    for (const state of rows.length > 0 ? (["cold", "warm"] as const) : []) {
      const worst = rows.reduce((left, right) => (left[state] >= right[state] ? left : right));
      console.log(`  ${name.padEnd(15)}${state}${worst[state].toFixed(1).padStart(12)}  ${worst.name}`);
    }
  }
}
