// `@qp/solver/lp-solver`: a replacement for the package javascript-lp-solver.
import { Solve } from "./lp-solver/solve-model.js";

export { Solve };
export type { LpSolverAnswer, LpSolverModel } from "./lp-solver/solve-model.js";

/** What `import solver from "javascript-lp-solver"` gives, as far as it is supported. */
const solver = { Solve };
export default solver;
