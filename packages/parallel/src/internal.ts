// `@qp/parallel/internal`: the file that each thread of a pool loads. Not for users.
export { perform } from "./worker.js";
