export { serveSolves } from "./async/serve.js";
