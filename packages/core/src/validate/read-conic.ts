// Reads the quadratic rows and cones of a problem whose other parts are already valid.
import { headSize } from "../conic/cone-excess.js";
import { show } from "../error.js";
import type { Cone, Problem } from "../problem.js";
import { constraintLabel, type ValidProblem, type ValidQuadraticRow } from "../valid-problem.js";
import { readMatrix } from "./matrices.js";
import { fail, readBelow, readItems, readMembers, type Item } from "./read-items.js";
import { shapeOf, symmetrize } from "./symmetry.js";

type Conic = Pick<ValidProblem, "quadraticRows" | "cones">;

export function readConic(problem: Problem, rest: ValidProblem): Conic {
  const taken = new Set<number>();
  const rows = readItems(problem, "quadraticRows", ["row", "columns", "Q"], (item, place) =>
    readQuadraticRow(item, place, rest, taken),
  );
  return {
    quadraticRows: rows.filter(({ Q }) => ("factor" in Q ? Q.factor : Q).values.length > 0),
    cones: readItems(problem, "cones", ["type", "columns"], (item, place) =>
      readCone(item, place, rest),
    ),
  };
}

function readQuadraticRow(
  item: Item,
  place: string,
  rest: ValidProblem,
  taken: Set<number>,
): ValidQuadraticRow {
  const row = readBelow(item, "row", place, rest.m);
  if (taken.has(row)) {
    const label = constraintLabel(rest, rest.n + row);
    fail("repeated-entry", `${place} is a second quadratic part of ${label}; add the two up.`);
  }
  taken.add(row);
  const columns = readMembers(item.columns, place, rest);
  return { row, columns, Q: readQ(item.Q, `${place}.Q`, columns.length) };
}

function readQ(given: unknown, place: string, size: number): ValidQuadraticRow["Q"] {
  if (typeof given === "object" && given !== null && "factor" in given) {
    const factor = readMatrix(given.factor, `${place}.factor`, size);
    if (factor.cols === size) return { factor };
    fail("wrong-length", `${place}.factor has ${factor.cols} columns, but its row lists ${size}.`);
  }
  const Q = readMatrix(given, place, size);
  if (Q.rows !== size || Q.cols !== size) {
    fail("wrong-length", `${place} is ${Q.rows} × ${Q.cols}, but its row lists ${size} columns.`);
  }
  return symmetrize(Q, shapeOf(Q), place);
}

function readCone({ type, columns }: Item, place: string, rest: ValidProblem): Cone {
  if (type !== "quadratic" && type !== "rotated") {
    fail("out-of-range", `${place}.type is ${show(type)}, but must be "quadratic" or "rotated".`);
  }
  const members = readMembers(columns, place, rest);
  const fewest = headSize({ type });
  if (members.length < fewest) {
    const needs = `a ${type} cone needs at least ${fewest}`;
    fail("wrong-length", `${place}.columns has length ${members.length}, but ${needs}.`);
  }
  return { type, columns: members };
}
