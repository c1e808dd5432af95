import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint();

async function rulesBroken(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  ["packages/core/src/a.ts", "@qp/solver"],
  ["packages/report/src/a.ts", "@qp/formats"],
  ["packages/solver/src/a.ts", "@qp/core/src/error.js"],
  ["packages/solver/src/a.ts", "../../core/src/index.js"],
  ["packages/solver/src/a.ts", "node:fs"],
  ["packages/solver/src/a.ts", "fs"],
  ["packages/solver/src/a.ts", "fflate"],
  ["packages/solver/src/a.ts", "@qp/testing"],
  ["apps/cli/src/a.ts", "@qp/core/src/error.js"],
  ["examples/a.ts", "@qp/core/internal"],
])("%s may not import %s", async (file, source) => {
  expect(await rulesBroken(file, `export * from "${source}";`)).toEqual(["qp/layers"]);
  expect(await rulesBroken(file, `await import("${source}");`)).toEqual(["qp/layers"]);
});

test.each([
  ["packages/solver/src/a.ts", "@qp/core"],
  ["packages/solver/src/a.ts", "@qp/core/internal"],
  ["packages/formats/src/a.ts", "fflate"],
  ["packages/core/src/a.test.ts", "node:fs"],
  ["apps/cli/src/a.ts", "node:fs"],
])("%s may import %s", async (file, source) => {
  expect(await rulesBroken(file, `export * from "${source}";`)).toEqual([]);
});

test("a library may not use Node's globals", async () => {
  expect(await rulesBroken("packages/core/src/a.ts", "process.exit();")).toEqual([
    "no-restricted-globals",
  ]);
});
