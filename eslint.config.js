import js from "@eslint/js";
import typescript from "typescript-eslint";
import { layerOrder } from "./scripts/layer-order.js";

export default typescript.config(
  { ignores: ["dist/", "**/target/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs}"], rules: { "no-undef": "off" } },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }] } },
  {
    files: ["src/**/*.ts"],
    ignores: ["**/*.test.ts", "**/testing/**"],
    plugins: { tollway: { rules: { "layer-order": layerOrder } } },
    rules: { "tollway/layer-order": "error", "no-restricted-globals": ["error", "WebAssembly"] },
  },
);
