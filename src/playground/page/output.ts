import type { Receipt } from "../../chain/index.ts";
import { grouped } from "../../common/text.ts";
import { functionName } from "../../decode/index.ts";
import type { Program } from "../../machine/index.ts";
import { briefTree, OUTCOME_TONES, traceLines, type TraceLine } from "../../tools/calls/trace/index.ts";
import type { Demangle } from "../../tools/demangle/index.ts";
import { disassemble } from "../../tools/modules/disasm/index.ts";
import { byId, element, fillSelect } from "./elements.ts";

const TABS = ["trace", "code"] as const;
type Tab = (typeof TABS)[number];

const MOST_LINES = 2000;
const LONGEST_NAME = 200;

/** The right side of the page: call trees, and the code of the latest module. */
export class Output {
  private readonly choice = byId<HTMLSelectElement>("function");
  private tab: Tab = "trace";
  private program: Program | undefined;
  private functions: number[] = [];

  constructor(private readonly demangle: Demangle) {
    for (const tab of TABS) byId(`${tab}-tab`).onclick = () => this.show(tab);
    this.choice.onchange = () => this.list();
  }

  show(tab: Tab): void {
    this.tab = tab;
    for (const each of TABS) byId(`${each}-tab`).setAttribute("aria-selected", String(each === tab));
    byId("trace").hidden = tab !== "trace";
    byId("listing").hidden = tab === "trace";
    void this.list();
  }

  /** Shows the translation of its first export. */
  setProgram(program: Program): void {
    const { module } = program;
    const exported = [...module.exports.values()].flatMap(({ kind, index }) => (kind === "function" ? index : []));
    this.program = program;
    this.functions = [...new Set([...exported, ...module.functions.keys()])].filter(
      (index) => module.functions[index].body,
    );
    const labelOf = (index: number) =>
      `${index}  ${this.demangle(functionName(module, index) ?? "").slice(0, LONGEST_NAME)}`;
    fillSelect(this.choice, this.functions.map(labelOf));
    this.show("code");
  }

  addReceipt(title: string, { outcome, message, gas, energy, trace, chain }: Receipt): void {
    const costs = Object.entries({ gas, energy }).flatMap(([unit, used]) =>
      used === undefined ? [] : element("span", "label", `${grouped(used)} ${unit}`),
    );
    const summary = element(
      "summary",
      "",
      element("span", "name", title),
      element("span", OUTCOME_TONES[outcome], outcome),
      ...costs,
    );
    const entry = element("details", "", summary);
    if (message && outcome !== trace?.outcome) entry.append(element("p", "", message));
    if (trace) entry.append(treeOf(traceLines(briefTree(trace, chain), this.demangle)));
    entry.toggleAttribute("open");
    byId("empty").hidden = true;
    byId("empty").after(entry);
    this.show("trace");
  }

  clear(): void {
    byId("trace").replaceChildren(byId("empty"));
    byId("empty").hidden = false;
  }

  private async list(): Promise<void> {
    const { program, tab, demangle, choice } = this;
    if (!program || tab === "trace") return;
    const index = this.functions[choice.selectedIndex];
    const textOf = async (js: boolean): Promise<string> => {
      const listing =
        index === undefined ? undefined : await disassemble(program, { js, only: String(index), demangle });
      return [...(listing?.functions ?? [])][0]?.text ?? "The module defines no function.";
    };
    const [wasm, js] = [await textOf(false), await textOf(true)];
    if (program !== this.program || index !== this.functions[choice.selectedIndex]) return;
    byId("wasm").textContent = wasm;
    byId("js").textContent = js;
  }
}

function treeOf(lines: readonly TraceLine[]): HTMLElement {
  const rows = lines
    .slice(0, MOST_LINES)
    .map(({ branches, spans }) =>
      element(
        "div",
        "",
        element("span", "label", branches),
        ...spans.map(({ tone, text }) => element("span", tone, text)),
      ),
    );
  if (lines.length > MOST_LINES)
    rows.push(element("div", "label", `and ${grouped(lines.length - MOST_LINES)} more lines`));
  return element("div", "tree", ...rows);
}
