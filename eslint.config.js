import js from "@eslint/js";
import typescript from "typescript-eslint";
import { layerOrder } from "./scripts/lint/layer-order.js";
import { noChainNames } from "./scripts/lint/no-chain-names.js";
import { noCircles } from "./scripts/lint/no-circles.js";
import { throughIndex } from "./scripts/lint/through-index.js";

const rules = {
  "layer-order": layerOrder,
  "no-chain-names": noChainNames,
  "no-circles": noCircles,
  "through-index": throughIndex,
};

export default typescript.config(
  { ignores: ["dist/", "**/target/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs}"], rules: { "no-undef": "off" } },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }] } },
  {
    files: ["src/**/*.ts"],
    ignores: ["**/*.test.ts", "**/testing/**"],
    plugins: { tollway: { rules } },
    rules: {
      ...Object.fromEntries(Object.keys(rules).map((name) => [`tollway/${name}`, "error"])),
      "no-restricted-globals": ["error", "WebAssembly"],
    },
  },
);
