// Writes the reference of the library from the doc comments in the declarations that the package ships.
import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { ROOT } from "./pages.ts";

const printer = ts.createPrinter({ removeComments: true });
const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
const oneLine = (text) => text.replace(/\s+/g, " ").trim();
const isOurs = (node) => !node.getSourceFile().fileName.includes("/node_modules/");
const isPublic = (node) =>
  isOurs(node) &&
  !(ts.getCombinedModifierFlags(node) & (ts.ModifierFlags.Private | ts.ModifierFlags.Protected)) &&
  !(node.name && (ts.isPrivateIdentifier(node.name) || ts.isComputedPropertyName(node.name)));

/** Each entry point with its exports. An export that an earlier entry point has is not listed again. */
export function readLibrary() {
  const { exports } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, { types }]) => types);
  const files = entries.map(([, { types }]) => path.join(ROOT, types));
  const program = ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  });
  const checker = program.getTypeChecker();
  const seen = new Set();
  return entries.map(([name], index) => ({
    name: path.posix.join("tollway", name),
    exports: checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[index])))
      .map((alias) => [alias.name, alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias])
      .filter(([, symbol]) => !seen.has(symbol) && seen.add(symbol))
      .map(([exported, symbol]) => describeExport(checker, exported, symbol))
      .sort((a, b) => Number(b.isFunction) - Number(a.isFunction) || a.name.localeCompare(b.name, "en")),
  }));
}

function describeExport(checker, name, symbol) {
  const [declaration] = symbol.declarations;
  const type = symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : undefined;
  const hasMembers =
    type?.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && !checker.isArrayLikeType(type);
  const bases = declaration.heritageClauses?.map((clause) => oneLine(print(clause))).join(" ");
  const own = hasMembers ? type.getProperties().filter((member) => type.symbol.members.has(member.escapedName)) : [];
  return {
    name,
    isFunction: ts.isFunctionDeclaration(declaration),
    code: hasMembers
      ? bases && `${name} ${bases}`
      : symbol.declarations
          .map(print)
          .join("\n")
          .replace(/^(export )?(declare )?/gm, ""),
    ...docsOf(checker, symbol),
    members: own
      .filter(({ declarations }) => isPublic(declarations[0]))
      .map((member) => ({ name: member.name, code: signatureOf(member), ...docsOf(checker, member) })),
  };
}

function signatureOf({ declarations }) {
  return oneLine(print(declarations[0])).replace(/^(readonly|get) |;$/g, "");
}

function docsOf(checker, symbol) {
  const tagged = (name) =>
    symbol
      .getJsDocTags(checker)
      .filter((tag) => tag.name === name)
      .map(({ text }) => ts.displayPartsToString(text));
  const remarks = [
    ...tagged("returns").map((text) => `It returns ${text}`),
    ...tagged("throws").map((text) => `It throws: ${text}`),
  ];
  const about = ts.displayPartsToString(symbol.getDocumentationComment(checker));
  return { about: [about, ...remarks].join(" ").trim(), examples: tagged("example") };
}

/** Examples from doc comments are parts of a program, which `fragment` says to the tests of the pages. */
const fenced = (code, indent = "") => `\`\`\`ts fragment\n${code}\n\`\`\``.replace(/^/gm, indent) + "\n\n";

function memberText({ code, about, examples }) {
  const shown = examples.map((example) => fenced(example, "  ")).join("");
  return `- \`\` ${code} \`\`${about && `\\\n  ${oneLine(about)}`}\n${shown && `\n${shown}`}`;
}

export function libraryReference(library) {
  const exportText = ({ name, code, about, examples, members }) =>
    `### ${name}\n\n${about}\n\n${code ? fenced(code) : ""}${examples.map((each) => `Example:\n\n${fenced(each)}`).join("")}${members.map(memberText).join("")}`.trimEnd() +
    "\n";
  return `# Reference of the library

This page lists all that the package exports, with functions first. \`npm run docs\` writes it from the doc comments. \`tollway/node\`
also has all of \`tollway\`.

${library.map(({ name, exports }) => `## ${name}\n\n${exports.map(exportText).join("\n")}`).join("\n")}`;
}
