// What the method needs of a cone K that is its own dual. A cone owns a range of the nodes, and reads
// and writes only that range of each vector. Its slack s and dual z lie inside it. The Nesterov–Todd
// scaling W takes both to one point, λ = Wz = W⁻¹s, and the central path is λ∘λ = μe, where ∘ is the
// cone's product and e its identity.

/** Where a cone puts −W² in the matrix of the Newton system. */
export interface Block {
  /** Adds a node to the matrix. */
  addNode(): number;
  /** Adds an entry off the diagonal, and returns its place. Places follow one another. */
  addEntry(i: number, j: number): number;
}

export interface Cone {
  /** e'e. */
  readonly degree: number;
  /** The least eigenvalue of v, which is positive inside the cone. */
  margin(v: Float64Array): number;
  /** v ← v + amount · e. */
  shift(v: Float64Array, amount: number): void;
  /** The longest step, up to `limit`, that keeps v + step · dv in the cone. */
  stepToBoundary(v: Float64Array, dv: Float64Array, limit: number): number;

  /** Sets W and λ. */
  scale(s: Float64Array, z: Float64Array): void;
  /** out ← (W⁻¹s) ∘ (Wz). */
  product(s: Float64Array, z: Float64Array, out: Float64Array): void;
  /** Adds to `change` what would bring the eigenvalues of a product within these limits. */
  recentre(product: Float64Array, low: number, high: number, change: Float64Array): void;
  /** out ← W(λ \ change): the step of s that changes λ∘λ so, if z stays. */
  slackStep(change: Float64Array, out: Float64Array): void;
  /** out ← out − W²v. */
  subtractSquare(v: Float64Array, out: Float64Array): void;
  /** Takes from an error in the step of s the part that s can bear, and that need not count. */
  discount(error: Float64Array): void;

  /** Claims the nodes and entries that `load` fills. */
  reserve(block: Block): void;
  load(diagonal: Float64Array, entries: Float64Array): void;
}

/** Gondzio's correction of one product: up to `low`, or down toward `high` by no more than that. */
export function centringChange(product: number, low: number, high: number): number {
  return product < low ? low - product : product > high ? Math.max(-high, high - product) : 0;
}
