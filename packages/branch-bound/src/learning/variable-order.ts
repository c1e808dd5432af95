// The order in which a learning search decides its variables: those that took part in recent conflicts
// come first (VSIDS). It is a binary heap on their activities.

/** A conflict counts this much more than the one before it. */
const GROWTH = 1.05;
const LARGEST = 1e100;
const ABSENT = -1;

export class VariableOrder {
  private readonly heap: Int32Array;
  private readonly place: Int32Array;
  private size = 0;
  private increment = 1;

  /** The initial activities, which it takes over, should be below 1. */
  constructor(private readonly activity: Float64Array) {
    this.heap = new Int32Array(activity.length);
    this.place = new Int32Array(activity.length).fill(ABSENT);
  }

  insert(j: number): void {
    if (this.place[j] === ABSENT) this.siftUp(j, this.size++);
  }

  /** The most active variable, if any is left. */
  get first(): number | undefined {
    return this.size > 0 ? this.heap[0] : undefined;
  }

  removeFirst(): void {
    const { heap, place, activity } = this;
    place[heap[0]] = ABSENT;
    const last = heap[--this.size];
    if (this.size === 0) return;
    let k = 0;
    for (let child = 1; child < this.size; k = child, child = 2 * k + 1) {
      if (child + 1 < this.size && activity[heap[child + 1]] > activity[heap[child]]) child++;
      if (activity[heap[child]] <= activity[last]) break;
      place[(heap[k] = heap[child])] = k;
    }
    place[(heap[k] = last)] = k;
  }

  bump(j: number): void {
    this.activity[j] += this.increment;
    if (this.place[j] !== ABSENT) this.siftUp(j, this.place[j]);
  }

  /** To be called after each conflict. */
  age(): void {
    if ((this.increment *= GROWTH) < LARGEST) return;
    for (let j = 0; j < this.activity.length; j++) this.activity[j] /= LARGEST;
    this.increment /= LARGEST;
  }

  private siftUp(j: number, from: number): void {
    const { heap, place, activity } = this;
    let k = from;
    for (; k > 0 && activity[heap[(k - 1) >> 1]] < activity[j]; k = (k - 1) >> 1) {
      place[(heap[k] = heap[(k - 1) >> 1])] = k;
    }
    place[(heap[k] = j)] = k;
  }
}
