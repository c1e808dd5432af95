// Model predictive control: push a cart to the origin with a bounded force. Each step changes only
// the right side of the first rows, so one solver object re-solves from its last factors.
import { DenseSolver, Model, sumOfSquares } from "@qp/solver";

const [horizon, dt] = [20, 0.25];
const model = new Model();
const position = model.variables("position", horizon + 1);
const speed = model.variables("speed", horizon + 1);
const force = model.variables("force", horizon, { lower: -1, upper: 1 });
const measured = [
  model.constrain("here", position[0].equals(0)),
  model.constrain("now", speed[0].equals(0)),
];
for (let t = 0; t < horizon; t++) {
  model.constrain(`move_${t}`, position[t + 1].equals(position[t].plus(speed[t].times(dt))));
  model.constrain(`push_${t}`, speed[t + 1].equals(speed[t].plus(force[t].times(dt))));
}
model.minimize(sumOfSquares(position).plus(sumOfSquares([...speed, ...force]).times(0.1)));

const problem = model.toProblem();
const solver = new DenseSolver(problem);
const rightSide = Array.from(problem.rowLower);
let state = [5, 0];
for (let step = 0; step <= 40; step++) {
  measured.forEach((row, k) => (rightSide[row.index] = state[k]));
  solver.update({ rowLower: rightSide, rowUpper: rightSide });
  const { status, x, iterations } = solver.solve();
  if (status !== "optimal") throw new Error(`Step ${step} ended ${status}.`);
  if (step % 10 === 0)
    console.log(
      `step ${step}: distance ${Math.abs(state[0]).toFixed(2)}, ${iterations} iterations`,
    );
  state = [state[0] + dt * state[1], state[1] + dt * x[force[0].index]];
}
