// Mixing cuts, which join the variable bounds of one variable (Günlük and Pochet; the star inequalities
// of Atamtürk, Nemhauser and Savelsbergh). If each literal tₖ lifts v to at least hₖ above its bound,
// with h₁ ≥ … ≥ hᵣ, then v is above its bound by at least Σ (hₖ − hₖ₊₁) tₖ, where hᵣ₊₁ = 0.
import { columnOf, negated, signedBy } from "@qp/propagation/internal";
import type { VariableBound } from "./implications.js";
import type { SeparationRound } from "./round.js";
import { CUT_ROUNDING, safeCut } from "./safe-cut.js";
import type { Separator } from "./separator.js";
import { TIGHT, type Vertex } from "./vertex.js";

/** A cut must be violated by this fraction of h₁. */
const LEAST_VIOLATION = 1e-3;

/** A literal, its value t at the vertex, and the height h to which it lifts the variable. */
interface Lift {
  literal: number;
  truth: number;
  height: number;
}

export class MixingSeparator implements Separator {
  readonly name = "mixing";

  separate(round: SeparationRound): void {
    const { vertex, implications } = round;
    for (const [s, bounds] of implications.variableBounds) {
      if (bounds.length < 2 || vertex.bound(s) === -Infinity) continue;
      round.work += 10 * bounds.length;
      const star = steepestStar(liftsOf(s, bounds, vertex));
      if (star.length > 1) submitStar(round, s, star);
    }
  }
}

/** The literals that lift the signed variable above its bound, and are not false at the vertex. */
function liftsOf(s: number, bounds: readonly VariableBound[], vertex: Vertex): Lift[] {
  const sign = s & 1 ? -1 : 1;
  const lifts: Lift[] = [];
  for (const { integer, slope, constant } of bounds) {
    const literal = signedBy(integer, sign * slope);
    const truth = vertex.aboveBound(literal);
    if (truth <= TIGHT || !vertex.isBinary(integer)) continue;
    const whenTrue = Math.abs(slope) * -vertex.bound(negated(literal));
    const error = CUT_ROUNDING * (Math.abs(constant) + Math.abs(whenTrue));
    const height = sign * constant + whenTrue - error - vertex.bound(s);
    if (height > TIGHT) lifts.push({ literal, truth, height });
  }
  return lifts;
}

/** From the highest down, each lift whose literal has a greater value than all before it. That gives the largest sum. */
function steepestStar(lifts: Lift[]): Lift[] {
  const star: Lift[] = [];
  for (const lift of lifts.sort((a, b) => b.height - a.height))
    if (lift.truth > (star.at(-1)?.truth ?? 0) + TIGHT) star.push(lift);
  return star;
}

function submitStar(round: SeparationRound, s: number, star: readonly Lift[]): void {
  const { vertex, equation: cut } = round;
  let [side, terms, violation] = [0, 0, 0];
  /** Adds a · (a signed variable above its bound) to the left of a cut whose right is 0. */
  const add = (a: number, signed: number): void => {
    cut.add(columnOf(signed), signed & 1 ? -a : a);
    side += a * vertex.bound(signed);
    terms += Math.abs(a * vertex.bound(signed)) + Math.abs(a);
    violation += a * vertex.aboveBound(signed);
  };
  cut.clear();
  add(-1, s);
  star.forEach(({ literal, height }, k) => add(height - (star[k + 1]?.height ?? 0), literal));
  if (violation > LEAST_VIOLATION * star[0].height)
    round.submit(safeCut(cut, side, terms, vertex, Infinity));
}
