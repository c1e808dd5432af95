import type { Status } from "@qp/core";

export const Exit = {
  success: 0,
  failedCheck: 1,
  badInput: 2,
  stopped: 5,
  ownFault: 70,
  interrupted: 130,
};

export const EXIT_OF_STATUS: Readonly<Record<Status, number>> = {
  optimal: 0,
  "local-optimum": 0,
  infeasible: 3,
  cutoff: 3,
  unbounded: 4,
  "iteration-limit": 5,
  "time-limit": 5,
  "node-limit": 5,
  "depth-limit": 5,
  "superbasics-limit": 5,
  stopped: 5,
  "dead-point": 6,
  indefinite: 6,
  "numerical-error": 6,
};
