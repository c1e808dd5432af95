// Small convex minimizations on which a tolerance is worth a real amount: big M, large sides, tiny
// bounds beside large costs, and nearly parallel rows. Exact arithmetic judges them as stored.
import { dot, drawBounds, drawHessian, type Case, type Dice, type Kind } from "./generate.js";

const isQuadratic = (kind: Kind): boolean => kind === "qp" || kind === "miqp";
const isMixed = (kind: Kind): boolean => kind === "milp" || kind === "miqp";

/** A number of three digits, times a power of ten from `least` to `most`. */
function magnitude(dice: Dice, least: number, most: number): number {
  return (dice.between(100, 999) / 100) * 10 ** dice.between(least, most);
}

function addRow(problem: Case, row: number[], lower: number, upper: number): void {
  problem.A.push(row);
  problem.rowLower.push(lower);
  problem.rowUpper.push(upper);
}

/** Appends a variable that is in no row, and returns its index. */
function addColumn(problem: Case, cost: number, lower: number, upper: number): number {
  for (const row of [...problem.A, ...(problem.H ?? [])]) row.push(0);
  problem.lower.push(lower);
  problem.upper.push(upper);
  const n = problem.c.push(cost);
  problem.H?.push(Array<number>(n).fill(0));
  return n - 1;
}

/** A row of the problem's length, with these entries by column. */
function rowOf({ c }: Case, entries: [column: number, value: number][]): number[] {
  const row = c.map(() => 0);
  for (const [j, value] of entries) row[j] += value;
  return row;
}

/** A problem in small whole numbers, and a whole point that satisfies it. */
function ordinary(dice: Dice, kind: Kind, rows: number): { problem: Case; point: number[] } {
  const n = dice.between(2, 4);
  const point = dice.vector(n, 5);
  const integer = dice.permutation(n).slice(0, isMixed(kind) ? dice.between(1, n) : 0);
  const open = dice.pick([0, 0.3]);
  const bounds = point.map((value, j) => drawBounds(dice, value, integer.includes(j) ? 0 : open));
  const problem: Case = {
    sense: "minimize",
    c: dice.vector(n, 9),
    offset: 0,
    H: isQuadratic(kind) ? drawHessian(dice, n) : undefined,
    A: [],
    rowLower: [],
    rowUpper: [],
    lower: bounds.map(([lower]) => lower),
    upper: bounds.map(([, upper]) => upper),
    integer,
  };
  for (let i = 0; i < rows; i++) {
    const row = dice.vector(n, 9, 0.8);
    addRow(problem, row, ...drawBounds(dice, dot(row, point), 0.45));
  }
  return { problem, point };
}

/** M from 1e4 to 1e15, on switches x ≤ Mb, on disjunctions of two rows, and in equations. */
export function bigM(dice: Dice, kind: Kind): Case {
  const { problem, point } = ordinary(dice, kind, dice.between(0, 2));
  const n = point.length;
  const M = dice.chance(0.5) ? 10 ** dice.between(4, 15) : Math.round(magnitude(dice, 4, 14));
  const drawRow = (b: number, coefficient: number): [row: number[], value: number] => {
    const row = dice.vector(n, dice.pick([1, 5]));
    return [rowOf(problem, [...row.entries(), [b, coefficient]]), dot(row, point)];
  };
  for (let count = dice.between(1, 3); count > 0; count--) {
    const shape = dice.pick(["switch", "switch", "disjunction", "disjunction", "equation"]);
    const cost = shape === "equation" ? dice.pick([-M, M, 1]) : dice.between(0, 20);
    const b = addColumn(problem, cost, 0, 1);
    if (isMixed(kind) && shape !== "equation") problem.integer.push(b);
    if (shape === "switch") {
      const j = dice.between(0, n - 1);
      const level = point[j] - dice.between(0, 3);
      const row = rowOf(problem, [[j, 1]]);
      row[b] = -M;
      addRow(problem, row, -Infinity, level);
    } else if (shape === "disjunction") {
      const [first, firstValue] = drawRow(b, M);
      const [second, secondValue] = drawRow(b, -M);
      addRow(problem, first, -Infinity, M + firstValue - dice.between(-1, 3));
      addRow(problem, second, -Infinity, secondValue - dice.between(-1, 3));
    } else {
      const [row, value] = drawRow(b, -M);
      addRow(problem, row, value, value);
    }
  }
  return problem;
}

/** Sides from 1e6 to 1e15: a square system of equations, or an ordinary problem moved far out. */
export function largeSides(dice: Dice, kind: Kind): Case {
  const isSquare = dice.chance(0.3);
  const { problem, point } = ordinary(dice, kind, isSquare ? 0 : dice.between(1, 4));
  const far = (): number => Math.round(magnitude(dice, 6, isSquare ? 11 : 12));
  const miss = (): number => (dice.chance(0.3) ? dice.between(-3, 3) : 0);
  if (isSquare) {
    const solution = point.map(far);
    problem.lower.fill(0);
    problem.upper.fill(Infinity);
    // A dominant diagonal keeps the system regular, so that an exact search ends.
    for (const i of point.keys()) {
      const row = point.map((_, j) => (i === j ? dice.between(100, 130) : dice.between(0, 33)));
      const side = dot(row, solution) + miss();
      addRow(problem, row, side, side);
    }
    return problem;
  }
  const shift = point.map((_, j) => (j === 0 || dice.chance(0.5) ? far() : 0));
  // Where the far variables cost nothing, the objective stays small and shows a slip of 1.
  const areCostless = dice.chance(0.5);
  for (const [j, distance] of shift.entries()) {
    problem.lower[j] += distance;
    problem.upper[j] += distance;
    if (distance === 0 || !areCostless) continue;
    problem.c[j] = 0;
    problem.H?.forEach((row) => (row[j] = 0));
    problem.H?.[j].fill(0);
  }
  problem.A.forEach((row, i) => {
    const moved = dot(row, shift) + miss();
    problem.rowLower[i] += moved;
    problem.rowUpper[i] += moved;
  });
  return problem;
}

/** Bounds down to 1e-12 on variables that cost up to 1e9, tied together by rows with tiny sides. */
export function tinyBounds(dice: Dice, kind: Kind): Case {
  const { problem } = ordinary(dice, kind, dice.between(0, 1));
  const price = magnitude(dice, 3, 8);
  const tiny = Array.from({ length: dice.between(2, 4) }, () => {
    const cost = price * (1 + dice.pick([-1, 1]) * magnitude(dice, -9, -1));
    const size = magnitude(dice, -12, -3);
    const j = addColumn(problem, cost, -size, dice.chance(0.5) ? Infinity : size);
    if (problem.H) problem.H[j][j] = magnitude(dice, 3, 13);
    return j;
  });
  const side = dice.pick([0, 1, -1]) * magnitude(dice, -15, -10);
  const sum = tiny.map((j): [number, number] => [j, 1]);
  addRow(problem, rowOf(problem, sum), side, dice.pick([side, Infinity]));
  if (dice.chance(0.5)) {
    const row = rowOf(problem, [[dice.pick(tiny), dice.pick([-1, 1])]]);
    row[0] = dice.pick([-1, 1]) * magnitude(dice, -10, -4);
    addRow(problem, row, 0, Infinity);
  }
  return problem;
}

/** Rows that are multiples of others but for relative changes of 1e-3 down to 1e-10. */
export function nearlyParallel(dice: Dice, kind: Kind): Case {
  const { problem, point } = ordinary(dice, kind, dice.between(1, 2));
  for (let count = dice.between(1, 2); count > 0; count--) {
    const factor = dice.pick([1, -1, magnitude(dice, -1, 0)]);
    const change = magnitude(dice, -10, -4);
    const row = dice.pick(problem.A).map((a) => factor * a * (1 + change * dice.between(-3, 3)));
    // The row passes the point at a distance like its own change, so that it matters where.
    const value = dot(row, point);
    const [below, above] = [dice.between(-1, 4), dice.between(1, 4)].map((k) => k * change);
    const sides = dice.pick([
      [value - below, Infinity],
      [-Infinity, value + below],
      [value - below, value + above],
      [value + below, value + below],
    ]);
    addRow(problem, row, sides[0], sides[1]);
  }
  return problem;
}
