/** Promises, taken in the order in which they settle. Unlike a repeated race, it leaks nothing. */
export class Pending<T> {
  /** Those added and not yet taken. */
  size = 0;
  private readonly settled: Promise<T>[] = [];
  private wake: (() => void) | undefined;

  add(promise: Promise<T>): void {
    const note = (): void => {
      this.settled.push(promise);
      this.wake?.();
    };
    this.size++;
    promise.then(note, note);
  }

  /** The next to settle. There must be one. */
  async next(): Promise<T> {
    if (this.settled.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    this.size--;
    return this.settled.shift() as Promise<T>;
  }
}
