// Only a chain's own folder and the entry points name a chain, in code, strings or comments.
import { CHAIN_NAMES, isEntryPoint, partsOf } from "./imports.js";

const NAMES = new RegExp(CHAIN_NAMES.join("|"), "gi");

export const noChainNames = {
  meta: { type: "problem", schema: [] },
  create({ filename, sourceCode, report }) {
    const parts = partsOf(filename);
    if (isEntryPoint(parts) || parts[0] === "host") return {};
    const complain = (name, index) =>
      report({ loc: sourceCode.getLocFromIndex(index), message: `what only ${name} has belongs in host/${name}` });
    return {
      Program() {
        for (const [name] of parts.join("/").matchAll(NAMES)) complain(name.toLowerCase(), 0);
        for (const found of sourceCode.text.matchAll(NAMES)) complain(found[0].toLowerCase(), found.index);
      },
    };
  },
};
