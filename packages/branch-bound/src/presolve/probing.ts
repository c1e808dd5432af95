// Probing: sets each binary variable both ways and propagates. A way that fails fixes the variable;
// a bound that both ways give holds always; a variable that each way fixes is a function of it.
import { lowerOf, upperOf, type Domain } from "../domain.js";
import type { RowList } from "../row-list.js";
import type { Run } from "../run.js";

/** Probing may read the matrix this many times over, and again for each deduction, up to a cap. */
const PASSES = 30;
const PASSES_PER_DEDUCTION = 2;
const LEAST_WORK = 2e5;
const MOST_WORK = 3e7;

/** The bounds that follow from moving one, as a map. Undefined if no point is left. */
export function consequences(
  domain: Domain,
  bound: number,
  value: number,
): Map<number, number> | undefined {
  const { mark, trail } = domain;
  const found = domain.impose(bound, value) ? new Map<number, number>() : undefined;
  for (let k = mark; found && k < trail.length; k++) found.set(trail[k], domain.valueOf(trail[k]));
  domain.undo(mark);
  return found;
}

/** Tightens the domain, and adds to `equations`. False if there is no point. */
export function probe(domain: Domain, equations: RowList, run: Run): boolean {
  const { lower, upper, model } = domain;
  const { colStart, values } = model.problem.A;
  const length = (j: number): number => colStart[j + 1] - colStart[j];
  const order = model.problem.integer.filter((j) => domain.isBinary(j));
  order.sort((a, b) => length(b) - length(a));
  const tied = new Uint8Array(lower.length);
  const { work, mark } = domain;

  for (const j of order) {
    const passes = PASSES + PASSES_PER_DEDUCTION * (domain.mark - mark + equations.count);
    const allowed = Math.min(MOST_WORK, LEAST_WORK + passes * values.length);
    if (domain.work - work > allowed || run.mustEnd()) break;
    if (!domain.isBinary(j) || tied[j]) continue;
    const up = consequences(domain, lowerOf(j), upper[j]);
    const down = up && consequences(domain, upperOf(j), lower[j]);
    if (up === undefined || down === undefined) {
      if (!domain.fix(j, up ? upper[j] : lower[j])) return false;
      continue;
    }
    for (const [bound, ifDown] of down) {
      const k = bound >> 1;
      const ifUp = up.get(bound);
      if (ifUp !== undefined) {
        const weaker = bound & 1 ? Math.max(ifDown, ifUp) : Math.min(ifDown, ifUp);
        if (!domain.tighten(bound, weaker)) return false;
      } else if (k !== j && !tied[k] && ifDown === domain.valueOf(bound ^ 1)) {
        const other = domain.valueOf(bound);
        if (up.get(bound ^ 1) !== other) continue;
        tied[k] = 1;
        const rise = other - ifDown;
        equations.put(k, 1);
        equations.put(j, -rise);
        const constant = other - rise * upper[j];
        equations.endRow(constant, constant);
      }
    }
    if (!domain.propagate()) return false;
  }
  return true;
}
