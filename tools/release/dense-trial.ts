// All that the dense solver tells a caller, on problems that between them reach each of its methods.
// The release checks run this on the sources and on the compacted build, which must agree exactly.
import { DenseSolver, solveDense } from "@qp/active-set-dense";
import { denseRelaxation } from "@qp/active-set-dense/internal";
import { solveQP } from "@qp/active-set-dense/quadprog";
import type { DenseSettings, Problem, SolverEvent } from "@qp/core";
import { validate } from "@qp/core/internal";
import { plantedProblem } from "../testing/src/planted.js";

function tell(value: object): void {
  console.log(JSON.stringify(value, (key, entry) => (key === "seconds" ? 0 : entry)));
}

function onEvent(event: SolverEvent): void {
  tell(event.type === "dense-iteration" ? { ...event, ...event.iterate() } : event);
}

const SETTINGS: DenseSettings[] = [
  {},
  { algorithm: "dual" },
  { iterationLimit: 2 },
  { minimizeInfeasibility: true, checkFrequency: 2, expandFrequency: 3 },
];

function tryAll(problem: Problem): void {
  for (const settings of SETTINGS) tell(solveDense(problem, { ...settings, onEvent }));
  const valid = validate(problem);
  const solver = new DenseSolver(problem);
  const first = solver.solve();
  solver.update({ c: valid.c.map((cost, j) => cost + Math.sin(j)) });
  tell([solver.solve(), solveDense(problem, { start: first })]);
  const relaxation = denseRelaxation(valid);
  tell(relaxation.solve({ cutoff: Infinity }));
  relaxation.restore(relaxation.save());
  relaxation.setBounds(0, first.x[0] + 1, first.x[0] + 1);
  tell(relaxation.solve({ cutoff: first.objective + 1 }));
}

for (let seed = 0; seed < 9; seed++) {
  const { problem } = plantedProblem(seed, { n: 6, m: 4, rank: 3 * (seed % 3), degenerate: 0.3 });
  const { A, H, c } = problem;
  tryAll(problem);
  tryAll({ c, H });
  tryAll({ ...problem, H: H?.map((row) => row.map((entry) => -entry)), c: c.map(() => 0) });
  tryAll({ ...problem, A: A.map((row) => row.map((entry, j) => entry * 30 ** j)) });
  tryAll({ ...problem, A: A.map(() => A[0]), H: { factor: A } });
}
// prettier-ignore
tell(solveQP([[], [0, 2, 0], [0, 0, 2]], [0, 2, 5], [[], [0, -1], [0, -2]], [0, -3]));
