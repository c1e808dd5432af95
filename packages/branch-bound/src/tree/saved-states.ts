// The states from which waiting nodes start. They are kept as strings, a byte for each variable and
// row, because a pair of typed arrays costs some 500 bytes more. Past a budget none are kept, and a
// node starts from the states at hand.
import type { Relaxation, Start } from "@qp/core";
import type { TreeNode } from "./node.js";

const MOST_BYTES = 48e6;
const BYTES_PER_STRING = 24;

export class SavedStates {
  private bytes = 0;
  private readonly decoder = new TextDecoder();
  /** The relaxation returns cheaply to the very object that it gave last. */
  private latest: { text: string; start: Start } | undefined;

  constructor(
    private readonly relaxation: Relaxation,
    private readonly n: number,
  ) {}

  /** Gives the relaxation's present states to these nodes. */
  attach(nodes: readonly TreeNode[]): void {
    if (nodes.length === 0 || this.bytes > MOST_BYTES) return;
    const start = this.relaxation.save();
    const { columnState = [], rowState = [] } = start;
    const states = new Uint8Array(this.n + rowState.length);
    states.set(columnState);
    states.set(rowState, this.n);
    const text = this.decoder.decode(states);
    this.latest = { text, start };
    for (const node of nodes) node.states = text;
    this.bytes += nodes.length * (text.length + BYTES_PER_STRING);
  }

  /** Counts the states that a node brings from another search, if there is room for them. */
  adopt(node: TreeNode): void {
    if (this.bytes > MOST_BYTES) node.states = undefined;
    if (node.states !== undefined) this.bytes += node.states.length + BYTES_PER_STRING;
  }

  /** All the nodes have gone, with their states. */
  forget(): void {
    this.bytes = 0;
  }

  /** Takes a node's states from it, and with `restore` gives them to the relaxation. */
  detach(node: TreeNode, restore: boolean): void {
    const { states: text } = node;
    if (text === undefined) return;
    node.states = undefined;
    this.bytes -= text.length + BYTES_PER_STRING;
    if (restore)
      this.relaxation.restore(text === this.latest?.text ? this.latest.start : this.unpack(text));
  }

  /** Follows the deletion of these rows, given in increasing order. */
  deleteRows(nodes: readonly TreeNode[], rows: readonly number[]): void {
    if (rows.length === 0) return;
    this.latest = undefined;
    const starts = [0, ...rows.map((i) => this.n + i + 1)];
    for (const node of nodes) {
      const { states: text } = node;
      if (text === undefined) continue;
      node.states = starts
        .map((from, k) => text.slice(from, (starts[k + 1] ?? Infinity) - 1))
        .join("");
      this.bytes -= rows.length;
    }
  }

  private unpack(text: string): Start {
    const [columnState, rowState] = [new Int8Array(this.n), new Int8Array(text.length - this.n)];
    for (let j = 0; j < columnState.length; j++) columnState[j] = text.charCodeAt(j);
    for (let i = 0; i < rowState.length; i++) rowState[i] = text.charCodeAt(this.n + i);
    return { columnState, rowState };
  }
}
