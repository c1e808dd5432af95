// A nonconvex QP in two variables: minimize ½(x − centre)'H(x − centre) within a polygon. H has the
// eigenvalue −1 along one axis and `curvature` along the other, so the centre is a peak or a saddle.
import type { Problem, Result } from "@qp/core";
import { solve } from "@qp/solver";
import type { Point } from "../svg.js";

const ANGLE = Math.PI / 9;
/** Optima that are nearer than this are the same one. */
const SAME_POINT = 1e-6;

/** Anticlockwise. */
export const CORNERS: Point[] = [
  [3.9, -0.4],
  [3, 2.3],
  [0.2, 3.3],
  [-2.7, 2.4],
  [-3.8, -0.2],
  [-2.2, -2.9],
  [1.7, -3.1],
];

export interface Terrain {
  centre: Point;
  start: Point;
  curvature: number;
}

export interface Survey {
  /** The local solve from the start, and its iterates. */
  descent: Result;
  path: Point[];
  /** Those that descents from the start and from each corner reach, the lowest first. */
  localOptima: Result[];
  global: Result;
}

function hessianOf({ curvature }: Terrain): number[][] {
  const [cos, sin] = [Math.cos(ANGLE), Math.sin(ANGLE)];
  const mixed = -(1 + curvature) * cos * sin;
  return [
    [curvature * sin * sin - cos * cos, mixed],
    [mixed, curvature * cos * cos - sin * sin],
  ];
}

export function heightOf(terrain: Terrain): (x: number, y: number) => number {
  const [[a, b], [, d]] = hessianOf(terrain);
  const [p, q] = terrain.centre;
  return (x, y) => (a * (x - p) ** 2 + 2 * b * (x - p) * (y - q) + d * (y - q) ** 2) / 2;
}

function problemOf(terrain: Terrain): Problem {
  const H = hessianOf(terrain);
  const [p, q] = terrain.centre;
  const A = CORNERS.map(([x, y], k) => {
    const [nextX, nextY] = CORNERS[(k + 1) % CORNERS.length];
    return [nextY - y, x - nextX];
  });
  return {
    H,
    c: H.map(([a, b]) => -a * p - b * q),
    offset: heightOf(terrain)(0, 0),
    A,
    rowUpper: CORNERS.map(([x, y], k) => A[k][0] * x + A[k][1] * y),
  };
}

export const isSamePoint = ({ x: a }: Result, { x: b }: Result): boolean =>
  Math.hypot(a[0] - b[0], a[1] - b[1]) < SAME_POINT;

export function survey(terrain: Terrain): Survey {
  const problem = problemOf(terrain);
  const path: Point[] = [[...terrain.start]];
  const descent = solve(problem, {
    method: "dense",
    start: { x: terrain.start },
    onEvent(event) {
      if (event.type === "dense-iteration") path.push([...event.iterate().x] as Point);
    },
  });
  const localOptima = [descent, ...CORNERS.map((x) => solve(problem, { start: { x } }))]
    .filter(({ status }) => status === "local-optimum")
    .filter((one, k, all) => all.findIndex((other) => isSamePoint(one, other)) === k)
    .sort((a, b) => a.objective - b.objective);
  return { descent, path, localOptima, global: solve(problem, { global: true }) };
}
