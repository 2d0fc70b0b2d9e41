import type { Chain, NameKind } from "../chain/index.ts";
import { quote, suggest } from "../common/text.ts";
import type { StepKind } from "./fields.ts";
import { errorAt, type Scenario, type Step } from "./scenario.ts";

const USES: Partial<Record<StepKind, NameKind>> = { init: "module", call: "instance", view: "instance" };
const MAKES: Partial<Record<StepKind, NameKind>> = {
  deploy: "module",
  init: "instance",
  transaction: "instance",
  import: "instance",
};

/** @throws InputError for a name that neither the chain nor an earlier step defines. */
export function checkNames({ file, steps }: Scenario, chain: Chain): void {
  const defined = { account: new Set<string>(), module: new Set<string>(), instance: new Set<string>() };
  const check = (kind: NameKind, name: string, step: Step, field: string): void => {
    if (defined[kind].has(name) || resolves(chain, kind, name)) return;
    const known = [...chain.world.names.toSuggest(kind), ...defined[kind]];
    const problem = kind === "account" ? "there is no account" : `no earlier step names ${article(kind)}`;
    throw errorAt(file, ["steps", step.index, field], `${problem} ${quote(name)}.${suggest(name, known)}`);
  };
  for (const step of steps) {
    const [used, made, { sender, as }] = [USES[step.kind], MAKES[step.kind], step.options];
    if (used) check(used, step.subject as string, step, step.kind);
    if (sender !== undefined) check("account", sender, step, "sender");
    if (made && as !== undefined) defined[made].add(as);
  }
}

/**
 * An accent may be one character with its letter, or two, and the eye cannot tell. A name keeps the spelling that
 * defines it, since an address follows from that, and its uses are given the same.
 */
export function withDefinedSpellings(steps: readonly Step[], accounts: Scenario["accounts"]): Step[] {
  const defined = new Set([...accounts.map(([name]) => name), ...steps.flatMap(({ options }) => options.as ?? [])]);
  const spellings = new Map([...defined].map((name) => [name.normalize(), name]));
  const spell = (name: string): string => (defined.has(name) ? name : (spellings.get(name.normalize()) ?? name));
  return steps.map((step) => {
    const { kind, subject, options } = step;
    const [used, sender] = [USES[kind] ? spell(subject as string) : subject, options.sender && spell(options.sender)];
    if (used === subject && sender === options.sender) return step;
    return { ...step, subject: used, options: sender === undefined ? options : { ...options, sender } };
  });
}

/** Says why a step cannot run, if the step that was to make its module or instance failed. */
export function missingSubject(chain: Chain, { kind, subject }: Step): string | undefined {
  const used = USES[kind];
  if (!used || resolves(chain, used, subject as string)) return undefined;
  return `there is no ${used} ${quote(subject as string)}, because the step that makes it did not succeed`;
}

function resolves({ world, host }: Chain, kind: NameKind, name: string): boolean {
  if (world.names.find(kind, name) !== undefined) return true;
  return kind === "module" ? /^[0-9a-f]{64}$/i.test(name) : host.parseAddress(kind, name) !== undefined;
}

function article(kind: NameKind): string {
  return kind === "module" ? "a module" : "an instance";
}
