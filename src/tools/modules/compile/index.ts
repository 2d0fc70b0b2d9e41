// use.ts is also imported by itself, so that the library does not load the audit's parser.
export { readTranslation, writeTranslation } from "./file.ts";
export { useTranslation } from "./use.ts";
