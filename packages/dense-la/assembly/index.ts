// The SIMD kernels, in AssemblyScript. src/kernels/kernels.ts states each contract.
export { cholesky, subtractProduct } from "./blocked";
export {
  addRows,
  axpy,
  clear,
  dot,
  isSymmetric,
  listOutside,
  multiply,
  rowNorms,
  scale,
} from "./products";
export {
  annihilate,
  planSweep,
  removeColumn,
  retriangulate,
  rotate,
  sweepColumns,
  sweepRows,
} from "./rotations";
export { solveUpper, solveUpperTransposed } from "./triangular";
