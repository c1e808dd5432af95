// Deals subtrees to the workers, each lot with a budget of nodes, and takes back what is left.
import { randomUUID } from "node:crypto";
import type { Result } from "@qp/core";
import type { Budget } from "@qp/core/internal";
import type { Crew } from "../crew.js";
import { Pending } from "../pending.js";
import { send } from "../task.js";
import { Forest } from "./forest.js";
import type { Opening, Part, Spell } from "./search-part.js";

/** Enough for the search to have restarted, where that pays, and to have learnt how to branch. */
const OPENING_NODES = 150;
/** A task should last about this long; less while there are too few subtrees to go round. */
const TASK_SECONDS = 0.1;
const HUNGRY_TASK_SECONDS = 0.01;
const FEWEST_NODES = 10;
/** A task gets one subtree for about this many nodes of its budget. */
const NODES_PER_SUBTREE = 8;

/** What is to be done once a task has come back. */
type Arrival = () => void;

export class Coordinator {
  readonly forest = new Forest();
  private readonly id = randomUUID();
  private readonly underWay = new Pending<Arrival>();
  private fingerprint: string | undefined;
  private result: Result | undefined;
  private nodesPerSecond = 0;
  /** The sum of the budgets of the tasks under way. */
  private promised = 0;

  /** `job` is the encoded problem and settings. `onNews` hears of each leftover. */
  constructor(
    private readonly job: Uint8Array,
    private readonly crew: Crew,
    private readonly limits: { budget: Budget; nodeLimit: number },
    private readonly onNews: (improved: boolean) => void,
  ) {}

  /** Returns a result if the opening ends the search. Otherwise the forest tells how it ended. */
  async run(): Promise<Result | undefined> {
    const { crew, underWay } = this;
    // Every worker has to open the search, so all do so at once, and the first to finish is heard.
    for (let count = await crew.executor.concurrency(); count > 0; count--) this.dispatch();
    while (underWay.size > 0) {
      (await underWay.next())();
      if (this.result || this.forest.open === 0) break;
      this.deal(await crew.executor.concurrency());
    }
    return this.result;
  }

  private deal(workers: number): void {
    const { forest, fingerprint, limits } = this;
    if (fingerprint === undefined || this.crew.signal.aborted || limits.budget.remaining === 0)
      return;
    while (this.underWay.size < workers && forest.size > 0) {
      const seconds = forest.size < 2 * workers ? HUNGRY_TASK_SECONDS : TASK_SECONDS;
      const wanted = Math.max(FEWEST_NODES, Math.round(seconds * this.nodesPerSecond));
      const nodes = Math.min(wanted, limits.nodeLimit - forest.nodes - this.promised);
      if (nodes <= 0) return;
      const subtrees = forest.lend(Math.ceil(nodes / NODES_PER_SUBTREE), workers);
      this.promised += nodes;
      this.dispatch({ fingerprint, subtrees, cutoff: forest.cutoff, nodes });
    }
  }

  private dispatch(part?: Part): void {
    const { id, job, crew, limits } = this;
    const opening = Math.min(OPENING_NODES, limits.nodeLimit);
    const task = {
      kind: "search" as const,
      id,
      job,
      opening,
      seconds: limits.budget.remaining,
      part,
    };
    const arrival = send<Opening | Spell>(crew.executor, task, crew.signal).then(
      (outcome) => () =>
        part ? this.takeSpell(outcome as Spell, part) : this.takeOpening(outcome as Opening),
      (error) => () => {
        // After a stop a task may be abandoned. Its subtrees stay on loan, and so in the bound.
        if (!crew.signal.aborted) throw error;
      },
    );
    this.underWay.add(arrival);
  }

  private takeOpening(opening: Opening): void {
    if (this.fingerprint !== undefined) return;
    if ("status" in opening) return void (this.result = opening);
    this.fingerprint = opening.fingerprint;
    this.onNews(this.forest.takeBack(opening));
  }

  private takeSpell(spell: Spell, { subtrees, nodes }: Part): void {
    this.promised -= nodes;
    if (spell.nodes > 0)
      this.nodesPerSecond = (this.nodesPerSecond + spell.nodes / spell.seconds) / 2;
    this.onNews(this.forest.takeBack(spell, subtrees));
  }
}
