export { sensitivity } from "./internal.js";
