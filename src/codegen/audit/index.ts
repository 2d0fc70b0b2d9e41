import { parse, type AnyNode, type FunctionDeclaration, type MemberExpression } from "acorn";
import { InputError } from "../../common/errors.ts";
import { SUPPORT } from "../support/index.ts";

const words = (text: string): string[] => text.split(/\s+/);

const SYNTAX = new Set(
  words(`ArrayExpression AssignmentExpression BinaryExpression BlockStatement BreakStatement CallExpression CatchClause
  ConditionalExpression ContinueStatement ExpressionStatement ForStatement Identifier IfStatement
  LabeledStatement Literal LogicalExpression MemberExpression ReturnStatement SequenceExpression SwitchCase SwitchStatement
  ThrowStatement TryStatement UnaryExpression VariableDeclaration VariableDeclarator YieldExpression`),
);
const OPERATORS = new Set(words("= ??= + - * / % & | ^ << >> >>> < > <= >= === !== ! && ||"));
const PROPERTIES = new Set([
  ...Object.keys(SUPPORT),
  ...words(`support instance memory view dirty global table type callable import code deepCode codeInSlot deepCodeOf overflow
  coldCode coldDeepCode word slotTypes slotCodes gas tank depth pages low high reference getInt8 getUint8 getInt16 getUint16 getInt32 setInt8 setInt16 setInt32`),
]);
/** A `catch` has the one name, and may use it as if its function had declared it. */
const CAUGHT = "error";

/**
 * Checks that the body of a factory can reach nothing but what `link` gives it. It may hold only the listed syntax and
 * properties, no strings, no name that it does not declare, and no computed key that is not a number.
 * @throws InputError
 */
export function auditSource(source: string): void {
  try {
    const { body } = parse(`"use strict";${source}`, { ecmaVersion: 2022, allowReturnOutsideFunction: true });
    const last = body.at(-1);
    const returned = last?.type === "ReturnStatement" ? last.argument : undefined;
    if (returned?.type !== "FunctionExpression") refuse("no function to return");
    const parts = body.filter((node): node is FunctionDeclaration => node.type === "FunctionDeclaration");
    const rest = body.slice(1, -1).filter((node) => node.type !== "FunctionDeclaration");
    const outer = auditScope(rest, ["link", ...parts.map(({ id }) => id.name)], new Set());
    for (const { params, body } of [...parts, returned]) auditScope([body], params.map(nameOf), outer);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError(`translated code fails its audit: ${error.message}`);
  }
}

/** Gives the names that the scope declares. */
function auditScope(nodes: AnyNode[], parameters: string[], outer: Set<string>): Set<string> {
  const declared = new Set(parameters);
  const used = new Set<string>();
  const pending = [...nodes];
  for (let node = pending.pop(); node; node = pending.pop()) {
    checkNode(node);
    if (node.type === "Identifier") used.add(node.name);
    if (node.type === "VariableDeclarator") declared.add(nameOf(node.id));
    if (node.type === "CatchClause" && nameOf(node.param) === CAUGHT) declared.add(CAUGHT);
    for (const child of childrenOf(node)) pending.push(child);
  }
  for (const name of used) if (!declared.has(name) && !outer.has(name)) refuse(`the free name ${name}`);
  return declared;
}

function checkNode(node: AnyNode): void {
  if (!SYNTAX.has(node.type)) refuse(`a ${node.type}`);
  if ("operator" in node && !OPERATORS.has(node.operator)) refuse(`the operator ${node.operator}`);
  if (node.type === "VariableDeclaration" && node.kind !== "var") refuse(`a ${node.kind} declaration`);
  if (node.type === "MemberExpression") checkProperty(node);
  if (node.type === "Literal" && typeof node.value !== "number" && node.raw !== "true" && node.raw !== "null") {
    refuse("a literal that is no number");
  }
}

function checkProperty({ computed, property }: MemberExpression): void {
  if (!computed && !PROPERTIES.has(nameOf(property))) refuse(`the property ${nameOf(property)}`);
  const isNumber =
    property.type === "Literal" || (property.type === "BinaryExpression" && property.operator.startsWith(">>"));
  if (computed && !isNumber) refuse("a computed key that may be no number");
}

/** Labels and the names of properties are no variables, so they are left out. */
function childrenOf(node: AnyNode): AnyNode[] {
  const skipped = node.type === "MemberExpression" && !node.computed ? "property" : "label";
  const values = Object.entries(node).flatMap(([key, value]) => (key === skipped ? [] : value));
  return values.filter((value) => typeof value?.type === "string");
}

function nameOf(node: AnyNode | null | undefined): string {
  return node?.type === "Identifier" ? node.name : refuse("a pattern in place of a name");
}

function refuse(what: string): never {
  throw new SyntaxError(`it holds ${what}`);
}
