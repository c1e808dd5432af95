export { solveInterior } from "./internal.js";
