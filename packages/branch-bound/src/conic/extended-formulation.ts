// The linear model over which cones are approximated from outside. A cone with a long tail would need
// exponentially many tangents, so it is split (Vielma, Dunning, Huchette and Lubin):
//   ‖y‖² ≤ 2uv   ⇔   yₖ² ≤ 2u·tₖ for each k,  and  Σ tₖ ≤ v,
// where a cone ‖y‖ ≤ t has u = t and v = t/2. A tail of binaries stays whole, for it has better cuts.
import { joined, headSize, ValidProblem } from "@qp/core/internal";
import { coneForm } from "@qp/interior-point/internal";
import { NONE } from "@qp/propagation/internal";
import { impliedBounds, type Bounds } from "../implied-bounds.js";
import { Extension, type Affine } from "../logic/extension.js";
import { SearchModel } from "../search-model.js";
import { plainMember, type AffineCone, type Member } from "./affine-cone.js";
import { aliasesOf } from "./aliases.js";
import { onOrOff } from "./polymatroid.js";

/** A cone with up to this many members is small already. */
const SMALL_CONE = 3;

/** The model with its quadratic rows and cones omitted, as small cones. Its own variables come first. */
export function extendedModel(given: SearchModel, tolerance: number): SearchModel {
  const { cones = [], ...rest } = coneForm(given.problem).problem;
  const lower = rest.lower.slice();
  for (const cone of cones) {
    for (const j of cone.columns.slice(0, headSize(cone))) lower[j] = Math.max(lower[j], 0);
  }
  const linear = new ValidProblem({ ...rest, lower });
  const formulation = new ExtendedFormulation(linear, impliedBounds(linear, tolerance));
  const aliases = aliasesOf(linear);
  for (const cone of cones) {
    const members = cone.columns.map((j) => aliases[j]);
    formulation.add({ type: cone.type, head: members.splice(0, headSize(cone)), tail: members });
  }
  const lift = (x: Float64Array): Float64Array => given.lift(x.subarray(0, given.problem.n));
  const omitted = { ...given.omitted, cones: formulation.cones };
  const problem = formulation.extension.toProblem();
  // Those who ask for a solution in these variables read only its integers.
  const extend = (x: Float64Array): Float64Array =>
    joined(x, new Float64Array(problem.n - x.length));
  return new SearchModel(problem, undefined, lift, undefined, omitted, extend);
}

class ExtendedFormulation {
  readonly extension: Extension;
  readonly cones: AffineCone[] = [];
  private readonly isInteger: Set<number>;

  constructor(
    private readonly base: ValidProblem,
    private readonly implied: Bounds,
  ) {
    this.extension = new Extension(base);
    this.isInteger = new Set(base.integer);
  }

  add({ type, head, tail: members }: AffineCone): void {
    const tail = members.filter(({ scale, shift }) => scale !== 0 || shift !== 0);
    if (tail.length === 0) return;
    if (type === "rotated" && this.steadiness(head[1]) > this.steadiness(head[0])) head.reverse();
    const [u, v = u] = head;
    const isBinary = tail.every(({ column }) => column === NONE || this.isBinary(column));
    if (isBinary && u.column !== NONE && tail.some(({ column }) => column !== NONE)) {
      return void this.cones.push({ type, head, tail: onOrOff(tail), isBinary });
    }
    if (type === "quadratic" && 1 + tail.length <= SMALL_CONE) {
      return void this.cones.push({ type, head, tail });
    }
    if (tail.length === 1) return this.addSquare(tail[0], u, v);
    const parts = tail.map((y) => {
      const t = this.extension.addSlack();
      this.addSquare(y, u, plainMember(t));
      return t;
    });
    const total: Affine = { constant: 0, terms: parts.map((t) => [t, 1]) };
    this.extension.addRow([1, total], [type === "rotated" ? -1 : -1 / 2, affineOf(v)]);
  }

  /** y² ≤ 2uv. It is a row if u is constant and y is a constant or rests on a binary x, as x² = x. */
  private addSquare(y: Member, u: Member, v: Member): void {
    if (u.column === NONE && (y.column === NONE || this.isBinary(y.column))) {
      const square = { ...y, scale: y.scale * (y.scale + 2 * y.shift), shift: y.shift ** 2 };
      this.extension.addRow([1, affineOf(square)], [-2 * u.shift, affineOf(v)]);
    } else this.cones.push({ type: "rotated", head: [u, v], tail: [y] });
  }

  /** The member of a head that varies least is the best u: tangents are exact for the u of their point. */
  private steadiness({ column: j }: Member): number {
    if (j === NONE) return 3;
    return this.isInteger.has(j) ? 2 : Number(this.base.c[j] === 0);
  }

  private isBinary(j: number): boolean {
    return this.isInteger.has(j) && this.implied.lower[j] >= 0 && this.implied.upper[j] <= 1;
  }
}

function affineOf({ column, scale, shift }: Member): Affine {
  return { constant: shift, terms: column === NONE ? [] : [[column, scale]] };
}
