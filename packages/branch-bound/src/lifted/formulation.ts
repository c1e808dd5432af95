// Which relaxation a quadratic objective gets.
import type { SparseMatrix } from "@qp/core";
import { BendersRelaxation } from "../benders/benders-relaxation.js";
import { decompose } from "../benders/decomposition.js";
import { explicitHessian } from "../quadratic/shift.js";
import { findSwitches, type Switched } from "../quadratic/switches.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import { SemidefiniteRelaxation } from "../semidefinite/semidefinite-relaxation.js";
import { LiftedRelaxation } from "./lifted-relaxation.js";
import { blocksOf, Lifting, nonconvexVariables } from "./lifting.js";

/**
 * `quadratic`: the convex QP itself. `linearized`: a convex objective, whose products of binaries and
 * switched squares are lifted. `semidefinite`: a dense one in binaries, with no rows.
 * `spatial`: a nonconvex one, whose nonconvex blocks are lifted.
 */
export type Formulation = "quadratic" | "linearized" | "semidefinite" | "spatial";

/** More products than this make too large an LP. */
const MOST_PRODUCTS = 20_000;
/** With fewer switched squares than this, a QP at each node is quicker. */
const FEWEST_SQUARES = 200;
/** The same, where they fall into allocations. */
const FEWEST_AMOUNTS = 40;
/** With no more squares than this for each row, tangents in an LP are quicker than the QP. */
const SLIGHT = 0.05;
/** With so few binaries, the tree is small under any relaxation. */
const FEWEST_BINARIES = 12;
/** With this many entries of H for each variable, a box gets better bounds from its diagonal than from cycles. */
const DENSE = 14;
/** The bound of a box takes time cubic in the number of its variables. */
const LARGEST_BOX = 600;
/** The work in which the linearization must pass the bound of the QP. */
const TRIAL_WORK = 1e8;

/** The relaxation of the run's formulation. Undefined if that lifts nothing in this model. */
export function liftedRelaxation(model: SearchModel, run: Run): LiftedRelaxation | undefined {
  const { problem } = model;
  const H = explicitHessian(problem);
  const isSpatial = run.formulation === "spatial";
  if (H === undefined || !(isSpatial || run.formulation === "linearized")) return undefined;
  const switches = isSpatial ? new Map<number, Switched>() : switchedSquares(model, H, run);
  const needed = isSpatial
    ? nonconvexVariables(problem, H)
    : [...binaryBlocks(model, H), ...switches.keys()];
  const squares = otherSquares(model, H, needed, run) ?? [];
  const variables = [...needed, ...squares.map(({ amount }) => amount)];
  if (variables.length === 0) return undefined;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const { amount: j, low, high } of squares) [lower[j], upper[j]] = [low, high];
  for (const { amount: j, low, high } of switches.values()) {
    lower[j] = Math.max(lower[j], Math.min(0, low));
    upper[j] = Math.min(upper[j], Math.max(0, high));
  }
  const lifting = new Lifting(model.with({ lower, upper }).problem, H, variables, isSpatial);
  return new LiftedRelaxation(model, run, lifting, switches);
}

/** Undefined unless the run is linearized, and the squares of this model fall into allocations. */
export function bendersRelaxation(model: SearchModel, run: Run): BendersRelaxation | undefined {
  const H = explicitHessian(model.problem);
  const parts = H && run.formulation === "linearized" ? decompose(model, H) : undefined;
  return parts && new BendersRelaxation(model, run, parts);
}

/** Undefined unless the run's formulation allows it, and the model is a dense box. */
export function semidefiniteRelaxation(
  model: SearchModel,
  run: Run,
): SemidefiniteRelaxation | undefined {
  const H = explicitHessian(model.problem);
  const isAllowed = run.formulation === "semidefinite" || run.formulation === "spatial";
  return H && isAllowed && isDenseBox(model, H)
    ? new SemidefiniteRelaxation(model, H, run)
    : undefined;
}

function isDenseBox(
  { problem: { n, m, lower, upper }, isComplete }: SearchModel,
  H: SparseMatrix,
): boolean {
  const isBox = isComplete && m === 0 && lower.every((low, j) => upper[j] - low < Infinity);
  return isBox && n <= LARGEST_BOX && H.values.length >= DENSE * n;
}

/** Sets the formulation of a convex model: linearized if that gives its root the higher bound. */
export function chooseFormulation(model: SearchModel, run: Run): void {
  const H = explicitHessian(model.problem);
  if (H === undefined || !run.strategy.cuts || !run.subsolver.mayLift || !model.isComplete) return;
  const binaries = binaryBlocks(model, H);
  if (binaries.length === model.problem.n && isDenseBox(model, H)) {
    run.formulation = "semidefinite";
    return;
  }
  const switched = [...switchedSquares(model, H, run).keys()];
  if (switched.length >= FEWEST_AMOUNTS && decompose(model, H)) {
    run.formulation = "linearized";
    return;
  }
  if (H.values.length > 2 * MOST_PRODUCTS) return;
  const isSlight = H.values.length <= SLIGHT * model.problem.m;
  if (!isSlight && switched.length < FEWEST_SQUARES && binaries.length < FEWEST_BINARIES) return;
  const others = otherSquares(model, H, [...binaries, ...switched], run);
  if (others === undefined || others.length > SLIGHT * model.problem.m) return;
  run.formulation = "linearized";
  // The perspective of a square is never below the square.
  if (binaries.length === 0) return;
  const plain = run.subsolver
    .relaxation(model.problem, false)
    .solve({ cutoff: Infinity, work: TRIAL_WORK });
  const cutoff = Math.max(plain.bound, plain.objective);
  const lifted = liftedRelaxation(model, run)?.solve({ cutoff, work: TRIAL_WORK });
  run.iterations += plain.iterations + (lifted?.iterations ?? 0);
  // A QP that takes this long at the root would allow hardly a node.
  const isQuadraticTooSlow = plain.status === "iteration-limit";
  if (!(lifted && (isQuadraticTooSlow || lifted.bound > cutoff))) run.formulation = "quadratic";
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

/**
 * The rest of H, once the variables `lifted` are taken out, if it is only squares of variables
 * with finite ranges. Tangents can stand for those, which leaves an LP.
 */
function otherSquares(
  model: SearchModel,
  H: SparseMatrix,
  lifted: readonly number[],
  run: Run,
): Omit<Switched, "on">[] | undefined {
  const taken = new Set(lifted);
  const blocks = blocksOf(H).filter(([j]) => !taken.has(j));
  if (blocks.length === 0) return [];
  if (blocks.some((block) => block.length > 1)) return undefined;
  const domain = model.newDomain();
  domain.attach(model.rowPropagator(domain, run.strategy.feasibilityTolerance));
  if (!domain.propagate()) return undefined;
  const squares = blocks.map(([j]) => ({ amount: j, low: domain.lower[j], high: domain.upper[j] }));
  return squares.every(({ low, high }) => high - low < Infinity) ? squares : undefined;
}
