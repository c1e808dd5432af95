export { checkBasisFactor, SparseLU, type SparseLUOptions } from "./internal.js";
