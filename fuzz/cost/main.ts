import { Command, Option } from "commander";
import { Random } from "../random.ts";
import { search, type Goal } from "./search.ts";
import { SUBJECTS, type SubjectName } from "./subjects.ts";

const NAMES = Object.keys(SUBJECTS);
const UNITS: Record<Goal, string> = { time: "ns", memory: "bytes of heap" };

const { seed, seconds, only, goals } = new Command("npm run fuzz:cost --")
  .description("Searches for the most time and memory for a unit of gas. Keep finds in bench/worst-case/finds.ts.")
  .option("--seed <number>", "where the search starts", Number, 1)
  .option("--seconds <count>", "for all searches together", Number, 160)
  .addOption(new Option("--only <names...>", "what to search on").choices(NAMES).default(NAMES, "all"))
  .addOption(new Option("--goals <names...>").choices(Object.keys(UNITS)).default(Object.keys(UNITS), "both"))
  .parse()
  .opts<{ seed: number; seconds: number; only: SubjectName[]; goals: Goal[] }>();

for (const name of only) {
  for (const goal of goals) {
    const share = seconds / only.length / goals.length;
    const [finds, tried] = await search(SUBJECTS[name], goal, new Random(seed, name, goal), share);
    console.log(`${name}: the most ${UNITS[goal]} for a unit of gas, of ${tried} programs`);
    for (const { cost, genome } of finds.slice(0, 2)) console.log(cost.toFixed(2).padStart(12), JSON.stringify(genome));
  }
}
