export { importChain, loadChain } from "./chain-module.ts";
export { filesBeside, readLocalFile, readModule } from "./read.ts";
