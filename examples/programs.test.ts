// Each program runs as it would for a user, on the built packages.
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

it.each([
  ["portfolio.js", /^optimal: risk 13\.\d\d%\n(\w+ [\d.]+%\n){3}$/],
  ["control-loop.js", /^step 0: distance 5\.00[^]*step 40: distance 0\.00/],
  ["least-squares.js", /^optimal: y = 1\.000 \+ 1\.000 t, sum of squares 2\.000/],
  ["production-plan.js", /profit 36\nmake 2 doors[^]*glass: 0 hours spare, shadow price 1\.5\n/],
  ["rota.js", /^optimal: spread 1, 1 wishes refused, 0 single nights\n(([DN.] ){7}\w+\n){5}$/],
  ["tour.js", /^optimal: length 523, 1 loop\n$/],
  ["rebalance.js", /^optimal: turnover 50\.00%, fees 0\.26%\nbonds 35\.00%\nproperty 10\.00%\n/],
  ["risk-limits.js", /^optimal: return 6\.33%\nrisk 12\.00%, tracking error 3\.95%\n(.+%\n){3}$/],
  ["column-generation.js", /^optimal: 452\.25 rolls\n/],
  ["monitor.js", /^stopped after \d+ nodes, feasible: true/],
])("%s prints its answer", (program, answer) => {
  expect(
    execFileSync(process.execPath, [program], { cwd: import.meta.dirname, encoding: "utf8" }),
  ).toMatch(answer);
});
