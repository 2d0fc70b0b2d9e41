import type { Chain, ContractDescription, Receipt, Shape } from "../../../chain/index.ts";
import { fromHex, toHex } from "../../../common/bytes.ts";
import { isJsonObject, stringifyJson, type Json } from "../../../common/json.ts";
import { randomValue, type KnownValues, type Random } from "../../../shapes/index.ts";
import { placeOf, type CallMove, type InitMove, type Move } from "./moves.ts";
import { SeenValues } from "./seen-values.ts";

/** What the moves may involve. */
export interface Scope {
  /** Instances, or entrypoints as `token.mint`. The default is all. */
  readonly targets?: readonly string[];
  readonly senders: readonly string[];
  /** Whether parameters may hold addresses that have no name on the chain. */
  readonly hasStrangers: boolean;
  /** Without guidance, each move is made afresh from the schema alone. */
  readonly isGuided: boolean;
}

type Transaction = InitMove | CallMove;

const AMOUNTS = ["1", "2", "1000", "1000000", "1000000000000"];
const WAITS = [1000, 3_600_000, 86_400_000, 31 * 86_400_000, 366 * 86_400_000];
const RAW_LENGTHS = [0, 0, 0, 1, 2, 4, 8, 9, 16, 32, 33, 64];
const RAW_BYTES = [0, 0, 0, 1, 1, 2, 0x7f, 0x80, 0xff];
const MOST_EXAMPLES = 32;
/** Few accounts meet each other often. */
const MOST_ACCOUNTS = 8;
/** An entrypoint that has succeeded this often and never changed anything is taken for a view, and called less. */
const VIEW_AFTER = 8;

/** Makes random moves for a chain as it stands, and learns from what comes of them. */
export class MoveMaker {
  readonly seen: SeenValues;
  /** By place: moves that succeeded or reached new code. New moves are often changed copies of these. */
  private readonly examples = new Map<string, Transaction[]>();
  private readonly idleSuccesses = new Map<string, number>();
  private readonly contracts = new Map<string, readonly ContractDescription[]>();
  private known: KnownValues = {};
  private entrypoints: { call: string; entry: string; shape: Shape | undefined }[] = [];

  constructor(
    private readonly chain: Chain,
    private readonly random: Random,
    private readonly scope: Scope,
  ) {
    this.seen = new SeenValues(random);
    this.readChain();
  }

  /** All that can be called, as `token.mint`. */
  get places(): string[] {
    return this.entrypoints.map(placeOf);
  }

  /** Call it whenever the chain's instances may have changed. */
  readChain(): void {
    const { scope, seen, chain } = this;
    const { names, repository } = chain.world;
    const named = names.list("account").slice(0, MOST_ACCOUNTS);
    const instances = repository
      .allInstances()
      .map(([address, record]) => ({ name: names.nameOf(address) ?? address, address, record }));
    this.entrypoints = instances
      .flatMap(({ name, record }) => {
        const listed = this.contractsOf(record.module).find(
          (each) => (each.name ?? record.contract) === record.contract,
        );
        const entrypoints = listed?.entrypoints.length ? listed.entrypoints : [{ name: "", parameter: undefined }];
        return entrypoints.map(({ name: entry, parameter }) => ({ call: name, entry, shape: parameter }));
      })
      .filter((each) => !scope.targets || scope.targets.includes(each.call) || scope.targets.includes(placeOf(each)));
    this.known = {
      accounts: [...new Set([...scope.senders, ...named.map(([name]) => name)])],
      contracts: instances.map(({ name }) => name),
      isComplete: !scope.hasStrangers,
      recall: scope.isGuided ? (shape, field) => this.recall(shape, field) : undefined,
    };
    for (const [name, address] of [...named, ...instances.map((each) => [each.name, each.address])]) {
      seen.add([address, ...(chain.host.spellingsOf?.(name) ?? [])]);
    }
  }

  init(module: string, contract: ContractDescription, as: string): InitMove {
    return this.inputsFor({ init: module, contract: contract.name, as }, contract.initParameter);
  }

  /** `run` holds the moves that led to the present state. */
  next(run: readonly Move[]): Move {
    const { random } = this;
    this.seen.setRun(run.map(({ args = null, amount = null }) => ({ args, amount })));
    if (random.oneIn(25)) return { wait: random.pick(WAITS) };
    let chosen = random.pick(this.entrypoints);
    for (let again = 0; again < 3 && (this.idleSuccesses.get(placeOf(chosen)) ?? 0) >= VIEW_AFTER; again++) {
      chosen = random.pick(this.entrypoints);
    }
    return this.inputsFor({ call: chosen.call, entry: chosen.entry }, chosen.shape);
  }

  learn(move: Transaction, receipt: Receipt, { isNew, hasChanged }: { isNew: boolean; hasChanged: boolean }): void {
    if (!this.scope.isGuided) return;
    const place = placeOf(move);
    const hasSucceeded = receipt.outcome === "success";
    if (isNew || (hasSucceeded && hasChanged)) this.keepExample(place, move);
    if (!hasSucceeded) return;
    this.idleSuccesses.set(place, hasChanged ? -Infinity : (this.idleSuccesses.get(place) ?? 0) + 1);
    this.seen.add([hasChanged ? (move.args ?? null) : null, receipt.return ?? null]);
    for (const { value } of receipt.events.slice(0, MOST_EXAMPLES)) this.seen.add(value);
  }

  private keepExample(place: string, move: Transaction): void {
    const examples = this.examples.get(place) ?? [];
    if (examples.length >= MOST_EXAMPLES) examples.splice(this.random.below(examples.length), 1);
    this.examples.set(place, [...examples, move]);
  }

  private contractsOf(module: string): readonly ContractDescription[] {
    if (!this.contracts.has(module)) this.contracts.set(module, this.chain.host.contracts(module));
    return this.contracts.get(module) ?? [];
  }

  /** Small numbers leave room for more. Text that a contract takes is often the name of another's entrypoint, such as a receiver's hook. */
  private recall(shape: Shape, field: string): Json | undefined {
    const small = BigInt(1 + this.random.below(20));
    if (shape.kind === "integer" && small >= shape.min && small <= shape.max && this.random.oneIn(5)) return small;
    const isName = shape.kind === "text" && this.entrypoints.length > 0 && this.random.oneIn(3);
    return isName ? this.random.pick(this.entrypoints).entry : this.seen.recall(shape, field);
  }

  private inputsFor<Aim extends Transaction>(aim: Aim, shape: Shape | undefined): Aim {
    const { random } = this;
    const examples = this.examples.get(placeOf(aim));
    const example =
      examples && !random.oneIn(3) ? random.pick(random.oneIn(2) ? examples.slice(-3) : examples) : undefined;
    const args = shape && (example?.args === undefined ? this.value(shape) : this.changed(example.args, shape, ""));
    return {
      ...aim,
      sender: example && random.oneIn(2) ? example.sender : this.sender(args),
      amount: example && !random.oneIn(6) ? example.amount : random.oneIn(8) ? this.amount() : undefined,
      args,
      argsHex: shape ? undefined : this.rawParameter(example?.argsHex),
    };
  }

  private value(shape: Shape, field?: string): Json {
    return randomValue(shape, this.random, this.known, field);
  }

  /** Makes one part of a value afresh, and now and then leaves it all as it is. */
  private changed(value: Json, shape: Shape, field: string): Json {
    const { random } = this;
    if (random.oneIn(12)) return random.oneIn(2) ? value : this.value(shape, field);
    if (Array.isArray(value) && value.length > 0 && (shape.kind === "list" || shape.kind === "tuple")) {
      const index = random.below(value.length);
      if (shape.kind === "list" && value.length < shape.maxLength && random.oneIn(8)) return [...value, value[index]];
      return value.with(
        index,
        this.changed(value[index], shape.kind === "list" ? shape.item : shape.items[index], field),
      );
    }
    const members =
      shape.kind === "record" ? shape.fields : shape.kind === "variants" && !random.oneIn(4) ? shape.variants : [];
    const member = isJsonObject(value) && random.pick(members.filter(({ name }) => Object.hasOwn(value, name)));
    if (!member) return this.value(shape, field);
    return { ...value, [member.name]: this.changed(value[member.name], member.shape, member.name) };
  }

  /** The first sender is often the only one that a contract lets in, and an account that is named often must be it. */
  private sender(args: Json | undefined): string {
    const { random, scope } = this;
    const text = scope.isGuided && random.oneIn(3) ? stringifyJson(args) : "";
    const named = scope.senders.filter((name) => text.includes(JSON.stringify(name)));
    return named.length > 0 ? random.pick(named) : random.oneIn(2) ? scope.senders[0] : random.pick(scope.senders);
  }

  private amount(): string {
    const coins: Shape = { kind: "integer", name: "coins", min: 0n, max: 10n ** 12n, form: "string" };
    return String(
      (this.random.oneIn(2) ? this.known.recall?.(coins, "amount") : undefined) ?? this.random.pick(AMOUNTS),
    );
  }

  private rawParameter(example: string | undefined): string | undefined {
    const { random } = this;
    const byte = (): number => (random.oneIn(3) ? random.below(256) : random.pick(RAW_BYTES));
    const fresh = Array.from({ length: random.pick(RAW_LENGTHS) }, byte);
    const bytes = [...fromHex(example ?? "")];
    if (bytes.length > 0 && random.oneIn(2)) bytes[random.below(bytes.length)] = byte();
    else bytes.push(...fresh);
    return toHex(Uint8Array.from(bytes)) || undefined;
  }
}
