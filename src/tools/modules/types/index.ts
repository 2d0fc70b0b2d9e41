import type { ChainDefinition, ContractDescription, Shape } from "../../../chain/index.ts";
import { typeScriptLiteral, typeScriptType } from "../../../shapes/index.ts";

/** What the classes share. Generated names end in `Contract` or `Entrypoints`, and none of these does. */
const prelude = ({
  name,
  isBuiltIn,
}: ChainDefinition): string => `// Written by \`tollway types\`. Write it again when the contract changes.
import type { ${isBuiltIn ? "createChain" : "Chain"}, Outcome, Receipt } from "tollway";

type LocalChain = ${isBuiltIn ? `ReturnType<typeof createChain<${typeScriptLiteral(name)}>>` : "Chain"};
type Untyped = "args" | "argsHex" | "argsBytes" | "contract";
type InitOptions = Omit<NonNullable<Parameters<LocalChain["init"]>[1]>, Untyped>;
type CallOptions = Omit<NonNullable<Parameters<LocalChain["call"]>[2]>, Untyped>;
/** For a parameter that nothing describes. */
export type RawParameter = { argsHex?: string; argsBytes?: Uint8Array };
type Rest<Options> = Partial<Options> extends Options ? [options?: Options] : [options: Options];

/** \`return\` has the entrypoint's type once \`outcome\` is known to be "success". */
export type TypedReceipt<Returns, Event> = Omit<Receipt, "outcome" | "return" | "events"> & {
  readonly events: { readonly address: string; readonly hex: string; readonly value?: Event }[];
} & (
    | { readonly outcome: "success"; readonly return: Returns }
    | { readonly outcome: Exclude<Outcome, "success">; readonly return: unknown }
  );
`;

/**
 * A TypeScript module with a class for each contract, which takes only its entrypoints and their arguments.
 * `moduleName` names a contract that has no name of its own.
 */
export function writeTypes(
  chain: ChainDefinition,
  contracts: readonly ContractDescription[],
  moduleName: string,
): string {
  const taken = new Set<string>();
  const classes = contracts.map((contract) => writeContract(freshName(contract.name ?? moduleName, taken), contract));
  return [prelude(chain), ...classes].join("\n");
}

function writeContract(name: string, contract: ContractDescription): string {
  const entrypoints = contract.entrypoints.map(({ name: entry, parameter, returns }) => {
    return `  ${typeScriptLiteral(entry)}: { parameter: ${parameterType(parameter)}; returns: ${outputType(returns)} };\n`;
  });
  const choice = contract.name === undefined ? "" : `, contract: ${typeScriptLiteral(contract.name)}`;
  return `export interface ${name}Entrypoints {
${entrypoints.join("")}}

export type ${name}ContractEvent = ${outputType(contract.event)};

export class ${name}Contract {
  readonly chain: LocalChain;
  /** The instance's name or address. */
  readonly instance: string;

  constructor(chain: LocalChain, instance: string) {
    this.chain = chain;
    this.instance = instance;
  }

  /** Makes an instance of a deployed module, and throws if that does not succeed. */
  static init(chain: LocalChain, module: string, ...[options]: Rest<InitOptions & ${parameterType(contract.initParameter)}>): ${name}Contract {
    const { outcome, address, message } = chain.init(module, { ...options${choice} });
    if (outcome !== "success" || address === undefined) throw new Error(\`init did not succeed: \${message}\`);
    return new ${name}Contract(chain, address);
  }

${writeMethod("call", name)}

${writeMethod("view", name)}
}
`;
}

function writeMethod(method: "call" | "view", name: string): string {
  const entry = `${name}Entrypoints[Entry]`;
  return `  ${method}<Entry extends keyof ${name}Entrypoints & string>(
    entry: Entry,
    ...[options]: Rest<CallOptions & ${entry}["parameter"]>
  ): TypedReceipt<${entry}["returns"], ${name}ContractEvent> {
    return this.chain.${method}(this.instance, entry, options) as never;
  }`;
}

function parameterType(shape: Shape | undefined): string {
  if (!shape) return "RawParameter";
  return `{ args${mayBeLeftOut(shape) ? "?" : ""}: ${typeScriptType(shape, "input")} }`;
}

function outputType(shape: Shape | undefined): string {
  return shape ? typeScriptType(shape, "output") : "unknown";
}

function mayBeLeftOut(shape: Shape): boolean {
  if (shape.kind === "tuple") return shape.items.length === 0;
  if (shape.kind === "record") return shape.fields.every(({ optional }) => optional);
  if (shape.kind === "constant") return shape.value === null;
  return shape.kind === "any";
}

/** `piggy-bank` gives `PiggyBank`. */
function freshName(text: string, taken: Set<string>): string {
  const words = text.match(/[a-z\d]+/gi) ?? [];
  const base = words
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("")
    .replace(/^(?![A-Z])/, "Unnamed");
  let name = base;
  for (let number = 2; taken.has(name); number++) name = base + number;
  taken.add(name);
  return name;
}
