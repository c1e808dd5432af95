export { solveInterior } from "./solve-interior.js";
