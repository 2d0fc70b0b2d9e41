// Lists what a checkout of Tollway offers to programs, one promise a line.
import { readFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import ts from "typescript";
import { callGrpc, load } from "./release.ts";

const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
const UNIMPLEMENTED = "12";
/** A method that is served refuses this at once, where an empty request would start a stream. */
const NO_MESSAGE = "ff";

/** A chain's own options and receipt fields show only where the generic types are given its name. */
const OWN_TYPES = ["concordium", "govm", "ontology", "waves"].map(
  (chain) => `
    declare const ${chain}: ReturnType<typeof import("./index.ts").createChain<"${chain}">>;
    export type ${chain}Settings = import("./index.ts").CreateChainOptions<"${chain}">;
    export type ${chain}Account = Parameters<typeof ${chain}.createAccount>[1];
    export type ${chain}Deploy = Parameters<typeof ${chain}.deploy>[1];
    export type ${chain}Init = Parameters<typeof ${chain}.init>[1];
    export type ${chain}Call = Parameters<typeof ${chain}.call>[2];
    export type ${chain}Receipt = ReturnType<typeof ${chain}.call>;`,
);

/**
 * Each export of each entry point, with its members, its parameters' members and its results' members. A type that is
 * exported is listed once, under its own name. With `promised`, only its exports count as such.
 */
export function namesOf(root, promised) {
  const { exports } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
  const entries = Object.entries(exports).map(([name, { types }]) => [
    path.posix.join("tollway", name),
    types && path.join(root, types.replace(/dist(\/types)?/, "src").replace(".d.ts", ".ts")),
  ]);
  const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const files = entries.flatMap(([, file]) => file ?? []);
  const ownTypes = path.join(root, "src/own-types.ts");
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => (file === ownTypes ? OWN_TYPES.join("") : ts.sys.readFile(file));
  const program = ts.createProgram([...files, ownTypes], options, host);
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(([entry, file]) =>
    (file ? checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))) : []).map((alias) => ({
      name: `${entry} ${alias.name}`,
      symbol: alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias,
      isTypeOnly: alias.declarations.some(ts.isTypeOnlyImportOrExportDeclaration),
    })),
  );
  const named = exported.filter(({ name }) => promised?.includes(`type ${name}`) ?? true).map(({ symbol }) => symbol);
  const walker = new TypeWalker(checker, named);
  const lines = entries.map(([entry]) => `entry ${entry}`);
  for (const { name, symbol, isTypeOnly } of exported) {
    const isFirst = exported.find((each) => each.symbol === symbol).name === name;
    if (symbol.flags & ts.SymbolFlags.Value && !isTypeOnly) {
      lines.push(`value ${name}`, ...(isFirst ? walker.members(checker.getTypeOfSymbol(symbol), name) : []));
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      lines.push(`type ${name}`, ...(isFirst ? walker.members(checker.getDeclaredTypeOfSymbol(symbol), name) : []));
    }
  }
  for (const alias of program.getSourceFile(ownTypes).statements.filter(ts.isTypeAliasDeclaration)) {
    lines.push(...walker.members(checker.getTypeAtLocation(alias), `tollway ${alias.name.text}`));
  }
  const matchers = program.getSourceFile(path.join(root, "src/vitest.ts")).statements.find(ts.isModuleDeclaration);
  return [...lines, ...walker.members(checker.getTypeAtLocation(matchers.body.statements[0]), "tollway/vitest expect")];
}

class TypeWalker {
  constructor(checker, named) {
    Object.assign(this, { checker, named });
  }

  /** `f(1)` is the second parameter of `f`, `f()` its result, and `[]` an element, or what a promise gives. */
  *members(given, place, outer = []) {
    const { checker } = this;
    const type = checker.getBaseConstraintOfType(given) ?? given;
    const isNamed = [type.aliasSymbol, type.symbol].some((symbol) => this.named.includes(symbol));
    if (outer.length > 0 && (isNamed || outer.includes(type.symbol ?? type))) return;
    const within = [...outer, type.symbol ?? type];
    if (type.isStringLiteral()) yield `member ${place} = "${type.value}"`;
    if (type.isUnionOrIntersection()) for (const part of type.types) yield* this.members(part, place, within);
    if (!(type.flags & ts.TypeFlags.Object)) return;
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isPublic(signature.declaration)) continue;
      for (const [index, parameter] of signature.parameters.entries()) {
        yield `member ${place}(${index})`;
        yield* this.members(checker.getTypeOfSymbol(parameter), `${place}(${index})`, within);
      }
      yield* this.members(signature.getReturnType(), `${place}()`, within);
    }
    const held =
      type.getStringIndexType() ?? (isOurs(type.symbol?.declarations?.[0]) ? undefined : type.typeArguments?.[0]);
    if (held) yield* this.members(held, `${place}[]`, within);
    for (const property of type.getProperties()) {
      if (!property.declarations?.some(isPublic)) continue;
      yield `member ${place}.${property.name}`;
      yield* this.members(checker.getTypeOfSymbol(property), `${place}.${property.name}`, within);
    }
  }
}

function isOurs(declaration) {
  return declaration !== undefined && !declaration.getSourceFile().isDeclarationFile;
}

function isPublic(declaration) {
  if (!isOurs(declaration) || ts.getCombinedModifierFlags(declaration) & HIDDEN) return false;
  if (declaration.name && ts.isPrivateIdentifier(declaration.name)) return false;
  return !ts.isInternalDeclaration(declaration);
}

/** Each command and subcommand, with its arguments, its flags and their choices. */
export async function commandsOf(root) {
  const lines = [];
  const list = (command, name) => {
    lines.push(`command ${name}`, ...command.registeredArguments.map((_, index) => `argument ${name} ${index}`));
    for (const { long, short, argChoices = [] } of command.options) {
      const flags = [long, short, ...argChoices.map((choice) => `${long} ${choice}`)];
      lines.push(...flags.filter(Boolean).map((flag) => `flag ${name} ${flag}`));
    }
    for (const each of command.commands) list(each, `${name} ${each.name()}`);
  };
  for (const [name, entry] of Object.entries((await load(root, "cli/commands.ts")).COMMANDS)) {
    const command = new Command(name);
    (await entry.load()).define(command);
    list(command, name);
  }
  return lines;
}

/** The routes and gRPC methods that docs/node.md names. A node cannot list its own. */
export function documentedRoutes(root) {
  const text = readFileSync(path.join(root, "docs/node.md"), "utf8");
  const all = (pattern, within = text) => Array.from(within.matchAll(pattern), (match) => match.slice(1));
  const waves = all(/\b(GET|POST) ((?:`\/[^`]*`(?:, )?)+)/g);
  return [
    "grpc /concordium.health.Health/Check",
    ...all(/\b((?:Get|Send|Invoke|Instance)[A-Z]\w+)/g).map(([name]) => `grpc /concordium.v2.Queries/${name}`),
    ...all(/^\| `\w+\(.*?\)` +\| `(\w+)`/gm).map(([action]) => `route POST /control/${action}`),
    ...waves.flatMap(([method, paths]) => all(/`(.*?)`/g, paths).map(([each]) => `route ${method} ${each}`)),
  ];
}

/** Those of the routes and gRPC methods among `lines` that a running node answers. */
export async function servedOf(root, lines) {
  const { startNode } = await load(root, "node.ts");
  const [concordium, waves] = [await startNode({ port: 0 }), await startNode({ port: 0, chain: "waves" })];
  const isServed = async (kind, first, second) => {
    if (kind === "grpc") return (await callGrpc(concordium.port, first, NO_MESSAGE)).status !== UNIMPLEMENTED;
    if (kind !== "route") return false;
    const request = { method: first, headers: { "content-type": "application/json" } };
    const response = await fetch(`http://127.0.0.1:${waves.port}${second.replace(/\{\w+\}/g, "1")}`, request);
    const answer = await response.text();
    // Tollway's own /contracts/{contractId}/{key} would otherwise answer for a lost /contracts/status/{id}.
    return !/there is no such (route|action)|Contract '(status|info|executed-tx-for)'/.test(answer);
  };
  try {
    const served = [];
    for (const line of lines) if (await isServed(...line.split(" "))) served.push(line);
    return served;
  } finally {
    await Promise.all([concordium.close(), waves.close()]);
  }
}
