// A monitor sees every node of the integer search. This one halts at the first solution.
import { readFileSync } from "node:fs";
import { solve } from "@qp/solver";

const problem = JSON.parse(readFileSync(new URL("integer-qp.json", import.meta.url), "utf8"));
const result = solve(problem, {
  search: "classic",
  monitor(node) {
    if (node.solutions > 0) node.stop();
  },
});
console.log(`${result.status} after ${result.nodes} nodes, feasible: ${result.feasible}`);
console.log(
  `objective ${result.objective.toFixed(0)}, and none is below ${result.bound.toFixed(0)}`,
);
