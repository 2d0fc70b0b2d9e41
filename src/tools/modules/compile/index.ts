export { readTranslation, writeTranslation } from "./file.ts";
