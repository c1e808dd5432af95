// Cuts a stream of problems into groups, each worth the cost of sending it. A problem is encoded as
// it is drawn, so the source may reuse its arrays.
import { setImmediate } from "node:timers/promises";
import { QpError, type Problem } from "@qp/core";
import { encode, requireSendableProblem } from "../task.js";
import type { ModelSource } from "./solve-group.js";

export type Source = Iterable<Problem | ModelSource> | AsyncIterable<Problem | ModelSource>;

export interface Group {
  indices: number[];
  items: Uint8Array[];
  /** The problems that cannot be sent. */
  refused: { index: number; error: Error }[];
}

/** A group should keep a worker busy for about this long, and ends early at this size. */
const GROUP_SECONDS = 0.02;
const GROUP_BYTES = 2 ** 19;
const MOST_PROBLEMS = 1000;

type Next = IteratorResult<Problem | ModelSource>;

export class Groups {
  exhausted = false;
  private readonly iterator: Iterator<Problem | ModelSource> | AsyncIterator<Problem | ModelSource>;
  private waiting: Promise<Next> | undefined;
  private drawn = 0;
  private size = 1;

  constructor(source: Source) {
    if (
      typeof source !== "object" ||
      source === null ||
      !(Symbol.asyncIterator in source || Symbol.iterator in source)
    ) {
      throw new QpError("wrong-type", "problems must be an array or another iterable.", {
        field: "problems",
      });
    }
    this.iterator =
      Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** Learns from a group that is done. The size at most doubles, as one quick group proves little. */
  observe(problems: number, seconds: number): void {
    const ideal = Math.floor((GROUP_SECONDS * problems) / seconds) || 1;
    this.size = Math.max(1, Math.min(ideal, 2 * this.size, MOST_PROBLEMS));
  }

  /** Waits for one problem, and takes as many more as are wanted and ready. */
  async next(): Promise<Group> {
    const group: Group = { indices: [], items: [], refused: [] };
    for (let count = 0, bytes = 0; count < this.size && bytes < GROUP_BYTES; count++) {
      let next: Next | Promise<Next> | undefined = this.waiting ?? this.iterator.next();
      if (next instanceof Promise) {
        this.waiting = next;
        next = await (count === 0 ? next : Promise.race([next, setImmediate(undefined)]));
        if (next === undefined) break;
        this.waiting = undefined;
      }
      if ((this.exhausted = next.done === true)) break;
      bytes += this.add(group, next.value);
    }
    return group;
  }

  /** Lets the source clean up. An async one that is still busy does so when it is ready. */
  close(): void {
    if (!this.exhausted) Promise.resolve(this.iterator.return?.()).catch(() => {});
  }

  private add(group: Group, problem: Problem | ModelSource): number {
    const index = this.drawn++;
    try {
      requireSendableProblem(problem as Problem);
      const item = encode(problem);
      group.items.push(item);
      group.indices.push(index);
      return item.length;
    } catch (error) {
      const message = `The problem is not plain data: ${(error as Error).message}`;
      group.refused.push({
        index,
        error: error instanceof QpError ? error : new QpError("wrong-type", message),
      });
      return 0;
    }
  }
}
