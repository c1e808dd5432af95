// The entry point "@qp/parallel/redis". It needs the optional peer dependency bullmq.
export { queueExecutor } from "./queue/queue-executor.js";
export { serveQueue, type QueueServer } from "./queue/serve-queue.js";
export type { QueueAddress } from "./queue/connection.js";
