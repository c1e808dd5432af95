import { expect, test } from "vitest";
import { Budget, checkSettings, settingsFor } from "../internal.js";

test.each([
  { timeLimit: -1 },
  { timeLimit: "5" },
  { iterationLimit: 1.5 },
  { gap: NaN },
  { algorithm: "fast" },
  { onEvent: 1 },
])("refuses %j", (settings) => {
  const [field] = Object.keys(settings);
  expect(() => checkSettings(settings, "sparse")).toThrow(
    expect.objectContaining({ code: "bad-setting", field }),
  );
});

test("a setting that would do nothing draws a warning", () => {
  expect(checkSettings({ timeLimit: 1, sense: "maximize", gap: undefined }, "dense")).toEqual([]);
  expect(checkSettings({ scaleOption: 1 }, "dense")[0]).toMatch(/scaleOption.*dense/);
  expect(checkSettings({ timelimit: 1 }, "dense")[0]).toMatch(/did you mean "timeLimit"/);
  expect(checkSettings({ constructor: 1 }, "dense")[0]).toMatch(/unknown/);
});

test("settingsFor keeps what the solver takes, and drops what validate has applied", () => {
  const settings = { timeLimit: 1, scaleOption: 1, gap: 0.1, sense: "maximize", method: "sparse" };
  expect(settingsFor(settings, "sparse")).toEqual({ timeLimit: 1, scaleOption: 1 });
});

test("a budget ends on time or on request", () => {
  expect(new Budget({}).interruption()).toBeUndefined();
  expect(new Budget({ timeLimit: 0 }).interruption()).toBe("time-limit");
  expect(new Budget({ shouldStop: () => true }).interruption()).toBe("stopped");
});
