// `@qp/simplex/internal`: all of the code, for the other qp packages. Not for users.
export { crossover } from "./crossover/crossover.js";
export { sensitivity } from "./sensitivity.js";

// The live LP, and what a caller needs to set it up and to read it.
export { checkHints } from "./crash.js";
export { workLeft, type Standing } from "./forecast.js";
export { LiveLP } from "./live-lp.js";
export { withDefaults } from "./parameters.js";
export { Progress } from "./progress.js";
export type { ColumnBlock } from "./standard-form.js";
export { readStates } from "./states.js";

// The parts on which the methods for QP are built.
export { NONE, pivotsAgree } from "./basis.js";
export { chooseBasis } from "./choose-basis.js";
export { isFinal, type DualOutcome } from "./dual/dual-simplex.js";
export { DualRatioTest } from "./dual/ratio-test.js";
export { Side } from "./point.js";
export { Direction } from "./primal/direction.js";
export type { PrimalSimplex } from "./primal/primal-simplex.js";
export { resized, type Renumbering } from "./resize.js";
export { scaledDiagonal } from "./scaling.js";
export type { Tableau } from "./tableau.js";
export { Workvector } from "./workvector.js";
export { giveBack, type StorageHint } from "./storage.js";
