// The coloured graph whose automorphisms are the symmetries of a problem. Vertex j < n is variable j,
// and vertex n + i is row i. An entry of A joins a variable to a row, and one of H two variables; the
// entry is the colour of the edge. A vertex is coloured by its cost, bounds and kind, or by its sides.
import type { SparseMatrix } from "@qp/core";
import { allocateMatrix, type ValidProblem } from "@qp/core/internal";

/** Mixes a 32-bit value into a 32-bit hash. */
export function mix(hash: number, value: number): number {
  const bits = Math.imul(hash ^ value, 0x85ebca6b) + 0x9e3779b9;
  const spread = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return spread ^ (spread >>> 13);
}

const DOUBLE = new Float64Array(1);
const WORDS = new Int32Array(DOUBLE.buffer);

function mixDouble(hash: number, value: number): number {
  DOUBLE[0] = value + 0;
  return mix(mix(hash, WORDS[0]), WORDS[1]);
}

/** The numbers that make up the colour of a vertex. */
const COLOUR_PARTS = 4;

export class Graph {
  /** The number of variables, and of vertices. */
  readonly n: number;
  readonly size: number;
  /** The symmetric matrix of the edges' colours. */
  readonly edges: SparseMatrix;
  /** Hashes of the colours. They steer the search; `isAutomorphism` compares the colours themselves. */
  readonly edgeHash: Int32Array;
  readonly vertexHash: Int32Array;
  private readonly colour: Float64Array;
  /** Scratch: the edges of one vertex, by their other end. 0 elsewhere. */
  private readonly scattered: Float64Array;

  /** H is the problem's, as a matrix. */
  constructor(problem: ValidProblem, H: SparseMatrix | undefined) {
    const { n, m, c, lower, upper, rowLower, rowUpper } = problem;
    this.n = n;
    this.size = n + m;
    // A row with only a lower side is negated, so that it can match one with only an upper side.
    const sign = rowUpper.map((side) => (side === Infinity ? -1 : 1));
    this.edges = edgesOf(problem.A, sign, H);
    this.edgeHash = new Int32Array(this.edges.values.length);
    this.edges.values.forEach((entry, p) => (this.edgeHash[p] = mixDouble(1, entry)));

    const colour = (this.colour = new Float64Array(COLOUR_PARTS * this.size));
    const paint = (v: number, kind: number, cost: number, low: number, high: number): void => {
      colour[COLOUR_PARTS * v] = kind;
      colour[COLOUR_PARTS * v + 1] = cost;
      colour[COLOUR_PARTS * v + 2] = low;
      colour[COLOUR_PARTS * v + 3] = high;
    };
    for (let j = 0; j < n; j++) paint(j, 1, c[j], lower[j], upper[j]);
    for (const j of problem.integer) paint(j, 2, c[j], lower[j], upper[j]);
    for (let i = 0; i < m; i++) {
      if (sign[i] > 0) paint(n + i, 0, 0, rowLower[i], rowUpper[i]);
      else paint(n + i, 0, 0, -rowUpper[i], -rowLower[i]);
    }
    this.vertexHash = new Int32Array(this.size);
    colour.forEach((part, k) => {
      const v = Math.floor(k / COLOUR_PARTS);
      this.vertexHash[v] = mixDouble(this.vertexHash[v], part);
    });
    this.scattered = new Float64Array(this.size);
  }

  degree(v: number): number {
    return this.edges.colStart[v + 1] - this.edges.colStart[v];
  }

  /** Whether the permutation v → image[v], which moves only these vertices, keeps every colour. */
  isAutomorphism(image: Int32Array, moved: Int32Array): boolean {
    return moved.every((v) => this.hasSameColour(v, image[v]) && this.hasSameEdges(v, image));
  }

  private hasSameColour(v: number, w: number): boolean {
    for (let k = 0; k < COLOUR_PARTS; k++)
      if (this.colour[COLOUR_PARTS * v + k] !== this.colour[COLOUR_PARTS * w + k]) return false;
    return true;
  }

  private hasSameEdges(v: number, image: Int32Array): boolean {
    const { scattered } = this;
    const { colStart, rowIndex, values } = this.edges;
    const w = image[v];
    let same = this.degree(v) === this.degree(w);
    for (let p = colStart[w]; p < colStart[w + 1]; p++) scattered[rowIndex[p]] = values[p];
    for (let p = colStart[v]; p < colStart[v + 1]; p++)
      same &&= scattered[image[rowIndex[p]]] === values[p];
    for (let p = colStart[w]; p < colStart[w + 1]; p++) scattered[rowIndex[p]] = 0;
    return same;
  }
}

/** [H, A'S; SA, 0], where S = diag(sign). */
function edgesOf(A: SparseMatrix, sign: Float64Array, H: SparseMatrix | undefined): SparseMatrix {
  const n = A.cols;
  const size = n + A.rows;
  const edges = allocateMatrix(size, size, 2 * A.colStart[n] + (H?.colStart[H.cols] ?? 0));
  const forEachEdge = (visit: (from: number, to: number, entry: number) => void): void => {
    for (let j = 0; j < n; j++) {
      for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
        const i = A.rowIndex[p];
        visit(j, n + i, sign[i] * A.values[p]);
        visit(n + i, j, sign[i] * A.values[p]);
      }
      if (H === undefined || j >= H.cols) continue;
      for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) visit(j, H.rowIndex[p], H.values[p]);
    }
  };
  forEachEdge((from) => edges.colStart[from + 1]++);
  for (let v = 0; v < size; v++) edges.colStart[v + 1] += edges.colStart[v];
  const next = edges.colStart.slice();
  forEachEdge((from, to, entry) => {
    edges.rowIndex[next[from]] = to;
    edges.values[next[from]++] = entry;
  });
  return edges;
}
