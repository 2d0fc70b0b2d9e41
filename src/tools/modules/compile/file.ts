// The file of a translation: an ES module of one fixed layout, so that all of it can be audited before any of it runs.
import { auditSource } from "../../../codegen/audit/index.ts";
import {
  DEEP,
  DIRECT,
  factoryName,
  isCurrent,
  translateFunction,
  TRANSLATION_FORMAT,
  TRANSLATOR_VERSION,
  type Translation,
} from "../../../codegen/index.ts";
import { InputError } from "../../../common/errors.ts";
import type { Program } from "../../../machine/index.ts";

type Header = Omit<Translation, "functions">;
type Piece = readonly [name: string, source: string];

const NOTICE = "// Written by `tollway compile`. Give its default export to `useTranslation`.";
const HEADER = /^.*\nexport default \{\nformat: (\d+), translator: (\d+), rules: "([^"\\\n]*)", hash: "(\w*)",\n/;
const PIECE_START = /^((?:direct|deep)\d+)\(link\) \{\n/m;
const PIECE_END = "\n},\n";
const INDENT = /^ +/gm;
const FILE_END = "}};\n";
/** The audit reads a script, in which these start comments. In a module they are operators. */
const HTML_COMMENT = /<!--|-->/;

/** Both forms of every function. */
export function writeTranslation(program: Program): string {
  const { module, rules, hash } = program;
  const pieces = module.functions.flatMap(({ body }, index) =>
    (body ? [false, true] : []).map((isDeep): Piece => {
      return [
        factoryName(index, isDeep),
        translateFunction(program, index, isDeep ? DEEP : DIRECT).replace(INDENT, ""),
      ];
    }),
  );
  pieces.forEach(auditPiece);
  return print({ format: TRANSLATION_FORMAT, translator: TRANSLATOR_VERSION, rules: rules.key, hash }, pieces);
}

/**
 * Audits the text of such a file, and only then runs it. Nothing runs of one that another translator made.
 * @throws InputError
 */
export async function readTranslation(written: string): Promise<Translation> {
  const text = written.replaceAll("\r\n", "\n");
  const [, format, translator, rules, hash] = HEADER.exec(text) ?? refuseLayout();
  const header = { format: Number(format), translator: Number(translator), rules, hash };
  if (!isCurrent(header)) return { ...header, functions: {} };
  const pieces = piecesOf(text);
  if (print(header, pieces) !== text) refuseLayout();
  pieces.forEach(auditPiece);
  // The audited text is imported, and not the file, which may have changed since.
  return (await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(text)}`)).default;
}

function print({ format, translator, rules, hash }: Header, pieces: readonly Piece[]): string {
  const fields = `format: ${format}, translator: ${translator}, rules: ${JSON.stringify(rules)}, hash: "${hash}"`;
  const functions = pieces.map(([name, source]) => `${name}(link) {\n${source}${PIECE_END}`).join("");
  return `${NOTICE}\nexport default {\n${fields},\nfunctions: {\n${functions}${FILE_END}`;
}

function piecesOf(text: string): Piece[] {
  const [, ...parts] = text.slice(0, -FILE_END.length).split(PIECE_START);
  return Array.from({ length: parts.length / 2 }, (_, at) => [
    parts[2 * at],
    parts[2 * at + 1].slice(0, -PIECE_END.length),
  ]);
}

function auditPiece([name, source]: Piece): void {
  if (HTML_COMMENT.test(source)) throw new InputError(`translated code fails its audit: ${name} holds a comment`);
  auditSource(source);
}

function refuseLayout(): never {
  throw new InputError("this is not a file as `tollway compile` writes it. Compile the module again");
}
