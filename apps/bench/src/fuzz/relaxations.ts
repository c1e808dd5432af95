// The integer search prunes on what a `Relaxation` says, and nothing checks that. Here one is taken
// through changes of bounds, limits and cutoffs, and must never rule out a known optimum.
import type { NodeOutcome, Relaxation } from "@qp/core";
import { validate, type ValidProblem } from "@qp/core/internal";
import type { Dice } from "./generate.js";
import type { Variant } from "./transform.js";

export type MakeRelaxation = (problem: ValidProblem, settings: { timeLimit: number }) => Relaxation;

const ROUNDS = 4;

/** The outcomes of solves on the problem's own bounds, each after a detour through tighter ones. */
export function* wander(
  make: MakeRelaxation,
  { problem, columnScales }: Variant,
  cutoff: number,
  timeLimit: number,
  dice: Dice,
): Generator<NodeOutcome> {
  const { lower, upper } = problem;
  const relaxation = make(validate(problem), { timeLimit });
  let outcome = relaxation.solve({ cutoff: Infinity });
  yield outcome;
  for (let round = 0; round < ROUNDS; round++) {
    const saved = relaxation.save();
    const branched = dice.permutation(lower.length).slice(0, dice.between(1, 6));
    for (const j of branched) {
      const moved = outcome.x[j] + dice.pick([-1, 1]) / (columnScales?.[j] ?? 1);
      const value = Math.max(lower[j], Math.min(moved, upper[j]));
      relaxation.setBounds(j, value, value);
    }
    relaxation.solve({
      cutoff: dice.pick([cutoff, Infinity]),
      iterations: dice.pick([3, Infinity]),
    });
    for (const j of branched) relaxation.setBounds(j, lower[j], upper[j]);
    if (dice.chance(0.3)) relaxation.restore(saved);
    yield relaxation.solve({ cutoff, iterations: dice.between(0, 5) });
    yield (outcome = relaxation.solve({ cutoff }));
  }
}
