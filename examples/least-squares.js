// Bounded least squares: ½‖Fx − b‖² is ½x'F'Fx − (F'b)'x + ½b'b, and F is given as a factor of H.
// Here, the line through four points whose slope is at most 1.
import { solve } from "@qp/solver";

const F = [
  [1, 0],
  [1, 1],
  [1, 2],
  [1, 3],
];
const b = [0, 2, 3, 5];

const result = solve({
  H: { factor: F },
  c: [0, 1].map((j) => -F.reduce((total, row, i) => total + row[j] * b[i], 0)),
  offset: b.reduce((total, value) => total + value ** 2, 0) / 2,
  upper: [Infinity, 1],
});
const [intercept, slope, squares] = [...result.x, 2 * result.objective].map((value) =>
  value.toFixed(3),
);
console.log(`${result.status}: y = ${intercept} + ${slope} t, sum of squares ${squares}`);
