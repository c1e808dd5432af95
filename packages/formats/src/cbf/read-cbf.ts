// Reads the Conic Benchmark Format: optimize c'x + c₀, where x and Ax + b each lie in a product of
// cones. A linear cone becomes bounds. Our cones hold variables, so row i within a quadratic cone
// gets a new one, sᵢ = (Ax + b)ᵢ, which follows the file's own.
import type { Cone } from "@qp/core";
import { headSize, nearestName } from "@qp/core/internal";
import { faultAt, refusalAt } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { credibleDimension } from "../limits.js";
import { Draft } from "../model/draft.js";
import { overflowAt } from "../model/entries.js";
import { Lines } from "./lines.js";

const NEWEST_VERSION = 4;

const KEYWORDS = [
  ...["VER", "OBJSENSE", "VAR", "INT", "CON"],
  ...["OBJACOORD", "OBJBCOORD", "ACOORD", "BCOORD", "CHANGE"],
];

/** The keywords and cones that we cannot solve. */
const REFUSED: [pattern: RegExp, feature: string][] = [
  [/^(PSDVAR|PSDCON|OBJFCOORD|[FHD]COORD|SVECPSD)$/, "semidefinite cones"],
  [/^EXP\*?$/, "exponential cones"],
  [/^(POWH?\*?CONES|@\d+:POWH?\*?)$/, "power cones"],
  [/^GMEAN(ABS)?\*?$/, "geometric mean cones"],
  [/^(ONE|INF)NORM$/, "cones of the 1-norm and the ∞-norm"],
];

/** A run of variables or rows that lie in one cone. */
interface Block {
  first: number;
  size: number;
  line: number;
  lower: number;
  upper: number;
  type?: Cone["type"];
}

const FREE = { lower: -Infinity, upper: Infinity };
const CONES = new Map<string, Pick<Block, "lower" | "upper" | "type">>([
  ["F", FREE],
  ["L+", { lower: 0, upper: Infinity }],
  ["L-", { lower: -Infinity, upper: 0 }],
  ["L=", { lower: 0, upper: 0 }],
  ["Q", { ...FREE, type: "quadratic" }],
  ["QR", { ...FREE, type: "rotated" }],
]);

export function readCbf(text: string, infiniteBound: number): Reading {
  return new CbfReader(text, infiniteBound).read();
}

class CbfReader {
  private readonly lines: Lines;
  private readonly draft: Draft;
  private readonly mostDeclared: number;
  private readonly seen = new Set<string>();
  private rowBlocks: Block[] = [];
  private b = new Float64Array(0);

  constructor(text: string, infiniteBound: number) {
    this.lines = new Lines(text);
    this.draft = new Draft(text.length, infiniteBound);
    this.mostDeclared = credibleDimension(text);
  }

  read(): Reading {
    const { lines, draft, seen } = this;
    while (lines.next()) {
      const keyword = lines.word(0).toUpperCase();
      if (seen.size === 0 && keyword !== "VER") throw lines.fault("expected VER");
      if (seen.has(keyword)) throw lines.fault("the keyword is repeated", "repeated-entry");
      if (lines.count > 1) throw lines.fault("expected a keyword, alone on its line");
      seen.add(keyword);
      if (keyword === "CHANGE") {
        const message = "only the first problem was read, and not those after CHANGE.";
        draft.warnings.add("sequences of problems", lines.line, message);
        break;
      }
      this.readSection(keyword);
    }
    for (const keyword of ["VER", "OBJSENSE", "VAR"].filter((keyword) => !seen.has(keyword))) {
      throw faultAt(Math.max(lines.line, 1), `there is no ${keyword}; the file may be cut short.`);
    }
    return this.finish();
  }

  private readSection(keyword: string): void {
    const { lines, draft } = this;
    const column = (k: number): number => lines.index(k, draft.c.length, "VAR");
    const row = (k: number): number => lines.index(k, this.b.length, "CON");
    const value = (k: number): number => draft.asCoefficient(lines.number(k), lines.line);
    switch (keyword) {
      case "VER":
        return this.readVersion();
      case "OBJSENSE":
        return this.readSense();
      case "VAR":
        return this.readVariables();
      case "CON":
        return this.readRows();
      case "INT":
        return this.readList(1, "a variable", () => draft.integer.add(column(0)));
      case "OBJACOORD":
        return this.readList(2, "a variable and a value", () =>
          draft.addCost(column(0), value(1), lines.line),
        );
      case "OBJBCOORD":
        lines.require(1, "the objective's constant");
        return void (draft.offset = value(0));
      case "ACOORD":
        return this.readList(3, "a row, a variable and a value", () =>
          draft.A.add(row(0), column(1), value(2), lines.line),
        );
      case "BCOORD":
        return this.readList(2, "a row and a value", () => {
          if (!Number.isFinite((this.b[row(0)] += value(1)))) throw overflowAt(lines.line);
        });
      default:
        throw this.unknown(keyword, `a keyword, such as ${nearestName(keyword, KEYWORDS)}`);
    }
  }

  private readVersion(): void {
    const { lines } = this;
    lines.require(1, "the version");
    if (lines.wholeNumber(0) <= NEWEST_VERSION) return;
    throw refusalAt(lines.line, `versions of CBF after ${NEWEST_VERSION}`, lines.word(0));
  }

  private readSense(): void {
    const { lines, draft } = this;
    lines.require(1, "MIN or MAX");
    const word = lines.word(0).toUpperCase();
    if (word !== "MIN" && word !== "MAX") throw lines.fault("expected MIN or MAX");
    draft.sense = word === "MAX" ? "maximize" : "minimize";
  }

  private readVariables(): void {
    for (const block of this.readBlocks("variables")) this.addColumns(block, "x");
  }

  private readRows(): void {
    const { rows } = this.draft;
    this.rowBlocks = this.readBlocks("rows");
    for (const { first, size, line } of this.rowBlocks) {
      for (let i = first; i < first + size; i++) rows.add(`r${i}`, line);
    }
    this.b = new Float64Array(rows.names.length);
  }

  /** A count of entries, then one to a line. */
  private readList(words: number, what: string, readEntry: () => void): void {
    const { lines } = this;
    lines.require(1, "the number of entries");
    for (let left = lines.wholeNumber(0); left > 0; left--) {
      lines.require(words, what);
      readEntry();
    }
  }

  /** The total size and the number of cones, then the type and size of each. */
  private readBlocks(things: string): Block[] {
    const { lines } = this;
    lines.require(2, `the numbers of ${things} and of cones`);
    const [total, count, { line }] = [lines.wholeNumber(0), lines.wholeNumber(1), lines];
    if (total > this.mostDeclared) {
      throw lines.fault(`there are more ${things} than this file can describe`, "too-large");
    }
    const blocks: Block[] = [];
    let first = 0;
    while (blocks.length < count && first <= total) {
      lines.require(2, "the type and the size of a cone");
      const word = lines.word(0).toUpperCase();
      const cone = CONES.get(word);
      if (cone === undefined) throw this.unknown(word, `one of ${[...CONES.keys()].join(", ")}`);
      const size = lines.wholeNumber(1);
      const least = cone.type ? headSize({ type: cone.type }) : 1;
      if (size < least) throw lines.fault(`this cone needs a size of at least ${least}`);
      blocks.push({ ...cone, first, size, line: lines.line });
      first += size;
    }
    if (first === total) return blocks;
    throw faultAt(line, `the sizes of the cones do not add up to the ${total} ${things} declared.`);
  }

  private addColumns({ first, size, line, lower, upper, type }: Block, prefix: string): number[] {
    const { draft } = this;
    const columns = Array.from({ length: size }, (_, k) => {
      const j = draft.addColumn(prefix + (first + k), line);
      draft.setBound("lower", j, lower, line);
      draft.setBound("upper", j, upper, line);
      return j;
    });
    if (type) draft.addCone({ type, columns }, line);
    return columns;
  }

  private unknown(word: string, expected: string): Error {
    const { lines } = this;
    const feature = REFUSED.find(([pattern]) => pattern.test(word))?.[1];
    return feature ? refusalAt(lines.line, feature, word) : lines.fault(`expected ${expected}`);
  }

  private finish(): Reading {
    const { draft, b } = this;
    for (const block of this.rowBlocks) {
      const { first, size, line, type } = block;
      const { lower, upper } = type ? { lower: 0, upper: 0 } : block;
      for (let i = first; i < first + size; i++) {
        draft.setRowBounds(i, lower - b[i], upper - b[i], line);
      }
      if (type) this.addColumns(block, "s").forEach((j, k) => draft.A.add(first + k, j, -1, line));
    }
    const problem = draft.toProblem(undefined, (i, j, line) => {
      const message = `the entry of row ${i} and variable ${j} is repeated; the values were summed.`;
      draft.warnings.add("repeated entries", line, message);
    });
    return { problem, warnings: draft.warnings.list(), format: "cbf" };
  }
}
