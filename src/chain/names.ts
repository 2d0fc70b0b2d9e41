import { InputError } from "../common/errors.ts";
import { quote, suggest } from "../common/text.ts";
import type { State, Table, TableDefinition } from "../state/index.ts";
import type { Result } from "./transaction.ts";

export type NameKind = "account" | "module" | "instance";

export interface Binding {
  /** An address, or a module's hash. */
  readonly id: string;
  /** How many names of its kind came before it. */
  readonly order: number;
}

export const NAMES: TableDefinition<Binding> = { name: "names" };
const NAME_COUNTS: TableDefinition<number> = { name: "name-counts" };
const FIRST_NAMED: TableDefinition<string> = { name: "first-named" };
export const LATEST_NAMES: TableDefinition<string> = { name: "latest-names" };
const MOST_FAILURES = 100;
const MOST_TO_SUGGEST = 500;

/** The names that a user has given to accounts, modules and instances. */
export class Names {
  /** Why the latest transactions that were to give a name did not. Only messages use it, so it is not stored. */
  private readonly failures = new Map<string, string>();

  constructor(private readonly state: State) {}

  find(kind: NameKind, name: string): string | undefined {
    return this.table(kind).get(name)?.id;
  }

  /** An account's address, or else an instance's. */
  findAddress(name: string): string | undefined {
    return this.find("account", name) ?? this.find("instance", name);
  }

  /** The latest name of an account or instance, unless that has since moved. */
  nameOf(address: string): string | undefined {
    const name = this.state.table(LATEST_NAMES).get(address);
    return name !== undefined && [this.find("account", name), this.find("instance", name)].includes(address)
      ? name
      : undefined;
  }

  first(kind: NameKind): string | undefined {
    return this.state.table(FIRST_NAMED).get(kind);
  }

  /** Names with their ids, in the order they were first given. */
  list(kind: NameKind): [string, string][] {
    const entries = this.table(kind).entries();
    return entries.sort(([, left], [, right]) => left.order - right.order).map(([name, { id }]) => [name, id]);
  }

  /** A name that is in use moves to the new id. */
  bind(kind: NameKind, name: string, id: string): void {
    const counts = this.state.table(NAME_COUNTS);
    const count = counts.get(kind) ?? 0;
    const order = this.table(kind).get(name)?.order ?? count;
    this.table(kind).set(name, { id, order });
    if (kind !== "module") this.state.table(LATEST_NAMES).set(id, name);
    if (order === count) counts.set(kind, count + 1);
    if (order === 0) this.state.table(FIRST_NAMED).set(kind, id);
  }

  noteFailure(kind: NameKind, name: string, { outcome, message }: Result): void {
    if (this.failures.size >= MOST_FAILURES) this.failures.clear();
    const what = kind === "module" ? "deploy" : "init";
    this.failures.set(`${kind} ${name}`, `, since its ${what} ended as ${outcome}: ${message}`);
  }

  /** The names to compare with a mistyped one. There are none where that would make an error slow. */
  toSuggest(kind: NameKind): string[] {
    const count = this.state.table(NAME_COUNTS).get(kind) ?? 0;
    return count > MOST_TO_SUGGEST ? [] : this.list(kind).map(([name]) => name);
  }

  unknown(kind: NameKind, name: string): InputError {
    const cause = this.failures.get(`${kind} ${String(name)}`);
    if (cause) return new InputError(`there is no ${kind} ${quote(name)}${cause}`, { code: "unknown-name" });
    const known = this.toSuggest(kind);
    return new InputError(`there is no ${kind} ${quote(String(name))}.${suggest(String(name), known)}`, {
      code: "unknown-name",
    });
  }

  private table(kind: NameKind): Table<Binding> {
    return this.state.table(NAMES, kind);
  }
}
