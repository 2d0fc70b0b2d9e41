import { FEATURE_NAMES, type Dialect, type Feature, type Limits } from "./dialect.ts";
import { Finding, type Problem } from "./problems.ts";
import { refuseUnknown } from "./proposals.ts";
import type { Reader } from "./reader.ts";
import { isReferenceType, type Module, type ReferenceType, type ValueType } from "./types.ts";

const VALUE_TYPES: Readonly<Record<number, ValueType>> = {
  0x7f: "i32",
  0x7e: "i64",
  0x7d: "f32",
  0x7c: "f64",
  0x70: "funcref",
  0x6f: "externref",
};

export const MAX_FINDINGS = 100;

export function invalid(position: number, cause: string, about?: Problem["about"]): never {
  throw new Finding("invalid", position, cause, undefined, undefined, about);
}

/** What the readers of all sections share while one module is decoded. */
export class Decoding {
  readonly findings: Finding[] = [];
  /** Functions that are named outside any body, which are the ones that `ref.func` may take. */
  readonly declaredFunctions = new Set<number>();
  dataCount: number | undefined;
  segmentElements = 0;
  /** What is being read, for findings. */
  functionIndex: number | undefined;
  typeIndex: number | undefined;

  constructor(
    readonly module: Module,
    readonly dialect: Dialect,
  ) {}

  record(finding: Finding): void {
    finding.functionIndex = this.functionIndex;
    finding.typeIndex = this.typeIndex;
    if (this.findings.length < MAX_FINDINGS) this.findings.push(finding);
  }

  /** Notes the use of a feature that the dialect lacks, once for each function. Decoding goes on, to find the rest. */
  need(feature: Feature, position: number, subject: string, remedy = ""): void {
    if (this.dialect.features[feature] || this.isNoted(feature)) return;
    const cause = `${this.dialect.owner} allows no ${FEATURE_NAMES[feature]}${remedy}`;
    this.record(new Finding("feature", position, cause, subject, feature));
  }

  limit(name: keyof Limits, count: number, position: number): void {
    const most = this.dialect.limits[name];
    if (count <= most) return;
    const cause = `${count} is past ${this.dialect.owner}'s limit "${name}" of ${most}`;
    throw new Finding("limit", position, cause);
  }

  /** Reads the length of a list, and holds it with `already` more to a limit. */
  count(reader: Reader, name: keyof Limits, already = 0): number {
    const position = reader.position;
    const count = reader.count();
    this.limit(name, already + count, position);
    return count;
  }

  valueType(reader: Reader): ValueType {
    const position = reader.position;
    const type = readType(reader);
    if (type === "f32" || type === "f64") this.need("floats", position, `type ${type}`);
    if (isReferenceType(type)) this.need("referenceTypes", position, `type ${type}`);
    return type;
  }

  referenceType(reader: Reader): ReferenceType {
    const position = reader.position;
    const type = readType(reader);
    if (!isReferenceType(type)) return reader.malformed(`${type} is not a reference type`, position);
    if (type === "externref") this.need("referenceTypes", position, "type externref");
    return type;
  }

  private isNoted(feature: Feature): boolean {
    if (this.findings.length >= MAX_FINDINGS) return true;
    for (let index = this.findings.length - 1; index >= 0; index--) {
      const finding = this.findings[index];
      if (finding.functionIndex !== this.functionIndex || finding.typeIndex !== this.typeIndex) return false;
      if (finding.feature === feature) return true;
    }
    return false;
  }
}

function readType(reader: Reader): ValueType {
  const code = reader.byte();
  return VALUE_TYPES[code] ?? refuseUnknown("type", code, reader.position - 1);
}

/** The item at an index that the module gave. */
export function itemAt<Item>(items: readonly Item[], index: number, what: string, position: number): Item {
  return index < items.length ? items[index] : invalid(position, `there is no ${what} ${index}`);
}
