export { holdsStore } from "./folder.ts";
export type { StoredRow } from "../adapter.ts";
export { DiskStore } from "./store.ts";
