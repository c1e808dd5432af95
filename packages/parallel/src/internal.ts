// `@qp/parallel/internal`: what each thread of a pool runs. Not for users.
export { perform } from "./worker.js";
