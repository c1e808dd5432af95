declare module "quadprog" {
  /** Every array counts from 1. */
  interface Solution {
    solution: number[];
    iterations: number[];
    message: string;
  }
  const quadprog: {
    solveQP(D: number[][], d: number[], A: number[][], b: number[], equalities: number): Solution;
  };
  export default quadprog;
}
