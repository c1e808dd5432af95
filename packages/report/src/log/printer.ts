// Prints one destination's share of the log as the events arrive. It keeps only what the layout
// needs: the shape of the problem being solved, and the heading that the reader last saw.
import type {
  BeginEvent,
  DenseCorrectionEvent,
  DenseIterationEvent,
  PresolveEvent,
  Result,
  SolverEvent,
} from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { solutionEntries, type EntryTolerances } from "../solution/entries.js";
import { listingLines, solutionTableLines } from "../solution/tables.js";
import { counted, general } from "../text/numbers.js";
import { printable } from "../text/printable.js";
import { factLines, headingLine, itemLine, type Fact, type Field } from "../text/table.js";
import { METHOD_NAMES } from "../wording.js";
import { diagonalLines, vectorLines } from "./dense-iterate.js";
import { denseFields, interiorFields, searchFields, sparseFields } from "./iteration-lines.js";
import type { Shape } from "./iteration-lines.js";
import type { Detail } from "./levels.js";
import {
  crashLines,
  factorizationLines,
  problemLines,
  scalingLines,
  searchPartLines,
} from "./statistics-lines.js";

/** Takes one line of a log, without its line ending. */
export type Sink = (line: string) => void;

/** A heading is repeated after this many lines, so that one is always on the screen. */
const LINES_PER_HEADING = 40;

export class Printer {
  private shape: Shape;
  private heading = "";
  private linesUnderHeading = 0;
  private started = false;
  private algorithm: string | undefined;

  constructor(
    private readonly problem: ValidProblem,
    private readonly detail: Detail,
    private readonly sink: Sink,
  ) {
    this.shape = { variables: problem.n, rows: problem.m, quadratic: problem.H !== undefined };
  }

  print(event: SolverEvent): void {
    const { detail, shape } = this;
    if (event.type === "begin") return this.begin(event);
    if (detail.iterations === undefined) return;
    const long = detail.iterations === "long";
    switch (event.type) {
      case "presolve":
        return this.block(presolveLines(event, this.problem));
      case "dense-iteration":
        this.noteAlgorithm(event.algorithm);
        this.line(denseFields(shape, long), event);
        return this.denseIterate(event);
      case "dense-correction":
        return long ? this.sink(correctionLine(event)) : undefined;
      case "sparse-iteration":
        this.noteAlgorithm(event.algorithm);
        return this.line(sparseFields(shape, long), event);
      case "interior-iteration":
        return this.line(interiorFields(), event);
      case "search-progress":
      case "search-solution":
        return this.line(searchFields(long), event);
      case "search-statistics":
        return detail.searchParts ? this.block(searchPartLines(event)) : undefined;
      default:
        if (detail.statistics) this.statistics(event);
    }
  }

  finish(result: Result, tolerances: EntryTolerances): void {
    const { problem, detail } = this;
    if (detail.solution) {
      const entries = solutionEntries(problem, result, tolerances);
      const lines = detail.solution === "listing" ? listingLines : solutionTableLines;
      this.block(lines(problem, result, entries));
    }
    if (detail.solution || detail.iterations) this.block(exitLines(result));
  }

  private begin(event: BeginEvent): void {
    const { detail } = this;
    this.shape = event;
    this.algorithm = undefined;
    if (detail.settings || detail.iterations) this.block([beginLine(event)]);
    if (detail.settings) this.block(factLines(Object.entries(event.settings).map(settingFact), 2));
  }

  private statistics(event: SolverEvent): void {
    const { problem, shape } = this;
    const isOriginal = shape.variables === problem.n && shape.rows === problem.m;
    if (event.type === "scaling") this.block(scalingLines(event, isOriginal ? problem.names : {}));
    if (event.type === "crash") this.block(crashLines(event));
    if (event.type === "factorization") this.block(factorizationLines(event, shape.rows));
  }

  private denseIterate(event: DenseIterationEvent): void {
    if (!this.detail.vectors) return;
    const iterate = event.iterate();
    const lines = [
      ...vectorLines(iterate),
      ...(this.detail.diagonals ? diagonalLines(iterate) : []),
    ];
    this.block(lines.map((line) => `    ${line}`));
  }

  /** The columns read differently under the primal and the dual method, so say which it is. */
  private noteAlgorithm(algorithm: string): void {
    if (algorithm === this.algorithm) return;
    this.algorithm = algorithm;
    this.block([`Iterations of the ${algorithm} method`]);
  }

  private line<Event>(fields: Field<Event>[], event: Event): void {
    const heading = headingLine(fields);
    if (heading !== this.heading || this.linesUnderHeading === LINES_PER_HEADING) {
      this.block([heading]);
      this.heading = heading;
    }
    this.linesUnderHeading++;
    this.sink(itemLine(fields, event));
  }

  /** Lines set apart from what came before. The problem's statistics precede the first. */
  private block(lines: string[]): void {
    if (lines.length === 0) return;
    if (this.started) this.sink("");
    else if (this.detail.statistics)
      [...problemLines(this.problem), ""].forEach((line) => this.sink(line));
    for (const line of lines) this.sink(line);
    this.started = true;
    this.heading = "";
    this.linesUnderHeading = 0;
  }
}

function beginLine({ method, variables, rows, integers }: BeginEvent): string {
  const size = `${counted(variables, "variable")}, ${counted(rows, "row")}`;
  if (integers > 0) return `Integer search: ${size}, ${counted(integers, "integer")}`;
  return `The ${METHOD_NAMES[method]} method: ${size}`;
}

/** `luFactorTolerance` is shown as "LU Factor Tolerance". */
function settingFact([name, value]: [string, number | string | boolean]): Fact {
  const words = name.replace(/[A-Z]/g, " $&").replace(/^lu |^./, (start) => start.toUpperCase());
  if (typeof value === "boolean") return [words, value ? "yes" : "no"];
  return [
    words,
    typeof value === "number" ? general(value, Number.isInteger(value) ? 10 : 3) : value,
  ];
}

function presolveLines(
  { variables, rows, nonzeros }: PresolveEvent,
  problem: ValidProblem,
): string[] {
  return [
    `Presolve left ${variables} of ${counted(problem.n, "variable")}, ${rows} of ${counted(problem.m, "row")} and ${counted(nonzeros, "nonzero")}.`,
    "The log counts and numbers within this smaller problem; the solution is yours.",
  ];
}

function correctionLine({ iteration, reason, moved }: DenseCorrectionEvent): string {
  return `Itn ${iteration}: ${reason}, ${counted(moved, "variable")} moved onto bounds`;
}

function exitLines(result: Result): string[] {
  const { status, iterations, feasible, objective, violations, infeasibility } = result;
  return [
    `Exit: ${status} after ${counted(iterations, "iteration")}. ${printable(result.message)}`,
    feasible
      ? `Final objective value: ${general(objective, 12)}`
      : `Sum of infeasibilities: ${general(infeasibility, 7)}, in ${counted(violations, "constraint")}`,
  ];
}
