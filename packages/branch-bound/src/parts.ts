// The parts that a search is made of. A new idea is a new file, and one line here.
import type { Domain, Propagator } from "@qp/propagation/internal";
import { inOrder } from "./branching/in-order.js";
import { LargestAmount } from "./branching/largest-amount.js";
import { LargestOpenAmount } from "./branching/largest-open-amount.js";
import { largestError } from "./branching/largest-error.js";
import { ReliabilityBranching } from "./branching/reliability.js";
import type { BranchingRule } from "./branching/rule.js";
import { Cones } from "./handlers/cones.js";
import { Exclusions } from "./handlers/exclusions.js";
import type { ConstraintHandler } from "./handlers/handler.js";
import { Integrality } from "./handlers/integrality.js";
import { Lazy } from "./handlers/lazy.js";
import { ZeroConditions } from "./handlers/zero-conditions.js";
import { SpatialBranching } from "./handlers/spatial-branching.js";
import { Annealing } from "./heuristics/annealing.js";
import { Diving } from "./heuristics/diving.js";
import { FeasibilityJump } from "./heuristics/feasibility-jump.js";
import type { Heuristic } from "./heuristics/heuristic.js";
import { LargeNeighbourhood } from "./heuristics/large-neighbourhood.js";
import { LearningSearch } from "./heuristics/learning-search.js";
import { LocalDescent } from "./heuristics/local-descent.js";
import { NEIGHBOURHOODS } from "./heuristics/neighbourhoods.js";
import { Rounding } from "./heuristics/rounding.js";
import { ComplementarityPropagator } from "./propagators/complementarity.js";
import { byCosts, ObjectivePropagator } from "./propagators/objective.js";
import { ZeroConditionPropagator } from "./propagators/zero-conditions.js";
import { explicitHessian } from "./quadratic/shift.js";
import { CliqueSeparator } from "./separators/clique.js";
import { GomorySeparator } from "./separators/gomory.js";
import { ImpliedBoundSeparator } from "./separators/implied-bound.js";
import { AggregationSeparator } from "./separators/aggregation.js";
import { FlowPathSeparator } from "./separators/flow-path.js";
import { MixingSeparator } from "./separators/mixing.js";
import type { Separator } from "./separators/separator.js";
import { SubtourSeparator } from "./separators/subtour.js";
import { TotalCapacitySeparator } from "./separators/total-capacity.js";
import { ZeroHalfSeparator } from "./separators/zero-half.js";
import type { Subproblem } from "./subproblem.js";
import { OrbitalBranching } from "./symmetry/orbital-branching.js";
import type { Plan } from "./tree/plan.js";

/** The observations that make a pseudocost reliable. A heuristic's tree inherits its pseudocosts. */
const RELIABLE = 4;

/** In the order in which they judge a point. */
export function handlersOf(subproblem: Subproblem, plan: Plan): ConstraintHandler[] {
  const inexact = subproblem.relaxation.lifted ?? subproblem.relaxation.semidefinite;
  const isSpatial = inexact && subproblem.run.formulation === "spatial";
  const { conditions } = subproblem.model.omitted;
  return [
    ...(subproblem.outer ? [new Cones(subproblem, subproblem.outer)] : []),
    ...(subproblem.lazy ? [new Lazy(subproblem, subproblem.lazy)] : []),
    ...Exclusions.of(subproblem),
    new Integrality(subproblem, branchingRulesOf(subproblem, plan)),
    ...(conditions.length > 0 ? [new ZeroConditions(subproblem)] : []),
    ...(isSpatial ? [new SpatialBranching(subproblem, inexact)] : []),
  ];
}

function branchingRulesOf(subproblem: Subproblem, plan: Plan): BranchingRule[] {
  const { model, run } = subproblem;
  if (run.strategy.branching === "in-order") return [inOrder];
  const { semidefinite, hull } = subproblem.relaxation;
  if (semidefinite) return [largestError(semidefinite)];
  const last = new ReliabilityBranching(subproblem, plan.request || plan.isPlain ? 0 : RELIABLE);
  if (hull && !run.priorities) return [new LargestOpenAmount(hull, subproblem.domain), last];
  return model.problem.H
    ? [new LargestAmount(model, run.strategy.feasibilityTolerance), last]
    : [last];
}

/**
 * Symmetry is read from the model alone, so it is not used where a handler adds more than integrality.
 * Nor in a heuristic's tree, which is too short-lived to repay it; nor for a monitor, which is shown
 * one bound changed at each branching.
 */
export function symmetryOf(
  subproblem: Subproblem,
  plan: Plan,
  handlers: readonly ConstraintHandler[],
): OrbitalBranching | undefined {
  const { strategy, settings } = subproblem.run;
  const isWanted = strategy.search === "default" && strategy.propagation && !settings.monitor;
  const isSound =
    subproblem.model.isComplete && handlers.every((handler) => handler instanceof Integrality);
  return isWanted && isSound && !plan.request ? new OrbitalBranching(subproblem) : undefined;
}

/** For a domain of the subproblem's model, the cheapest first. Its learnt conflicts come after these. */
export function propagatorsOf(subproblem: Subproblem, domain: Domain): Propagator[] {
  const { model, run } = subproblem;
  const { feasibilityTolerance: tolerance, propagation } = run.strategy;
  const { conditions } = model.omitted;
  // Nothing else enforces the conditions, so they are propagated whatever the settings.
  const logic =
    conditions.length > 0 ? [new ZeroConditionPropagator(domain, conditions, tolerance)] : [];
  if (!propagation) return logic;
  const H = run.formulation !== "quadratic" && model.isComplete && explicitHessian(model.problem);
  return [
    model.rowPropagator(domain, tolerance),
    ...logic,
    ...(H ? [new ComplementarityPropagator(domain, model, H)] : []),
    ...(model.problem.H ? [] : [new ObjectivePropagator(subproblem, domain, byCosts(model))]),
  ];
}

export function separatorsOf({ model }: Subproblem): Separator[] {
  return [
    new ImpliedBoundSeparator(),
    new MixingSeparator(),
    new CliqueSeparator(),
    ...(model.problem.H ? [] : [new GomorySeparator()]),
    new AggregationSeparator(),
    new TotalCapacitySeparator(),
    new SubtourSeparator(),
    new FlowPathSeparator(),
    new ZeroHalfSeparator(),
  ];
}

export function heuristicsOf(subproblem: Subproblem, { subSearch }: Plan): Heuristic[] {
  if (!subproblem.run.strategy.heuristics) return [];
  const byRelaxation = [
    new Diving(subproblem),
    ...(subSearch
      ? NEIGHBOURHOODS.map((one) => new LargeNeighbourhood(subproblem, one, subSearch))
      : []),
  ];
  // The others see only the rows, and would move straight out of the cones.
  if (subproblem.outer) return byRelaxation;
  return [
    new Rounding(subproblem),
    ...(subproblem.relaxation.lifted || subproblem.run.formulation === "spatial"
      ? [new LocalDescent(subproblem)]
      : []),
    ...(subproblem.heuristic ? [] : [new FeasibilityJump(subproblem)]),
    ...Annealing.of(subproblem),
    ...(subproblem.learner ? [new LearningSearch(subproblem)] : []),
    ...byRelaxation,
  ];
}
