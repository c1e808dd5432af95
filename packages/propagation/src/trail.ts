// The bound changes in the order in which they were made, each with its reason.

const FIRST_CAPACITY = 16;

function grown<T extends Int32Array | Float64Array>(old: T, fresh: T): T {
  fresh.set(old);
  return fresh;
}

/** The change at position p raised the bound of `variable[p]` from `oldValue[p]` to `value[p]`. */
export class Trail {
  length = 0;
  variable = new Int32Array(FIRST_CAPACITY);
  value = new Float64Array(FIRST_CAPACITY);
  oldValue = new Float64Array(FIRST_CAPACITY);
  /** The position of the change to the same bound before it, or NONE. */
  previous = new Int32Array(FIRST_CAPACITY);
  /** The number of decisions up to it. */
  level = new Int32Array(FIRST_CAPACITY);
  /** The index of the propagator that made it, or NONE; and what that needs to explain it. */
  source = new Int32Array(FIRST_CAPACITY);
  cause = new Int32Array(FIRST_CAPACITY);

  /** Makes room for one more change, and returns its position. */
  extend(): number {
    if (this.length === this.variable.length) {
      const capacity = 4 * this.length;
      this.variable = grown(this.variable, new Int32Array(capacity));
      this.value = grown(this.value, new Float64Array(capacity));
      this.oldValue = grown(this.oldValue, new Float64Array(capacity));
      this.previous = grown(this.previous, new Int32Array(capacity));
      this.level = grown(this.level, new Int32Array(capacity));
      this.source = grown(this.source, new Int32Array(capacity));
      this.cause = grown(this.cause, new Int32Array(capacity));
    }
    return this.length++;
  }
}
