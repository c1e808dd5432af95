// `@qp/interior-point/internal`: all of the code, for the other qp packages. Not for users.
export { coneForm, type ConeForm } from "./conic/cone-form.js";
export { InteriorLP } from "./interior-lp.js";
export { solveInterior } from "./solve-interior.js";
