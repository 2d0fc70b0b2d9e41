// Builders for the few kinds of ESTree node that translated code is made of.
import type * as ESTree from "estree";

export type Expression = ESTree.Expression;
export type Statement = ESTree.Statement;
export type Assignment = ESTree.AssignmentExpression & { left: Target };
export type Identifier = ESTree.Identifier;
export type SwitchCase = ESTree.SwitchCase;
export type Operator = ESTree.BinaryOperator;
export type Target = ESTree.Identifier | ESTree.MemberExpression;

export const TRUE: Expression = { type: "Literal", value: true, raw: "true" };
export const NULL: Expression = { type: "Literal", value: null, raw: "null" };
/** The commonest literals are shared. */
const SMALL_NUMBERS = Array.from({ length: 256 }, (_, value) => literal(value));
export const ZERO = number(0);

/** The name must be one of the translator's own. No text from a module may come here. */
export function identifier(name: string): Identifier {
  return { type: "Identifier", name };
}

export function number(value: number): Expression {
  return value < 0 ? unary("-", number(-value)) : (value < 256 && SMALL_NUMBERS[value]) || literal(value);
}

function literal(value: number): Expression {
  return { type: "Literal", value, raw: String(value) };
}

export function unary(operator: "-" | "!", argument: Expression): Expression {
  return { type: "UnaryExpression", operator, prefix: true, argument };
}

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { type: "BinaryExpression", operator, left, right };
}

export function logical(left: Expression, operator: "&&" | "||", right: Expression): Expression {
  return { type: "LogicalExpression", operator, left, right };
}

export function conditional(test: Expression, consequent: Expression, alternate: Expression): Expression {
  return { type: "ConditionalExpression", test, consequent, alternate };
}

export function sequence(expressions: Expression[]): Expression {
  return { type: "SequenceExpression", expressions };
}

export function toInt32(value: Expression): Expression {
  return binary(value, "|", ZERO);
}

export function member(object: Expression, name: string): ESTree.MemberExpression {
  return { type: "MemberExpression", object, property: identifier(name), computed: false, optional: false };
}

export function element(object: Expression, index: Expression): ESTree.MemberExpression {
  return { type: "MemberExpression", object, property: index, computed: true, optional: false };
}

export function call(callee: Expression, parameters: Expression[]): Expression {
  return { type: "CallExpression", callee, arguments: parameters, optional: false };
}

export function array(elements: Expression[]): Expression {
  return { type: "ArrayExpression", elements };
}

export function yielded(argument: Expression): Expression {
  return { type: "YieldExpression", argument, delegate: false };
}

export function assignment(left: Target, right: Expression, operator: "=" | "??=" = "="): Assignment {
  return { type: "AssignmentExpression", operator, left, right };
}

export function evaluate(expression: Expression): Statement {
  return { type: "ExpressionStatement", expression };
}

export function assign(left: Target, right: Expression): Statement {
  return evaluate(assignment(left, right));
}

export function block(body: Statement[]): ESTree.BlockStatement {
  return { type: "BlockStatement", body };
}

export function when(test: Expression, consequent: Statement[], alternate: Statement[] = []): Statement {
  const isBare = consequent.length === 1 && alternate.length === 0;
  return {
    type: "IfStatement",
    test,
    consequent: isBare ? consequent[0] : block(consequent),
    alternate: alternate.length > 0 ? block(alternate) : null,
  };
}

export function forever(body: Statement[]): Statement {
  return { type: "ForStatement", init: null, test: null, update: null, body: block(body) };
}

export function labelled(label: Identifier, body: Statement): Statement {
  return { type: "LabeledStatement", label, body };
}

export function leave(label: Identifier): Statement {
  return { type: "BreakStatement", label };
}

export function repeat(label: Identifier): Statement {
  return { type: "ContinueStatement", label };
}

export function switchOn(discriminant: Expression, cases: SwitchCase[]): Statement {
  return { type: "SwitchStatement", discriminant, cases };
}

/** Without a value it is the default. */
export function switchCase(value: number | undefined, consequent: Statement[]): SwitchCase {
  return { type: "SwitchCase", test: value === undefined ? null : number(value), consequent };
}

export function returning(argument?: Expression): Statement {
  return { type: "ReturnStatement", argument: argument ?? null };
}

export function throwing(argument: Expression): Statement {
  return { type: "ThrowStatement", argument };
}

export function tryCatch(body: Statement[], param: Identifier, handler: Statement[]): Statement {
  return { type: "TryStatement", block: block(body), handler: { type: "CatchClause", param, body: block(handler) } };
}

export type Declaration = readonly [Identifier, Expression?];

/** `var`, since V8 checks at each use that a captured `const` has been set. Gives no statement for an empty list. */
export function declare(variables: readonly Declaration[]): Statement[] {
  const declarations = variables.map(([id, init]): ESTree.VariableDeclarator => ({
    type: "VariableDeclarator",
    id,
    init,
  }));
  return declarations.length > 0 ? [{ type: "VariableDeclaration", kind: "var", declarations }] : [];
}

export function declareFunction(
  id: Identifier,
  params: Identifier[],
  body: Statement[],
  generator: boolean,
): Statement {
  return { type: "FunctionDeclaration", id, params, body: block(body), generator };
}
