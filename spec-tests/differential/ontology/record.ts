// Has Ontology's node answer each step of the scenarios that the command line names, and writes the answers into them.
import { readFileSync } from "node:fs";
import { parseJson } from "../../../src/common/json.ts";
import { record, type Recording } from "./oracle.ts";

for (const file of process.argv.slice(2)) {
  const outcomes = await record(file, parseJson(readFileSync(file, "utf8")) as unknown as Recording);
  console.log(`${file}: ${outcomes.length} steps`);
}
