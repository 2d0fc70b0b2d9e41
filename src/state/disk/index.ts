export { DiskStore, type StoredRow } from "./store.ts";
