// The line that each solver prints per iteration. Short lines fit in 80 columns, long ones in 120.
// Events number constraints from 0, and print numbers them from 1.
import type {
  BeginEvent,
  DenseIterationEvent,
  InteriorIterationEvent,
  SearchProgressEvent,
  SearchSolutionEvent,
  SparseIterationEvent,
  WorkingSetChange,
} from "@qp/core";
import { percent } from "../text/numbers.js";
import { countField, realField, type Field } from "../text/table.js";

/** What the layout of a line depends on. */
export type Shape = Pick<BeginEvent, "variables" | "rows" | "quadratic">;

const indexWidth = ({ variables, rows }: Shape): number =>
  Math.max(4, String(variables + rows).length);

/** The sum of infeasibilities while there are any, and from then on the true objective. */
const merit = (event: DenseIterationEvent | SparseIterationEvent): number =>
  event.violations > 0 ? event.infeasibility : event.objective;

const CHANGE_SUFFIXES: Record<WorkingSetChange["kind"], string> = {
  lower: "L",
  upper: "U",
  equality: "E",
  temporary: "F",
  artificial: "A",
};

export function denseFields(shape: Shape, long: boolean): Field<DenseIterationEvent>[] {
  const changeField = (title: string, key: "released" | "added"): Field<DenseIterationEvent> => ({
    title,
    width: indexWidth(shape) + 1,
    cell: ({ [key]: change }) => (change ? change.index + 1 + CHANGE_SUFFIXES[change.kind] : "0 "),
  });
  const fields: Field<DenseIterationEvent>[] = [
    countField("Itn", 6, (e) => e.iteration),
    changeField("Jdel", "released"),
    changeField("Jadd", "added"),
    realField("Step", 8, (e) => e.step),
    countField("Ninf", 5, (e) => e.violations),
    realField("Sinf/Obj", 15, merit),
    countField("Bnd", 4, (e) => e.workingBounds),
    countField("Lin", 4, (e) => e.workingRows),
    countField("Nart", 4, (e) => e.artificials),
    countField("Nrz", 4, (e) => e.freedom),
    realField("Norm Gz", 8, (e) => e.reducedGradientNorm),
  ];
  if (!long) return fields;
  fields.push(
    countField("NOpt", 4, (e) => e.nonoptimal),
    realField("Min LM", 8, (e) => e.releasedMultiplier),
    realField("Cond T", 7, (e) => e.conditionT),
  );
  if (!shape.quadratic) return fields;
  return [
    ...fields,
    realField("Cond Rz", 7, (e) => e.conditionR),
    realField("Rzz", 8, (e) => e.curvature),
  ];
}

export function sparseFields(shape: Shape, long: boolean): Field<SparseIterationEvent>[] {
  if (long) return monitoringFields(shape);
  const fields: Field<SparseIterationEvent>[] = [
    countField("Itn", 8, (e) => e.iteration),
    realField("Step", 9, (e) => e.step),
    countField("Ninf", 8, (e) => e.violations),
    realField("Sinf/Objective", 17, merit),
  ];
  if (shape.quadratic) fields.push(realField("Norm rg", 9, (e) => e.reducedGradientNorm));
  return fields;
}

function monitoringFields(shape: Shape): Field<SparseIterationEvent>[] {
  type Move = "entering" | "leavingSuperbasics" | "leavingBasis" | "swappedFromBasis";
  const moveField = (title: string, key: Move): Field<SparseIterationEvent> =>
    countField(title, indexWidth(shape), (e) => (e[key] ?? -1) + 1);
  const fields: Field<SparseIterationEvent>[] = [
    countField("Itn", 6, (e) => e.iteration),
    countField("pp", 3, (e) => e.segment),
    realField("dj", 8, (e) => e.reducedGradient),
    moveField("+S", "entering"),
    moveField("-S", "leavingSuperbasics"),
    moveField("-B", "leavingBasis"),
    moveField("-B", "swappedFromBasis"),
    realField("Step", 8, (e) => e.step),
    realField("Pivot", 8, (e) => e.pivot),
    countField("Ninf", 4, (e) => e.violations),
    realField("Sinf/Objective", 14, merit),
    countField("L", 6, (e) => e.factor?.nonzerosL),
    countField("U", 6, (e) => e.factor?.nonzerosU),
    countField("Ncp", 3, (e) => e.factor?.compressions),
  ];
  if (!shape.quadratic) return fields;
  return [
    ...fields,
    realField("Norm rg", 7, (e) => e.reducedGradientNorm),
    countField("Ns", 4, (e) => e.superbasics),
    realField("Cond Hz", 7, (e) => e.conditionHessian),
  ];
}

export function interiorFields(): Field<InteriorIterationEvent>[] {
  return [
    countField("Itn", 8, (e) => e.iteration),
    realField("Step", 9, (e) => e.step),
    realField("Objective", 17, (e) => e.objective),
    realField("Prim res", 9, (e) => e.primalResidual),
    realField("Dual res", 9, (e) => e.dualResidual),
    realField("Mu", 9, (e) => e.complementarity),
  ];
}

type SearchEvent = SearchProgressEvent | SearchSolutionEvent;

/** A star marks a new solution; the long line also says what found it. */
export function searchFields(long: boolean): Field<SearchEvent>[] {
  const source = (e: SearchEvent): string => (e.type === "search-solution" ? e.source : "");
  const fields: Field<SearchEvent>[] = [
    { title: "", width: 1, cell: (e) => (e.type === "search-solution" ? "*" : "") },
    countField("Nodes", 9, (e) => e.nodes),
    countField("Open", 8, (e) => e.open),
    countField("Depth", 5, (e) => e.depth),
    realField("Best objective", 16, (e) => e.objective),
    realField("Bound", 16, (e) => e.bound),
    { title: "Gap", width: 9, cell: (e) => percent(e.gap) },
    { title: "Seconds", width: 9, cell: (e) => e.seconds.toFixed(2) },
  ];
  if (!long) return fields;
  return [
    ...fields,
    countField("Iterations", 11, (e) => e.iterations),
    { title: " Found by", width: 9, words: true, cell: (e) => ` ${source(e)}` },
  ];
}
