// The thread on which the command solves, so that the main thread stays free to hear Ctrl-C.
import { parentPort } from "node:worker_threads";
import type { Order } from "../solving/protocol.js";
import { runJob } from "../solving/run-job.js";

parentPort?.once("message", (order: Order) =>
  runJob(order, (news) => parentPort?.postMessage(news)),
);
parentPort?.once("messageerror", (error) => {
  throw error;
});
