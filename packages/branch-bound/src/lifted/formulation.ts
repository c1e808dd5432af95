// Which relaxation a quadratic objective gets.
import type { SparseMatrix } from "@qp/core";
import { BendersRelaxation } from "../benders/benders-relaxation.js";
import { decompose } from "../benders/decomposition.js";
import { explicitHessian } from "../quadratic/shift.js";
import { findSwitches, type Switched } from "../quadratic/switches.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import { LiftedRelaxation } from "./lifted-relaxation.js";
import { blocksOf, Lifting, nonconvexVariables } from "./lifting.js";

/**
 * `quadratic`: the convex QP itself. `linearized`: a convex objective, whose products of binaries and
 * switched squares are lifted. `spatial`: a nonconvex one, whose nonconvex blocks are lifted.
 */
export type Formulation = "quadratic" | "linearized" | "spatial";

/** More products than this make too large an LP. */
const MOST_PRODUCTS = 20_000;
/** With fewer switched squares than this, a QP at each node is quicker. */
const FEWEST_SQUARES = 200;
/** With so few binaries, the tree is small under any relaxation. */
const FEWEST_BINARIES = 12;
/** The work in which the linearization must pass the bound of the QP. */
const TRIAL_WORK = 1e8;

/** The relaxation of the run's formulation. Undefined if that lifts nothing in this model. */
export function liftedRelaxation(model: SearchModel, run: Run): LiftedRelaxation | undefined {
  const { problem } = model;
  const H = explicitHessian(problem);
  if (H === undefined || run.formulation === "quadratic") return undefined;
  const isSpatial = run.formulation === "spatial";
  const switches = isSpatial ? new Map<number, Switched>() : switchedSquares(model, H, run);
  const variables = isSpatial
    ? nonconvexVariables(problem, H)
    : [...binaryBlocks(model, H), ...switches.keys()];
  if (variables.length === 0) return undefined;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const { amount: j, low, high } of switches.values()) {
    [lower[j], upper[j]] = [
      Math.max(lower[j], Math.min(0, low)),
      Math.min(upper[j], Math.max(0, high)),
    ];
  }
  const lifting = new Lifting(model.with({ lower, upper }).problem, H, variables);
  return new LiftedRelaxation(model, run, lifting, switches);
}

/** Undefined unless the run is linearized, and the squares of this model fall into allocations. */
export function bendersRelaxation(model: SearchModel, run: Run): BendersRelaxation | undefined {
  const H = explicitHessian(model.problem);
  const parts = H && run.formulation === "linearized" ? decompose(model, H) : undefined;
  return parts && new BendersRelaxation(model, run, parts);
}

/** Sets the formulation of a convex model: linearized if that gives its root the higher bound. */
export function chooseFormulation(model: SearchModel, run: Run): void {
  const H = explicitHessian(model.problem);
  if (H === undefined || !run.strategy.cuts || !run.subsolver.mayLift || !model.isComplete) return;
  const binaries = binaryBlocks(model, H);
  const squares = switchedSquares(model, H, run).size;
  const isWhole = binaries.length + squares === blocksOf(H).flat().length;
  if (!isWhole || H.values.length > 2 * MOST_PRODUCTS) return;
  if (squares < FEWEST_SQUARES && binaries.length < FEWEST_BINARIES) return;
  run.formulation = "linearized";
  // The perspective of a square is never below the square.
  if (binaries.length === 0) return;
  const plain = run.subsolver
    .relaxation(model.problem, false)
    .solve({ cutoff: Infinity, work: TRIAL_WORK });
  const cutoff = Math.max(plain.bound, plain.objective);
  const lifted = liftedRelaxation(model, run)?.solve({ cutoff, work: TRIAL_WORK });
  run.iterations += plain.iterations + (lifted?.iterations ?? 0);
  if (!(lifted && lifted.bound > cutoff)) run.formulation = "quadratic";
}

function binaryBlocks(
  { problem: { lower, upper }, isInteger }: SearchModel,
  H: SparseMatrix,
): number[] {
  const isBinary = (j: number): boolean => isInteger[j] === 1 && upper[j] - lower[j] <= 1;
  return blocksOf(H).flatMap((block) => (block.every(isBinary) ? block : []));
}

/** The continuous variables with a switch and a finite range that H couples with no other. */
function switchedSquares(model: SearchModel, H: SparseMatrix, run: Run): Map<number, Switched> {
  const isAlone = (j: number): boolean =>
    !model.isInteger[j] &&
    H.colStart[j + 1] - H.colStart[j] === 1 &&
    H.rowIndex[H.colStart[j]] === j;
  if (!model.problem.c.some((_, j) => j < H.cols && isAlone(j))) return new Map();
  const switches = findSwitches(model, H, run.strategy.feasibilityTolerance).filter(
    ({ amount, low, high }) => isAlone(amount) && Number.isFinite(high - low),
  );
  return new Map(switches.map((switched) => [switched.amount, switched]));
}
