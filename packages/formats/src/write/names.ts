// The names under which a model is written: its own where the format can hold them and they are
// distinct, and otherwise the nearest that are.
import { quote, type ValidProblem } from "@qp/core/internal";
import type { Warn } from "./losses.js";

/** What a format allows in a name. */
export interface NameRule {
  longest: number;
  /** The name with every forbidden character or spelling replaced; a legal name is unchanged. */
  mend(name: string, kind: "row" | "column"): string;
}

export class WrittenNames {
  readonly columns: string[];
  readonly rows: string[];
  readonly objective: string;
  private readonly taken = { row: new Set<string>(), column: new Set<string>() };
  private serial = 0;

  constructor(
    { n, m, names }: ValidProblem,
    private readonly rule: NameRule,
    private readonly warn: Warn,
  ) {
    const numbered = (prefix: string, length: number): string[] =>
      Array.from({ length }, (_, k) => prefix + (k + 1));
    this.columns = this.distinct(names.columns ?? numbered("x", n), "column");
    const objective = names.objective ? [names.objective] : [];
    this.rows = this.distinct([...(names.rows ?? numbered("r", m)), ...objective], "row");
    this.objective = (names.objective && this.rows.pop()) || this.freshRow("obj");
  }

  /** A legal name like this one that no row has. */
  freshRow(name: string): string {
    return this.fresh(name, "row");
  }

  /** Likewise, that no row or column has: some readers know a set's name only by that. */
  freshSet(name: string): string {
    let candidate = this.freshRow(name);
    while (this.taken.column.has(candidate)) candidate = this.freshRow(name);
    return candidate;
  }

  /** Legal names are reserved first, so that no replacement displaces one. */
  private distinct(given: string[], kind: "row" | "column"): string[] {
    const { rule, taken } = this;
    const replaced: number[] = [];
    given.forEach((name, k) => {
      const isLegal = name !== "" && name.length <= rule.longest && rule.mend(name, kind) === name;
      if (isLegal && !taken[kind].has(name)) taken[kind].add(name);
      else replaced.push(k);
    });
    const names = [...given];
    for (const k of replaced) names[k] = this.fresh(given[k], kind);
    if (replaced.length > 0) {
      const example = `${quote(given[replaced[0]])} by ${quote(names[replaced[0]])}`;
      this.warn(
        `The format cannot hold every ${kind} name; ${replaced.length} in all had to be replaced, such as ${example}.`,
      );
    }
    return names;
  }

  private fresh(name: string, kind: "row" | "column"): string {
    const { longest, mend } = this.rule;
    const mended = mend(name || "_", kind);
    let candidate = mended;
    while (candidate.length > longest || this.taken[kind].has(candidate)) {
      const suffix = `_${(++this.serial).toString(36)}`;
      // The cut must not fall within a surrogate pair.
      candidate = mended.slice(0, longest - suffix.length).replace(/\p{Cs}$/u, "") + suffix;
    }
    this.taken[kind].add(candidate);
    return candidate;
  }
}

/** The model's name, as a comment or a heading can hold it. */
export function titleOf({ names }: ValidProblem): string {
  return (names.problem ?? "")
    .slice(0, 255)
    .replace(/[\p{C}\s]/gu, " ")
    .trim();
}
