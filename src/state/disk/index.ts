export { holdsStore } from "./folder.ts";
export type { StoredRow } from "../adapter.ts";
export { DiskStore } from "./store.ts";
export { FIRST_ROW_KEY, labelOf, rangesOf, recordKey, recordValue, stateRanges, valueOf } from "./records.ts";
export type { KeyRange } from "./records.ts";
