// Names ↔ indices, in order of first appearance.
import { quote } from "@qp/core";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";

export const ABSENT = -1;

export class NameTable {
  readonly names: string[] = [];
  private readonly indices = new Map<string, number>();

  constructor(private readonly kind: "row" | "column") {}

  /** The index of the name, or ABSENT. */
  find(name: string): number {
    return this.indices.get(name) ?? ABSENT;
  }

  /** A name for the next index, such as R7, that is not yet in the table. */
  freshName(prefix: string): string {
    let name = prefix + (this.names.length + 1);
    while (this.indices.has(name)) name += "_";
    return name;
  }

  /** Gives the next index to the name. */
  add(name: string, line: number): number {
    if (name.length > Limit.word) {
      const cause = `the name ${quote(name)} is longer than ${Limit.word} characters.`;
      throw faultAt(line, cause, "too-large");
    }
    if (this.names.length === Limit.dimension) {
      throw faultAt(line, `there are more than ${Limit.dimension} ${this.kind}s.`, "too-large");
    }
    this.indices.set(name, this.names.length);
    return this.names.push(name) - 1;
  }
}
