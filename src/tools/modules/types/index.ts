import type { ChainDefinition, ContractDescription, Shape } from "../../../chain/index.ts";
import { TYPESCRIPT_HELPERS, typeScriptLiteral, typeScriptType, type Direction } from "../../../shapes/index.ts";

const UNDESCRIBED = "Json | undefined";

/** What the classes share. No generated name can be one of these, since each ends in one of a few other words. */
function prelude({ name, isBuiltIn }: ChainDefinition): string {
  return `// Written by \`tollway types\`. Write it again when the contract changes.
import type { ${isBuiltIn ? "createChain" : "Chain"}, Json, Outcome, Receipt } from "tollway";

type LocalChain = ${isBuiltIn ? `ReturnType<typeof createChain<${typeScriptLiteral(name)}>>` : "Chain"};
type Untyped = "args" | "argsHex" | "argsBytes" | "contract";
type InitOptions = Omit<NonNullable<Parameters<LocalChain["init"]>[1]>, Untyped>;
type CallOptions = Omit<NonNullable<Parameters<LocalChain["call"]>[2]>, Untyped>;
type Rest<Options> = Record<never, never> extends Options ? [options?: Options] : [options: Options];
${TYPESCRIPT_HELPERS}
/** For a parameter that nothing describes. */
export type RawParameter = { argsHex?: string; argsBytes?: Uint8Array };
export type Bytes = { argsHex: string } | { argsBytes: Uint8Array };

/** Once \`outcome\` is known, \`return\` has the type of the entrypoint's result, or else that of its error. */
export type TypedReceipt<Returns, Event, Error = ${UNDESCRIBED}> =
  | (Receipt<Returns, Event> & { readonly outcome: "success" })
  | (Receipt<Error | undefined, Event> & { readonly outcome: Exclude<Outcome, "success"> });
`;
}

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
  const names = contracts.map((contract) => freshName(contract.name ?? moduleName, taken));
  const classes = contracts.map((contract, index) => writeContract(names[index], contract, new Aliases(taken)));
  return [prelude(chain), ...classes].join("\n");
}

/** Gives each type a name. One that repeats an earlier type is declared as that one's name. */
class Aliases {
  readonly declarations: string[] = [];
  private readonly byType = new Map<string, string>();

  constructor(private readonly taken: Set<string>) {}

  name(stem: string, role: "Args" | "Result" | "Error", shape: Shape): string {
    const direction: Direction = role === "Args" ? "input" : "output";
    const [name, type] = [freshName(`${stem} ${role}`, this.taken), typeScriptType(shape, direction)];
    const earlier = type.includes("\n") ? this.byType.get(type) : undefined;
    if (!earlier) this.byType.set(type, name);
    this.declarations.push(declaration(name, earlier ?? type));
    return name;
  }
}

function declaration(name: string, type: string): string {
  return `export type ${name} =${type.startsWith("\n") ? "" : " "}${type};\n`;
}

function writeContract(name: string, contract: ContractDescription, aliases: Aliases): string {
  const { initParameter, event } = contract;
  const initArgs = initParameter && aliases.name(`${name} init`, "Args", initParameter);
  const entrypoints = contract.entrypoints.map(({ name: entry, parameter, returns, error }) => {
    const stem = `${name} ${entry}`;
    const args = parameter && aliases.name(stem, "Args", parameter);
    return `  ${typeScriptLiteral(entry)}: {
    args: ${args ?? "never"};
    parameter: ${parameterType(parameter, args)};
    returns: ${returns ? aliases.name(stem, "Result", returns) : UNDESCRIBED};
    error: ${error ? aliases.name(stem, "Error", error) : UNDESCRIBED};
  };
`;
  });
  return `${aliases.declarations.join("\n")}
${declaration(`${name}ContractEvent`, event ? typeScriptType(event, "output") : "Json")}
export interface ${name}Entrypoints {
${entrypoints.join("")}}

${writeClass(name, contract, parameterType(initParameter, initArgs))}`;
}

function writeClass(name: string, contract: ContractDescription, initParameter: string): string {
  const choice = contract.name === undefined ? "" : `, contract: ${typeScriptLiteral(contract.name)}`;
  const [entries, args] = [`Entry extends keyof ${name}Entrypoints & string`, `${name}Entrypoints[Entry]["args"]`];
  return `export class ${name}Contract {
  readonly chain: LocalChain;
  /** The instance's name or address. */
  readonly instance: string;

  constructor(chain: LocalChain, instance: string) {
    this.chain = chain;
    this.instance = instance;
  }

  /** Makes an instance of a deployed module, and throws if that does not succeed. */
  static init(
    chain: LocalChain,
    module: string,
    ...[options]: Rest<InitOptions & (${initParameter})>
  ): ${name}Contract {
    const { outcome, address, message } = chain.init(module, { ...options${choice} });
    if (outcome !== "success" || address === undefined) throw new Error(\`init did not succeed: \${message}\`);
    return new ${name}Contract(chain, address);
  }

${writeMethod("call", name)}

${writeMethod("view", name)}

  /** Gives the bytes of an entrypoint's parameter. */
  encode<${entries}>(entry: Entry, args: ${args}): Uint8Array {
    return this.chain.encode(this.instance, entry, args);
  }

  /** Gives the bytes of one field of an entrypoint's parameter, such as the message of a permit. */
  encodeField<${entries}, Field extends keyof ${args} & string>(
    entry: Entry,
    field: Field,
    value: ${args}[Field],
  ): Uint8Array {
    return this.chain.encode(this.instance, { entry, field }, value);
  }
}
`;
}

function writeMethod(method: "call" | "view", name: string): string {
  const entry = `${name}Entrypoints[Entry]`;
  return `  ${method}<Entry extends keyof ${name}Entrypoints & string>(
    entry: Entry,
    ...[options]: Rest<CallOptions & ${entry}["parameter"]>
  ): TypedReceipt<${entry}["returns"], ${name}ContractEvent, ${entry}["error"]> {
    return this.chain.${method}(this.instance, entry, options) as never;
  }`;
}

function parameterType(shape: Shape | undefined, args: string | undefined): string {
  return shape ? `{ args${mayBeLeftOut(shape) ? "?" : ""}: ${args} } | Bytes` : "RawParameter";
}

function mayBeLeftOut(shape: Shape): boolean {
  if (shape.kind === "tuple") return shape.items.length === 0;
  if (shape.kind === "record") return shape.fields.every(({ optional }) => optional);
  if (shape.kind === "constant") return shape.value === null;
  return shape.kind === "any";
}

/** `piggy-bank` gives `PiggyBank`. */
export function typeName(text: string): string {
  const words = text.match(/[a-z\d]+/gi) ?? [];
  return words
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("")
    .replace(/^(?![A-Z])/, "Unnamed");
}

function freshName(text: string, taken: Set<string>): string {
  const base = typeName(text);
  let name = base;
  for (let number = 2; taken.has(name); number++) name = base + number;
  taken.add(name);
  return name;
}
