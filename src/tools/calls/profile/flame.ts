import type { Callable } from "../../../machine/index.ts";
import type { SymbolTable } from "../../../symbols/index.ts";
import type { Demangle } from "../../demangle/index.ts";

export interface Flame {
  /** `chain` is what a host charges outside any import. */
  readonly kind: "root" | "entrypoint" | "function" | "import" | "chain";
  readonly name: string;
  /** With that of its children. */
  readonly gas: number;
  /** Dearest first. */
  readonly children: readonly Flame[];
}

/** Past either, a function's gas is counted as its caller's. */
const DEEPEST = 120;
const MOST_NODES = 200_000;

/** One path of calls, with the gas that was spent at its end. */
export class FlameNode {
  gas = 0;
  private readonly children = new Map<string | number, FlameNode>();

  constructor(
    readonly kind: Flame["kind"] = "root",
    private readonly name = "all",
    private readonly key: string | number = name,
    private readonly depth = 0,
    private readonly size = { nodes: 0 },
  ) {}

  /** Indexes tell functions apart, since all that runs directly below one entrypoint's node is of one module. */
  calling({ index, host, instance }: Callable, symbols: SymbolTable): FlameNode {
    const name = (): string => symbols.nameOf(instance.program, index) || `function ${index}`;
    return this.children.get(index) ?? this.child(host ? "import" : "function", name(), index);
  }

  child(kind: Flame["kind"], name: string, key: string | number = name): FlameNode {
    const known = this.children.get(key);
    if (known || this.depth >= DEEPEST || this.size.nodes >= MOST_NODES) return known ?? this;
    const child = new FlameNode(kind, name, key, this.depth + 1, this.size);
    this.size.nodes++;
    this.children.set(key, child);
    return child;
  }

  /** The child that stands where a node of another tree does. */
  twinOf({ kind, name, key }: FlameNode): FlameNode {
    return this.child(kind, name, key);
  }

  /** Adds another tree's gas to this one's. */
  absorb(other: FlameNode): void {
    this.gas += other.gas;
    for (const child of other.children.values()) this.twinOf(child).absorb(child);
  }

  toFlame(demangle: Demangle): Flame {
    const { kind, name } = this;
    const children = [...this.children.values()].map((child) => child.toFlame(demangle)).filter(({ gas }) => gas > 0);
    const gas = children.reduce((sum, child) => sum + child.gas, this.gas);
    children.sort((left, right) => right.gas - left.gas);
    return { kind, name: kind === "function" ? demangle(name) : name, gas, children };
  }
}
