/** Beale's LP, on which the simplex method with the textbook rules cycles. Its optimum is −0.05. */
export const beale = {
  c: [-0.75, 150, -0.02, 6],
  A: [
    [0.25, -60, -0.04, 9],
    [0.5, -90, -0.02, 3],
    [0, 0, 1, 0],
  ],
  rowUpper: [0, 0, 1],
  lower: [0, 0, 0, 0],
};
