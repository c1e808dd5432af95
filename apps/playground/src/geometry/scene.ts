// A QP in two variables: minimize ½(x − centre)'H(x − centre) within a few half-planes.
import { solveDense } from "@qp/active-set-dense";
import type { Result } from "@qp/core";
import type { Point } from "../svg.js";

/** H has the eigenvalues 1 and STRETCH², and its flat axis lies at ANGLE. */
export const ANGLE = -Math.PI / 7;
export const STRETCH = 1.7;

export interface Scene {
  centre: Point;
  start: Point;
  /** Each wall is given by its point nearest to the origin, which lies on the allowed side. */
  walls: Point[];
}

export function solveScene({ centre, start, walls }: Scene): { result: Result; path: Point[] } {
  const [cos, sin] = [Math.cos(ANGLE), Math.sin(ANGLE)];
  const factor = [
    [cos, sin],
    [-STRETCH * sin, STRETCH * cos],
  ];
  const image = factor.map(([a, b]) => a * centre[0] + b * centre[1]);
  const problem = {
    H: { factor },
    c: [0, 1].map((j) => -factor[0][j] * image[0] - factor[1][j] * image[1]),
    offset: (image[0] ** 2 + image[1] ** 2) / 2,
    A: walls.map(([x, y]) => [x / Math.hypot(x, y), y / Math.hypot(x, y)]),
    rowUpper: walls.map(([x, y]) => Math.hypot(x, y)),
  };
  const path: Point[] = [[...start]];
  const result = solveDense(problem, {
    algorithm: "primal",
    start: { x: start },
    onEvent(event) {
      if (event.type === "dense-iteration") path.push([...event.iterate().x] as Point);
    },
  });
  return { result, path };
}
