// Reads as much of DWARF as it takes to tell an instruction's line, and the calls that were inlined to put it there.
import { sourceFile, type SourceFile } from "../source-file.ts";
import { DebugSections } from "./cursor.ts";
import { readEntries, type Entry } from "./entries.ts";
import { addressOf, FORM, textOf } from "./forms.ts";
import { LineProgram } from "./line-program.ts";
import { readRanges, type Range } from "./ranges.ts";

/** A line in a function of the source. */
export interface Place {
  /** This is the function's symbol, if it was inlined. */
  readonly inlined: string | undefined;
  readonly file: SourceFile | undefined;
  /** It is 0 where the compiler has merged code from several lines. */
  readonly line: number;
}

type Line = Omit<Place, "inlined">;

/** One call that was inlined, with the line of that call. */
interface Inlining extends Line {
  readonly depth: number;
  readonly caller: Inlining | undefined;
  name: string;
}

const DEEPEST_INLINING = 200;
const LONGEST_REFERRAL = 8;
const NO_LINE: Line = { file: undefined, line: 0 };

/** An address counts from the first byte of the contents of the code section. */
export class Dwarf {
  private readonly lines = [NO_LINE];
  private readonly inlinings: (Inlining | undefined)[] = [undefined];
  /** For each address, these have an index into `lines` and one into `inlinings`. */
  private readonly lineAt: Int32Array;
  private readonly inliningAt: Int32Array;

  /** @throws InputError */
  constructor(customSections: ReadonlyMap<string, Uint8Array>, codeBytes: number) {
    this.lineAt = new Int32Array(codeBytes);
    this.inliningAt = new Int32Array(codeBytes);
    const functions = new Map<number, Entry>();
    const calls: [Inlining, Entry][] = [];
    let files: readonly SourceFile[] = [];
    let [base, open] = [0, undefined as Inlining | undefined];
    for (const entry of readEntries(new DebugSections(customSections, codeBytes))) {
      while (open && (open.depth >= entry.depth || entry.tag === "unit")) open = open.caller;
      if (entry.tag === "unit") [files, base] = [this.readUnit(entry), startOf(entry) ?? 0];
      else if (entry.tag === "function") functions.set(entry.offset, entry);
      else if (entry.tag === "inlined") calls.push([(open = this.addInlining(entry, open, files, base)), entry]);
    }
    // An entry may refer to a later one, so names are looked up last.
    const names = new Map<number | undefined, string>();
    for (const [inlining, entry] of calls) {
      const origin = originOf(entry);
      if (!names.has(origin)) names.set(origin, nameAt(origin, functions));
      inlining.name = names.get(origin) as string;
    }
  }

  /** Returns the instruction's own line, and then that of each inlined call that led to it, innermost first. */
  placesAt(address: number): Place[] {
    const places: Place[] = [];
    let { file, line } = this.lines[this.lineAt[address] ?? 0];
    let call = this.inlinings[this.inliningAt[address] ?? 0];
    for (; call && places.length < DEEPEST_INLINING; call = call.caller) {
      places.push({ inlined: call.name, file, line });
      ({ file, line } = call);
    }
    return [...places, { inlined: undefined, file, line }];
  }

  /** Takes in a unit's lines, and returns its files. */
  private readUnit({ unit, attributes }: Entry): SourceFile[] {
    const { stringsBase, addressesBase, rangesBase, lineProgram } = attributes;
    const [strings, addresses, ranges] = [stringsBase, addressesBase, rangesBase].map((each) => Number(each?.raw ?? 0));
    Object.assign(unit.bases, { strings, addresses, ranges });
    if (!lineProgram) return [];
    const root = textOf(unit, attributes.folder) ?? "";
    const program = new LineProgram(unit, Number(lineProgram.raw));
    const files = program.files.map(([folder, name]) => {
      unit.sections.spend(root.length + folder.length);
      return sourceFile(root, folder, name);
    });
    program.run((start, end, file, line) => {
      if (start >= end || end > unit.sections.codeBytes) return;
      unit.sections.paint(this.lineAt, start, end, this.lines.push({ file: files[file], line }) - 1);
    });
    return files;
  }

  private addInlining(
    entry: Entry,
    caller: Inlining | undefined,
    files: readonly SourceFile[],
    base: number,
  ): Inlining {
    const { depth, attributes, unit } = entry;
    const [file, line] = [files[Number(attributes.callFile?.raw)], Number(attributes.callLine?.raw ?? 0)];
    const inlining = { depth, caller, file, line, name: "" };
    const index = this.inlinings.push(inlining) - 1;
    for (const [start, end] of rangesOf(entry, base)) unit.sections.paint(this.inliningAt, start, end, index);
    return inlining;
  }
}

function startOf({ unit, attributes: { lowPc } }: Entry): number | undefined {
  return lowPc && addressOf(unit, lowPc);
}

function rangesOf(entry: Entry, base: number): Range[] {
  const { ranges, highPc } = entry.attributes;
  if (ranges) return readRanges(entry.unit, ranges, base);
  const start = startOf(entry);
  return start === undefined || !highPc ? [] : [[start, addressOf(entry.unit, highPc) ?? start + Number(highPc.raw)]];
}

function originOf({ unit, attributes: { origin } }: Entry): number | undefined {
  return origin && Number(origin.raw) + (origin.form === FORM.refAddr ? 0 : unit.start);
}

function nameAt(offset: number | undefined, functions: ReadonlyMap<number, Entry>): string {
  let entry = functions.get(offset ?? -1);
  for (let left = LONGEST_REFERRAL; entry && left > 0; left--) {
    const name = textOf(entry.unit, entry.attributes.linkageName ?? entry.attributes.name);
    if (name !== undefined) return name;
    entry = functions.get(originOf(entry) ?? -1);
  }
  return "inlined code";
}
