// Names ↔ indices, in order of first appearance. The table is open-addressed, so that a name is
// looked up where it stands in the file, without making a string of it.
import { quote, UNBUFFERED_LENGTH } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";

export const ABSENT = -1;

/** The first slots are so few that they need no buffer. */
const FIRST_SLOTS = 2 * UNBUFFERED_LENGTH;
const LEAST_GROWN = 256;

export class NameTable {
  readonly names: string[] = [];
  /** Pairs of a name's hash and its index + 1, at most half of them in use; 0 marks a free pair. */
  private slots = new Int32Array(FIRST_SLOTS);
  /** Random, so that no file can be built to make every name collide. No result depends on it. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;

  constructor(private readonly kind: "row" | "column") {}

  /** The index of the name text[start, end), or ABSENT. */
  find(text: string, start = 0, end = text.length): number {
    const { slots, names } = this;
    const hash = this.hash(text, start, end);
    const mask = slots.length - 2;
    for (let s = hash & mask; slots[s + 1] !== 0; s = (s + 2) & mask) {
      if (slots[s] !== hash) continue;
      const name = names[slots[s + 1] - 1];
      if (name.length === end - start && text.startsWith(name, start)) return slots[s + 1] - 1;
    }
    return ABSENT;
  }

  /** A name for the next index, such as R7, that is not yet in the table. */
  freshName(prefix: string): string {
    let name = prefix + (this.names.length + 1);
    while (this.find(name) !== ABSENT) name += "_";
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
    if (4 * this.names.length >= this.slots.length) this.grow();
    if (this.find(name) === ABSENT)
      this.place(this.hash(name, 0, name.length), this.names.length + 1);
    return this.names.push(name) - 1;
  }

  private hash(text: string, start: number, end: number): number {
    let hash = this.seed;
    for (let p = start; p < end; p++) {
      hash = Math.imul(hash ^ text.charCodeAt(p), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let s = hash & mask;
    while (slots[s + 1] !== 0) s = (s + 2) & mask;
    slots[s] = hash;
    slots[s + 1] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(Math.max(2 * old.length, LEAST_GROWN));
    for (let s = 0; s < old.length; s += 2) if (old[s + 1] !== 0) this.place(old[s], old[s + 1]);
  }
}
