// The relaxation of a model that omits cones. Its variables are scaled once, before any tangent exists.
// By the linear rows alone, two members of a cone could get units 10¹² apart, and no tangent on both
// could then be held. So each cone lends a free row on its members, for as long as scaling takes.
import type { Relaxation } from "@qp/core";
import { ValidProblem } from "@qp/core/internal";
import type { SearchModel } from "../search-model.js";
import { listOfRows } from "../separators/relaxation-rows.js";
import { rowsOf } from "../separators/row.js";
import type { Subsolver } from "../subsolver.js";
import { cutOf, type AffineCone, type Term } from "./affine-cone.js";

export function relaxationOfCones(
  model: SearchModel,
  cones: readonly AffineCone[],
  subsolver: Subsolver,
): Relaxation {
  const { n, m } = model.problem;
  const links = cones.map(({ head, tail }) => ({
    ...cutOf([...head, ...tail].map((member): Term => [1, member])),
    upper: Infinity,
  }));
  const rows = listOfRows([...rowsOf(model), ...links], n);
  const relaxation = subsolver.liftedRelaxation(
    new ValidProblem({ ...model.problem, ...rows.parts() }),
  );
  relaxation.cuts?.deleteRows(links.map((_, k) => m + k));
  return relaxation;
}
