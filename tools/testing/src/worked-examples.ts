// The published examples of e04nfc, e04nk and h02ce: the files of examples/, with their answers.
import { readFileSync } from "node:fs";
import type { Problem } from "@qp/core";

type DenseProblem = Problem & { c: number[]; H: number[][]; A: number[][] };

function read(name: string): DenseProblem {
  return JSON.parse(
    readFileSync(new URL(`../../../examples/${name}.json`, import.meta.url), "utf8"),
  );
}

export const denseExample = {
  problem: read("dense-qp"),
  start: [-0.01, -0.03, 0, -0.01, -0.1, 0.02, 0.01],
  objective: 0.0370316459,
  x: [-0.01, -0.06986465, 0.01825915, -0.02426081, -0.06200564, 0.01380544, 0.004066496],
  columnDual: [0.470031, 0, 0, 0, 0, 0, 0],
  rowDual: [-1.908183, 0, -0.31436, 0, 0, 1.954501, 1.971586],
};

export const sparseExample = {
  problem: read("sparse-qp"),
  objective: -1847784.6771,
  x: [0, 349.399234, 648.853424, 172.847433, 407.520889, 271.356236, 150.022783],
  columnDual: [2360.6725, 0, 0, 0, 0, 0, 0],
  rowDual: [-12900.7677, 0, -2324.8662, 0, 0, 14454.6029, 14580.9543],
};

export const integerExample = {
  problem: read("integer-qp"),
  objective: -1847518,
  x: [0, 355, 645, 164, 410, 275, 151],
};
