export { developmentKeys, keyPairOf, privateKeyOf, type KeyPair } from "./keys.ts";
export { ConcordiumRules } from "./rules.ts";
export { concordiumService } from "./service.ts";
