// The messages of a shared search come from another thread or machine, and the search takes its
// input to be well formed. So each is checked here, as it arrives.
import type { FlatNode, SubtreeReport, Subtrees, TreeModel } from "@qp/branch-bound/internal";
import { QpError, State } from "@qp/core";
import { checkSettings, readFinite, STATUS_MESSAGES, validate } from "@qp/core/internal";
import type { ValidProblem } from "@qp/core/internal";

type Shape = Pick<ValidProblem, "n" | "m">;

/** The model with its problems validated. */
export function checkedModel(model: TreeModel): TreeModel & { problem: ValidProblem } {
  // The sender has already made its infinite bounds ±∞.
  const reading = { infiniteBound: Infinity };
  const problem = validate(model.problem, reading);
  const cuts = model.cuts && validate(model.cuts, reading);
  demand(cuts === undefined || cuts.n === problem.n, "cuts");
  const { uncutObjective = 0, gain = 0 } = model.rootGain ?? {};
  demand(isNumber(uncutObjective) && isNumber(gain), "cuts");
  demand(model.isImplied instanceof Uint8Array && model.isImplied.length === problem.n, "integers");
  const isCondition = ({ control, value, column }: TreeModel["conditions"][number]): boolean =>
    isIndex(control, problem.n) && isIndex(column, problem.n) && (value === 0 || value === 1);
  demand(Array.isArray(model.conditions) && model.conditions.every(isCondition), "conditions");
  const { cones = [] } = model;
  const isMember = ({ column, scale, shift }: (typeof cones)[number]["head"][number]): boolean =>
    (column === -1 || isIndex(column, problem.n)) && [scale, shift].every(Number.isFinite);
  const isCone = ({ type, head, tail }: (typeof cones)[number]): boolean =>
    [head, tail].every((members) => Array.isArray(members) && members.every(isMember)) &&
    head.length === { quadratic: 1, rotated: 2 }[type];
  demand(Array.isArray(cones) && cones.every(isCone), "cones");
  checkSettings(model.settings);
  return { ...model, problem, cuts };
}

export function checkSubtrees(subtrees: Subtrees, shape: Shape): void {
  const { nodes, globalBounds, best, demanded, pseudocosts } = subtrees;
  checkNodes(nodes, 1, shape);
  demand(isBoundList(globalBounds, shape.n), "globalBounds");
  demand(isNumber(demanded), "cutoffs");
  checkPoint(best, shape);
  checkPseudocosts(pseudocosts, shape);
}

/** `sent` are the subtrees that it reports on. */
export function checkReport(report: SubtreeReport, sent: Subtrees, shape: Shape): void {
  const { nodes, givenUp, solution, pseudocosts, nodesSolved, iterations } = report;
  checkNodes(nodes, 1 + sent.nodes.filter(({ isOpen }) => !isOpen).length, shape);
  const isReason = (entry: unknown): boolean =>
    Array.isArray(entry) && Object.hasOwn(STATUS_MESSAGES, entry[0]) && isNumber(entry[1]);
  demand(Array.isArray(givenUp) && givenUp.every(isReason), "reasons");
  checkPoint(solution, shape);
  checkPseudocosts(pseudocosts, shape);
  demand(isIndex(nodesSolved, Infinity) && isIndex(iterations, Infinity), "counts");
}

/** `common` is the number of nodes that precede the list. */
function checkNodes(nodes: FlatNode[], common: number, { n, m }: Shape): void {
  const isBasis = (basis: unknown): boolean =>
    basis instanceof Int8Array &&
    basis.length === n + m &&
    basis.every((state) => isIndex(state, State.AboveUpper + 1));
  const isNode = (node: FlatNode, k: number): boolean =>
    isIndex(node?.parent, common + k) &&
    !nodes[node.parent - common]?.isOpen &&
    isBoundList(node.branching, n) &&
    isBoundList(node.deduced, n) &&
    [node.bound, node.distance, node.estimate].every(isNumber) &&
    (node.basis === undefined || isBasis(node.basis));
  demand(Array.isArray(nodes) && nodes.every(isNode), "nodes");
}

function checkPoint(point: Subtrees["best"], { n }: Shape): void {
  if (point === undefined) return;
  demand(point?.x instanceof Float64Array && isNumber(point.objective), "solutions");
  readFinite(point.x, "solutions", n);
}

/** A sum and a count for each bound of each variable. */
function checkPseudocosts(table: Float64Array, { n }: Shape): void {
  demand(table instanceof Float64Array, "pseudocosts");
  readFinite(table, "pseudocosts", 4 * n);
}

/** Whether these are pairs of a bound of one of n variables and its value. */
function isBoundList(pairs: readonly number[], n: number): boolean {
  const isEntry = (entry: number, k: number): boolean =>
    k % 2 === 1 ? isNumber(entry) : isIndex(entry, 2 * n);
  return Array.isArray(pairs) && pairs.length % 2 === 0 && pairs.every(isEntry);
}

export const isNumber = (value: unknown): boolean =>
  typeof value === "number" && !Number.isNaN(value);

const isIndex = (value: number, count: number): boolean =>
  Number.isInteger(value) && value >= 0 && value < count;

export function demand(holds: boolean, field: string): void {
  if (holds) return;
  throw new QpError("wrong-type", `The ${field} of a shared search are malformed.`, { field });
}
