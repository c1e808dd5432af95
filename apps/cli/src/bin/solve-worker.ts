// The thread on which `qp solve` solves, so that the main thread stays free to hear Ctrl-C.
import { parentPort } from "node:worker_threads";
import type { Job } from "../solving/protocol.js";
import { runJob } from "../solving/run-job.js";

parentPort?.once("message", (job: Job) => runJob(job, (news) => parentPort?.postMessage(news)));
