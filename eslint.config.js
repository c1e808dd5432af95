import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";
import { layers } from "./tools/layers.js";

const NODE_GLOBALS = ["process", "Buffer", "require", "global", "__dirname", "setImmediate"];

export default defineConfig(
  globalIgnores(["**/dist/", "**/generated/", "**/.turbo/", "coverage/"]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{packages,apps}/*/**/*.{ts,js}", "examples/*.{ts,js}"],
    plugins: { qp: { rules: { layers } } },
    rules: { "qp/layers": "error" },
  },
  {
    files: ["**/*.ts"],
    ignores: ["**/*.{test,check}.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  // A rest parameter would show in the public types, and these functions only count their arguments.
  { files: ["packages/solver/src/model/*.ts"], rules: { "prefer-rest-params": "off" } },
  { files: ["**/*.cjs"], languageOptions: { sourceType: "commonjs" } },
  {
    files: ["examples/*.js"],
    languageOptions: { globals: { console: "readonly", URL: "readonly" } },
  },
  {
    files: ["packages/*/src/**/*.ts"],
    ignores: ["**/*.test.ts", "packages/parallel/**"],
    rules: { "no-console": "error", "no-restricted-globals": ["error", ...NODE_GLOBALS] },
  },
);
