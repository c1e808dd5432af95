// One random case, and a variant of it, through each of our methods and through `highs`.
// Where any two disagree, or the peer does not take the case, exact arithmetic decides.
import { seededRandom, verify, type Result, type SolveSettings } from "@qp/core";
import { solve } from "@qp/solver";
import type { Contender } from "../contenders/contender.js";
import type { Verdict } from "../corpus/judge.js";
import { exactOutcome, type Outcome } from "./exact.js";
import { Dice, dot, generate, KINDS, type Case, type Kind } from "./generate.js";
import { transform, type Variant } from "./transform.js";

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
  "dense search": { method: "dense" },
  "sparse search": { method: "sparse" },
  classic: { search: "classic" },
};

/** Far beyond what a case needs: it turns a hang into an unsolved case. */
const TIME_LIMIT = 5;
const CLAIMS = ["optimal", "local-optimum", "dead-point", "infeasible", "unbounded", "indefinite"];

/** One of our solves, judged. */
export interface Run {
  route: string;
  variant: Variant;
  verdict: Verdict;
  reason?: string;
}

export interface Trial {
  kind: Kind;
  truth: Outcome;
  runs: Run[];
  /** Undefined when the peer does not take the case. */
  peerIsRight?: boolean;
}

/** The promised 1e-6 on the objective, and as much again for a point feasible only to 1e-6. */
function agrees(truth: Outcome, outcome: Outcome, factor = 1): boolean {
  if (truth.status !== outcome.status) return false;
  const tolerance = 2e-6 * Math.abs(factor) * Math.max(1, Math.abs(truth.objective)) + 1e-9;
  return (
    truth.status !== "optimal" ||
    Math.abs(outcome.objective - factor * truth.objective) <= tolerance
  );
}

function attempt(problem: Case, settings: SolveSettings): Result | string {
  try {
    return solve(problem, { ...settings, timeLimit: TIME_LIMIT });
  } catch (error) {
    return `threw ${String(error)}`;
  }
}

function judge(
  truth: Outcome,
  { problem, factor }: Variant,
  result: Result | string,
): Pick<Run, "verdict" | "reason"> {
  if (typeof result === "string") return { verdict: "wrong", reason: result };
  const { status, objective, certificate, warnings } = result;
  if (!CLAIMS.includes(status))
    return {
      verdict: "unsolved",
      reason: [`${status}, not ${truth.status}.`, ...warnings].join(" "),
    };
  if (!agrees(truth, result, factor)) {
    return {
      verdict: "wrong",
      reason: `${status} ${objective}, not ${truth.status} ${factor * truth.objective}`,
    };
  }
  if (status !== "optimal" && problem.integer.length === 0 && !certificate) {
    return { verdict: "wrong", reason: `${status} without a certificate` };
  }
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

/** The case of a seed, as generated and as transformed. */
export function caseOf(seed: number): { kind: Kind; variants: [Variant, Variant] } {
  const dice = new Dice(seededRandom(seed));
  const kind = KINDS[seed % KINDS.length];
  const problem = generate(dice, kind);
  return { kind, variants: [{ problem, factor: 1, steps: [] }, transform(problem, dice)] };
}

export async function runTrial(seed: number, peer?: Contender, only = /./): Promise<Trial> {
  const { kind, variants } = caseOf(seed);
  const [{ problem }] = variants;
  const routes = Object.entries(problem.integer.length > 0 ? INTEGER_ROUTES : CONTINUOUS_ROUTES);
  const solves = variants.flatMap((variant) =>
    routes
      .filter(([route]) => only.test(route))
      .map(([route, settings]) => ({ route, variant, result: attempt(variant.problem, settings) })),
  );
  const judgeAll = (truth: Outcome): Run[] =>
    solves.map(({ route, variant, result }) => ({
      route,
      variant,
      ...judge(truth, variant, result),
    }));

  const theirs = peer && (await peerOutcome(peer, problem));
  if (theirs) {
    const runs = judgeAll(theirs);
    if (runs.every(({ verdict }) => verdict === "right"))
      return { kind, truth: theirs, runs, peerIsRight: true };
  }
  const truth = exactOutcome(problem);
  return { kind, truth, runs: judgeAll(truth), peerIsRight: theirs && agrees(truth, theirs) };
}
