export { tollway, type TollwayOptions } from "./tools/vitest/local/plugin.ts";
