// One random case, and a variant of it, through each of our methods and through `highs`.
// On a tiny case, where any two disagree or the peer does not take it, exact arithmetic decides.
// A medium case has its answer planted, and a nonconvex one is held to the second-order conditions.
import { denseRelaxation } from "@qp/active-set-dense/internal";
import { sparseRelaxation } from "@qp/reduced-gradient/internal";
import { verify, type Result, type SolveSettings } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { solve } from "@qp/solver";
import type { Contender } from "../contenders/contender.js";
import type { Judgement } from "../corpus/judge.js";
import { exactOutcome, type Outcome } from "./exact.js";
import { Dice, dot, generate, KINDS, type Case, type Kind } from "./generate.js";
import { bigM, largeSides, nearlyParallel, tinyBounds } from "./ill-scaled.js";
import { generateNonconvex, secondOrderFault } from "./nonconvex.js";
import { plant } from "./planted.js";
import { wander, type MakeRelaxation } from "./relaxations.js";
import { transform, type Variant } from "./transform.js";
import { isWithinTolerance } from "./within-tolerance.js";

/** The kinds of each family, which its seeds take in turn. */
export const FAMILIES = {
  tiny: KINDS,
  medium: ["lp", "qp"],
  nonconvex: ["qp"],
  "big-m": KINDS,
  "large-sides": KINDS,
  "tiny-bounds": KINDS,
  parallel: KINDS,
} as const;
export type Family = keyof typeof FAMILIES;

const ILL_SCALED: Partial<Record<Family, (dice: Dice, kind: Kind) => Case>> = {
  "big-m": bigM,
  "large-sides": largeSides,
  "tiny-bounds": tinyBounds,
  parallel: nearlyParallel,
};

const CONTINUOUS_ROUTES: Record<string, SolveSettings> = {
  auto: {},
  dense: { method: "dense", presolve: false },
  "dense primal": { method: "dense", presolve: false, algorithm: "primal" },
  sparse: { method: "sparse", presolve: false },
  "sparse primal": { method: "sparse", presolve: false, algorithm: "primal" },
  "sparse presolved": { method: "sparse", presolve: true },
  interior: { method: "interior", presolve: false },
};

const INTEGER_ROUTES: Record<string, SolveSettings> = {
  auto: {},
  "dense search": { method: "dense", presolve: true },
  "sparse search": { method: "sparse", presolve: true },
  "sparse plain search": { method: "sparse" },
  classic: { search: "classic" },
};

const NONCONVEX_ROUTES: Record<string, SolveSettings> = {
  auto: {},
  "dense presolved": { method: "dense", presolve: true },
};

const RELAXATIONS: Record<string, MakeRelaxation> = {
  "dense relaxation": denseRelaxation,
  "sparse relaxation": sparseRelaxation,
};

/** Far beyond what a case needs: it turns a hang into an unsolved case. */
const TIME_LIMIT = 5;
const NODE_LIMIT = 2000;
/** Tiny bounds make small objectives, which must be right relatively down to this size. */
const SMALL_OBJECTIVE = 1e-3;
/** A nonconvex problem may be `optimal` too, when presolve leaves a convex one. */
const STATIONARY = ["optimal", "local-optimum", "dead-point"];
const CLAIMS = [...STATIONARY, "infeasible", "unbounded", "indefinite"];

/** `within tolerance`: the status is not the exact one, but is right for data changed that little. */
interface Finding extends Omit<Judgement, "verdict"> {
  verdict: Judgement["verdict"] | "within tolerance";
}

/** One of our solves, judged. */
export interface Run extends Finding {
  route: string;
  variant: Variant;
}

export interface Trial {
  truth: Outcome;
  runs: Run[];
  /** Undefined when the peer does not take the case. */
  peerIsRight?: boolean;
}

/** The promised 1e-6 on the objective, and as much again for a point feasible only to 1e-6. */
function objectiveTolerance(truth: Outcome, { factor, least = 1 }: Variant): number {
  return 2e-6 * Math.abs(factor) * Math.max(least, Math.abs(truth.objective)) + 1e-9;
}

function agrees(truth: Outcome, outcome: Outcome, variant: Variant): boolean {
  if (truth.status !== outcome.status) return false;
  const tolerance = objectiveTolerance(truth, variant);
  return (
    truth.status !== "optimal" ||
    Math.abs(outcome.objective - variant.factor * truth.objective) <= tolerance
  );
}

function attempt(problem: Case, settings: SolveSettings): Result | string {
  try {
    return solve(problem, {
      ...settings,
      timeLimit: TIME_LIMIT,
      ...(problem.integer.length > 0 && { nodeLimit: NODE_LIMIT }),
    });
  } catch (error) {
    return `threw ${String(error)}`;
  }
}

function judge(truth: Outcome, variant: Variant, result: Result | string): Finding {
  const { problem, factor } = variant;
  if (typeof result === "string") return { verdict: "wrong", reason: result };
  const { status, objective, certificate, warnings } = result;
  if (!CLAIMS.includes(status))
    return {
      verdict: "unsolved",
      reason: [`${status}, not ${truth.status}.`, ...warnings].join(" "),
    };
  if (result.feasible && result.x.some((xj, j) => xj < problem.lower[j] || xj > problem.upper[j]))
    return { verdict: "wrong", reason: "x lies outside its bounds" };
  if (!agrees(truth, result, variant)) {
    const mayDiffer = variant.isIllScaled && isWithinTolerance(truth, problem, result);
    if (mayDiffer) return { verdict: "within tolerance" };
    return {
      verdict: "wrong",
      reason: `${status} ${objective}, not ${truth.status} ${factor * truth.objective}`,
    };
  }
  if (status !== "optimal" && problem.integer.length === 0 && !certificate) {
    return { verdict: "wrong", reason: `${status} without a certificate` };
  }
  if (result.unique && truth.unique === false) return { verdict: "wrong", reason: "not unique" };
  const { ok, faults } = verify(problem, result);
  return ok ? { verdict: "right" } : { verdict: "wrong", reason: faults.join(" ") };
}

async function peerOutcome(peer: Contender, problem: Case): Promise<Outcome | undefined> {
  const prepared = await peer(problem, { timeLimit: 0.1, settings: {} });
  if (!prepared) return undefined;
  try {
    const { status, x: point } = prepared.solve();
    const x = Array.from(point);
    const gradient = problem.c.map((c, j) => c + (problem.H ? dot(problem.H[j], x) / 2 : 0));
    return { status, objective: dot(gradient, x) };
  } catch {
    return { status: "failed", objective: NaN };
  }
}

function judgeNonconvex(variant: Variant, result: Result | string, dice: Dice): Finding {
  const local = typeof result !== "string" && STATIONARY.includes(result.status);
  if (!local) return judge({ status: "unbounded", objective: NaN }, variant, result);
  const reason =
    verify(variant.problem, result).faults[0] ?? secondOrderFault(variant, result, dice);
  return reason
    ? { verdict: "wrong", reason: `${result.status}: ${reason}` }
    : { verdict: "right" };
}

/** For a minimization that has an optimum. */
function judgeRelaxation(
  make: MakeRelaxation,
  truth: Outcome,
  variant: Variant,
  dice: Dice,
): Judgement {
  const optimum = variant.factor * truth.objective;
  const highest = optimum + objectiveTolerance(truth, variant);
  for (const { status, bound } of wander(make, variant, highest, TIME_LIMIT, dice)) {
    const reason = `${status} with the bound ${bound}, where the optimum is ${optimum}`;
    if (!(bound <= highest) || status === "unbounded") return { verdict: "wrong", reason };
    if (status !== "optimal" && status !== "iteration-limit")
      return { verdict: "unsolved", reason };
  }
  return { verdict: "right" };
}

export interface Drawn {
  family: Family;
  kind: Kind;
  /** As generated, and as transformed. An ill-scaled case has one: rounding would change its answer. */
  variants: Variant[];
  /** Where it was planted. */
  truth?: Outcome;
  dice: Dice;
}

export function caseOf(family: Family, seed: number): Drawn {
  const dice = new Dice(seededRandom(seed));
  const kind = FAMILIES[family][seed % FAMILIES[family].length];
  const illScaled = ILL_SCALED[family]?.(dice, kind);
  if (illScaled) {
    const least = family === "tiny-bounds" ? SMALL_OBJECTIVE : 1;
    return {
      family,
      kind,
      variants: [{ problem: illScaled, factor: 1, least, isIllScaled: true, steps: [] }],
      dice,
    };
  }
  const { problem, truth } =
    family === "medium"
      ? plant(dice, kind === "qp")
      : {
          problem: family === "tiny" ? generate(dice, kind) : generateNonconvex(dice),
          truth: undefined,
        };
  return {
    family,
    kind,
    variants: [{ problem, factor: 1, steps: [] }, transform(problem, dice)],
    truth,
    dice,
  };
}

/** Each variant with each of the routes whose names match. */
function pairUp<Way>(
  variants: Variant[],
  routes: Record<string, Way>,
  only: RegExp,
): { route: string; variant: Variant; way: Way }[] {
  const chosen = Object.entries(routes).filter(([route]) => only.test(route));
  return variants.flatMap((variant) => chosen.map(([route, way]) => ({ route, variant, way })));
}

function relaxationRuns({ variants, dice }: Drawn, truth: Outcome, only: RegExp): Run[] {
  const suitable = variants.filter(
    ({ problem, factor }) =>
      truth.status === "optimal" && factor > 0 && problem.integer.length === 0,
  );
  const seed = dice.between(0, 1e9);
  return pairUp(suitable, RELAXATIONS, only).map(({ way, ...run }) => ({
    ...run,
    ...judgeRelaxation(way, truth, run.variant, new Dice(seededRandom(seed))),
  }));
}

export async function runTrial(drawn: Drawn, peer?: Contender, only = /./): Promise<Trial> {
  const { family, variants, dice } = drawn;
  const [{ problem }] = variants;
  const convexRoutes = problem.integer.length > 0 ? INTEGER_ROUTES : CONTINUOUS_ROUTES;
  const solves = pairUp(
    variants,
    family === "nonconvex" ? NONCONVEX_ROUTES : convexRoutes,
    only,
  ).map(({ way, ...run }) => ({ ...run, result: attempt(run.variant.problem, way) }));
  if (family === "nonconvex") {
    const runs = solves.map(({ result, ...run }) => ({
      ...run,
      ...judgeNonconvex(run.variant, result, dice),
    }));
    return { truth: { status: "feasible", objective: NaN }, runs };
  }
  const judgeAll = (truth: Outcome): Run[] =>
    solves.map(({ result, ...run }) => ({ ...run, ...judge(truth, run.variant, result) }));

  const theirs = peer && !drawn.truth ? await peerOutcome(peer, problem) : undefined;
  const unanimous = theirs && judgeAll(theirs).every(({ verdict }) => verdict === "right");
  const truth = drawn.truth ?? (unanimous ? theirs : exactOutcome(problem));
  const runs = judgeAll(truth);
  if (runs.every(({ verdict }) => verdict !== "within tolerance"))
    runs.push(...relaxationRuns(drawn, truth, only));
  return { truth, runs, peerIsRight: theirs && agrees(truth, theirs, variants[0]) };
}
