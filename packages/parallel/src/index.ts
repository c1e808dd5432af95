export type { ModelSource } from "./batch/solve-group.js";
export type { BatchOutcome } from "./batch/send-group.js";
export { solveMany } from "./batch/solve-many.js";
export type { Executor, ParallelSettings } from "./executor.js";
export { solveParallel } from "./search/solve-parallel.js";
export { threadExecutor } from "./threads.js";
