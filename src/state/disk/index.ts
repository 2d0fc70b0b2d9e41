export { holdsStore } from "./folder.ts";
export { DiskStore, type StoredRow } from "./store.ts";
