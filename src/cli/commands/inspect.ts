import type { Command } from "commander";
import { within } from "../../common/errors.ts";
import { stringifyJson, type Json } from "../../common/json.ts";
import { printable } from "../../common/text.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { paint, print } from "../../terminal/output.ts";
import { grouped } from "../../terminal/receipt-text.ts";
import { loadDemangler } from "../../tools/demangle/local/index.ts";
import { inspectModule, type ContractSummary, type Inspection, type Part } from "../../tools/modules/inspect/index.ts";
import { readCandidate, takeModule, type ModuleOptions } from "../module-input.ts";

type Paragraph = readonly [title: string, lines: readonly string[]];

export function define(command: Command): void {
  takeModule(command).option("--json", "print one JSON object").action(inspect);
  addExamples(command, "tollway inspect examples/token/token.wasm.v1");
}

async function inspect(file: string, options: ModuleOptions): Promise<void> {
  const [candidate, demangle] = [await readCandidate(file, options), await loadDemangler()];
  const inspection = within(file, () => inspectModule(candidate, demangle));
  if (options.json) return printJson(inspection);
  const texts = paragraphsOf(file, inspection)
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [paint("bold", printable(title)), ...lines.map((line) => `  ${printable(line)}`)]);
  await print(texts.map((lines) => lines.join("\n")).join("\n\n"));
}

function paragraphsOf(file: string, inspection: Inspection): Paragraph[] {
  const { bytes, contracts, imports, exports, sections, functionCount, largestFunctions } = inspection;
  const share = ({ name, bytes: size }: Part): string =>
    `${grouped(size).padStart(10)} ${((100 * size) / bytes).toFixed(1).padStart(5)}%  ${name}`;
  return [
    [file, factsOf(inspection)],
    ["Warnings", inspection.warnings ?? []],
    ...contracts.map((contract): Paragraph => [`Contract ${contract.name ?? ""}`.trim(), contractLines(contract)]),
    ["Imports", imports.map(({ module, name, kind, type }) => `${module}.${name}  ${type ?? kind}`)],
    ["Exports", exports.map(({ name, kind, type }) => `${name}  ${type ?? kind}`)],
    ["Bytes by section", sections.map(share)],
    [
      `Largest of ${grouped(functionCount)} functions`,
      largestFunctions.map((part) => share({ ...part, name: `function ${part.index} ${part.name}`.trim() })),
    ],
  ];
}

function factsOf({ chain = "none", refusal, hash, bytes, deployCost }: Inspection): string[] {
  const { energy, fee = "0" } = deployCost ?? {};
  const cost = `${energy === undefined ? "" : `energy ${grouped(BigInt(energy))}, `}fee ${grouped(BigInt(fee))}`;
  const facts = {
    chain,
    refused: refusal && `${refusal}. See \`tollway check\``,
    hash,
    size: `${grouped(bytes)} bytes`,
    deploy: deployCost && cost,
  };
  return Object.entries(facts).flatMap(([label, text]) => (text ? `${label.padEnd(8)} ${text}` : []));
}

function contractLines({ init, entrypoints, event }: ContractSummary): string[] {
  const template = (label: string, value: Json | undefined): string[] =>
    value === undefined ? [] : [`${label} ${stringifyJson(value)}`];
  return [
    ...template("init args", init),
    ...entrypoints.flatMap(({ name, parameter, returns }) => [
      `entry ${name || '""'}`,
      ...template("    args   ", parameter),
      ...template("    returns", returns),
    ]),
    ...template("event", event),
  ];
}
