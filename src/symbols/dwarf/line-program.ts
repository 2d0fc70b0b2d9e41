// The table from addresses to lines: section 6.2 of DWARF 5.
import { damaged, type Cursor } from "./cursor.ts";
import { ADDRESS_BYTES, readForm, textOf, type Unit } from "./forms.ts";

/** Hears that the code from `start` to before `end` comes from one place. `file` is an index into the unit's files. */
export type RowListener = (start: number, end: number, file: number, line: number) => void;

interface Entry {
  readonly name: string;
  readonly folder: number;
}

const [COPY, ADVANCE_PC, ADVANCE_LINE, SET_FILE, CONST_ADD_PC, FIXED_ADVANCE_PC] = [1, 2, 3, 4, 8, 9];
const [END_SEQUENCE, SET_ADDRESS] = [1, 2];
const [CONTENT_PATH, CONTENT_FOLDER] = [1, 2];

export class LineProgram {
  /** Each is a folder and a name. Either may be relative, to the folder in which the unit was compiled. */
  readonly files: (readonly [folder: string, name: string])[];
  private readonly code: Cursor;
  private readonly addressStep: number;
  private readonly lineBase: number;
  private readonly lineRange: number;
  /** For each standard opcode, this has its number of operands. Higher opcodes are special. */
  private readonly operandCounts = [0];

  constructor(unit: Unit, offset: number) {
    const code = (this.code = unit.sections.at("line", offset).unit());
    const version = code.fixed(2);
    if (version >= 5) code.take(2);
    const header = code.take(code.fixed(4));
    this.addressStep = header.byte();
    header.take(version >= 4 ? 2 : 1);
    this.lineBase = (header.byte() << 24) >> 24;
    this.lineRange = header.byte() || damaged("a line table has a range of 0");
    for (let left = header.byte() - 1; left > 0; left--) this.operandCounts.push(header.byte());
    const folders = version >= 5 ? readEntries(unit, header) : readOldEntries(header, false);
    const files = version >= 5 ? readEntries(unit, header) : readOldEntries(header, true);
    this.files = files.map(({ name, folder }) => [folders[folder]?.name ?? "", name]);
  }

  run(listener: RowListener): void {
    while (!this.code.isDone) this.runSequence(listener);
  }

  private runSequence(listener: RowListener): void {
    const { code, addressStep, lineBase, lineRange, operandCounts } = this;
    let [address, file, line, isDropped] = [0, 1, 1, false];
    let row: { address: number; file: number; line: number } | undefined;
    const emit = (): void => {
      if (row && !isDropped) listener(row.address, address, row.file, row.line);
      row = { address, file, line };
    };
    const advance = (opcode: number): number => addressStep * Math.floor((opcode - operandCounts.length) / lineRange);
    while (!code.isDone) {
      const opcode = code.byte();
      if (opcode >= operandCounts.length) {
        address += advance(opcode);
        line += lineBase + ((opcode - operandCounts.length) % lineRange);
        emit();
      } else if (opcode === 0) {
        const extended = code.take(code.unsigned());
        const kind = extended.byte();
        if (kind === END_SEQUENCE) return emit();
        if (kind === SET_ADDRESS) isDropped = (address = extended.fixed(ADDRESS_BYTES)) === 0;
      } else if (opcode === COPY) emit();
      else if (opcode === ADVANCE_PC) address += addressStep * code.unsigned();
      else if (opcode === ADVANCE_LINE) line += code.signed();
      else if (opcode === SET_FILE) file = code.unsigned();
      else if (opcode === CONST_ADD_PC) address += advance(255);
      else if (opcode === FIXED_ADVANCE_PC) address += code.fixed(2);
      else for (let left = operandCounts[opcode]; left > 0; left--) code.unsigned();
    }
  }
}

/** Before version 5, folders and files count from 1. */
function readOldEntries(header: Cursor, areFiles: boolean): Entry[] {
  const entries = [{ name: "", folder: 0 }];
  for (let name = header.text(); name !== ""; name = header.text()) {
    const [folder] = areFiles ? [header.unsigned(), header.unsigned(), header.unsigned()] : [0];
    entries.push({ name, folder });
  }
  return entries;
}

function readEntries(unit: Unit, header: Cursor): Entry[] {
  const formats = Array.from({ length: header.byte() }, () => [header.unsigned(), header.unsigned()]);
  const length = header.unsigned();
  if (length > header.end - header.position) damaged("a list of files runs past the end of its table");
  unit.sections.spend(length * formats.length);
  return Array.from({ length }, () => {
    const values = new Map(formats.map(([content, form]) => [content, { form, raw: readForm(header, form) }]));
    return { name: textOf(unit, values.get(CONTENT_PATH)) ?? "", folder: Number(values.get(CONTENT_FOLDER)?.raw ?? 0) };
  });
}
