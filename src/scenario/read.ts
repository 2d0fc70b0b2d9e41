import type { ChainDefinition } from "../chain/index.ts";
import { InputError, within } from "../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../common/json.ts";
import { checkNames, hexOption, limitOf, optionError, wholeNumber } from "../common/options.ts";
import { grouped, nearestName, printable, quote, suggest } from "../common/text.ts";
import { dataFromFile, isBinaryModule, decodeText, JsonFile, moduleFromFile } from "../files/index.ts";
import type { JsonPath, ReadFile } from "../files/index.ts";
import { scenarioFields, STEP_KINDS, type Field, type Fields, type ScenarioFields, type StepKind } from "./fields.ts";
import { withDefinedSpellings } from "./names.ts";
import { errorAt, placed, type Scenario, type Step } from "./scenario.ts";

const MOST_STEPS = 2_000_000;

const isText = (value: Json): boolean => typeof value === "string";
const PATH = { fits: isText, wanted: "a path, in quotes" };
const FORMS: Partial<Record<Field["type"], { fits(value: Json): boolean; wanted: string }>> = {
  text: { fits: isText, wanted: "text, in quotes" },
  hex: { fits: isText, wanted: "hex, in quotes" },
  boolean: { fits: (value) => typeof value === "boolean", wanted: "true or false" },
  object: { fits: isJsonObject, wanted: "an object, in { }" },
  list: { fits: Array.isArray, wanted: "a list, in [ ]" },
  module: PATH,
  file: PATH,
  "text-file": PATH,
};

const LOADERS: Partial<Record<Field["type"], (name: string, bytes: Uint8Array) => unknown>> = {
  module: moduleFromFile,
  file: (_name, bytes) => dataFromFile(bytes),
  "text-file": (name, bytes) => within(name, () => decodeText(bytes)),
};

/** Finds the chain that a scenario names. A `ChainCatalog` is one. */
export interface ChainFinder {
  readonly names: readonly string[];
  named(written: string): ChainDefinition | Promise<ChainDefinition>;
}

/**
 * Checks a scenario, and loads the files that it names. `name` is for messages.
 * @throws InputError with the line and column.
 */
export async function readScenario(
  name: string,
  bytes: Uint8Array,
  readFile: ReadFile,
  chains: ChainFinder,
): Promise<Scenario> {
  if (isBinaryModule(bytes)) {
    const advice = "A scenario is a JSON file that deploys it. `tollway inspect` shows what the module offers";
    throw new InputError(`${printable(name)} is a Wasm module, and not a scenario. ${advice}`);
  }
  return new ScenarioReader(new JsonFile(name, bytes), readFile).read(chains);
}

class ScenarioReader {
  /** By type and path, so that a module which many steps deploy is assembled once. */
  private readonly loaded = new Map<string, unknown>();

  constructor(
    private readonly file: JsonFile,
    private readonly readFile: ReadFile,
  ) {}

  async read(chains: ChainFinder): Promise<Scenario> {
    const { file } = this;
    const top = this.object(file.value, [], "a scenario");
    const chainName = this.required(top, "chain", ` Give one of ${chains.names.join(", ")}`);
    const definition = await this.chain(chains, String(chainName).trim());
    const fields = scenarioFields(definition);
    const values = await this.values(top, [], fields.file, `a ${definition.name} scenario`);
    const { $schema, about, chain, accounts = {}, steps, ...settings } = values;
    this.required(top, "steps", "");
    const named = await this.accounts(accounts as JsonObject, fields.account);
    return {
      file,
      definition,
      settings,
      accounts: named,
      steps: withDefinedSpellings(await this.steps(steps as Json[], fields.steps), named),
    };
  }

  private async chain(chains: ChainFinder, written: string): Promise<ChainDefinition> {
    try {
      return await chains.named(written);
    } catch (error) {
      throw placed(this.file, ["chain"], error);
    }
  }

  private async accounts(written: JsonObject, fields: Fields): Promise<Scenario["accounts"]> {
    const accounts: [string, object][] = [];
    for (const name of this.inWrittenOrder(Object.keys(written))) {
      const path = ["accounts", name];
      const account = this.object(written[name], path, `account ${quote(name)}`);
      accounts.push([name, await this.values(account, path, fields, "an account")]);
    }
    return accounts;
  }

  /** An object lists keys that are numbers first, and the first account is the default sender. */
  private inWrittenOrder(names: string[]): string[] {
    return /^\d+$/.test(names[0]) ? this.file.keysOf(["accounts"]) : names;
  }

  private async steps(written: Json[], fields: ScenarioFields["steps"]): Promise<Step[]> {
    if (written.length > MOST_STEPS) {
      const advice = "Use repeat, or split it and carry on with --db";
      throw new InputError(
        `${printable(this.file.name)}: it has more than the limit of ${grouped(MOST_STEPS)} steps. ${advice}`,
      );
    }
    const steps: Step[] = [];
    for (const [index, value] of written.entries()) {
      const path = ["steps", index];
      const step = this.object(value, path, "a step");
      const kind = this.kindOf(step, path, fields);
      const values = await this.values(step, path, fields[kind], `a ${quote(kind)} step`);
      const { [kind]: subject, entry = "", note, repeat = 1, expect, ...options } = values;
      if (Number(repeat) === 0) throw errorAt(this.file, [...path, "repeat"], "repeat must be 1 or more");
      if (options.args !== undefined && options.argsHex !== undefined) {
        throw errorAt(this.file, [...path, "argsHex"], "the parameter is given twice. Keep args or argsHex");
      }
      steps.push({
        index,
        kind,
        subject: kind === "transaction" ? (subject as JsonObject) : String(step[kind]),
        code: kind === "deploy" || kind === "import" ? (subject as Uint8Array) : undefined,
        entry: entry as string,
        options,
        repeat: limitOf(repeat, "repeat"),
        note: typeof note === "string" ? note : undefined,
        expect: expect as JsonObject | undefined,
      });
    }
    return steps;
  }

  private kindOf(step: JsonObject, path: JsonPath, fields: ScenarioFields["steps"]): StepKind {
    const [kind, other] = STEP_KINDS.filter((each) => (step[each] ?? null) !== null);
    if (other) throw errorAt(this.file, [...path, other], `it has both "${kind}" and "${other}". Make it two steps`);
    if (kind) return kind;
    const stray = Object.keys(step).find((key) => STEP_KINDS.every((each) => !Object.hasOwn(fields[each], key)));
    if (stray === undefined) throw errorAt(this.file, path, `a step needs one of ${STEP_KINDS.join(", ")}`);
    throw errorAt(this.file, [...path, stray], `${quote(stray)} is not a kind of step.${suggest(stray, STEP_KINDS)}`);
  }

  /** A field that is null counts as left out, unless any JSON is a value of it. */
  private async values(object: JsonObject, path: JsonPath, fields: Fields, owner: string) {
    const [values, known] = [{} as Record<string, unknown>, Object.keys(fields)];
    for (const [key, value] of Object.entries(object)) {
      try {
        checkNames({ [key]: value }, known, (name) => `${name} is not a field of ${owner}`);
        const { type } = fields[key];
        if (value === null && type !== "json") continue;
        checkValue(key, type, value);
        values[key] = LOADERS[type] ? await this.load(type, value as string) : value;
      } catch (error) {
        throw placed(this.file, [...path, key], error);
      }
    }
    return values;
  }

  private async load(type: Field["type"], written: string): Promise<unknown> {
    if (/\p{Cc}/u.test(written)) {
      throw new InputError(`the path ${quote(written)} has an escape in it. Write each backslash twice, or use "/"`);
    }
    const path = written.replaceAll("\\", "/");
    const key = `${type} ${path}`;
    if (!this.loaded.has(key)) this.loaded.set(key, await LOADERS[type]?.(path, await this.readFile(path)));
    return this.loaded.get(key);
  }

  private object(value: Json, path: JsonPath, what: string): JsonObject {
    if (isJsonObject(value)) return value;
    throw errorAt(this.file, path, `${what} must be an object, in { }`);
  }

  private required(top: JsonObject, key: string, advice: string): Json {
    if ((top[key] ?? null) !== null) return top[key];
    const mistyped = Object.keys(top).find((each) => nearestName(each, [key]));
    if (mistyped === undefined) throw this.file.error([], `the scenario has no "${key}".${advice}`);
    throw this.file.error([mistyped], `the scenario has no "${key}".${suggest(mistyped, [key])}`);
  }
}

function checkValue(key: string, type: Field["type"], value: Json): void {
  const form = FORMS[type];
  if (form && !form.fits(value)) throw optionError(key, `${key} must be ${form.wanted}`);
  if (type === "whole") wholeNumber(value, key);
  if (type === "hex") hexOption(value, key);
}
