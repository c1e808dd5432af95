// `@qp/sparse-ldl/internal`: all of the code, for the other qp packages. Not for users.
export { analyze, sizeRefusal, type Analysis, type FactorSize } from "./analysis.js";
export { testConvexity, testOperatorConvexity, type Convexity } from "./convexity.js";
export { SparseLDL } from "./sparse-ldl.js";
