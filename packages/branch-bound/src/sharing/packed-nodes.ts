// Open nodes as plain data, with those of their ancestors that the receiver does not have. Both sides
// number the nodes alike: first those that they have in common, then the packed ones in their order.
import { TreeNode } from "../tree/node.js";
import { isBoundList, refuse } from "./checks.js";

export interface PackedNodes {
  /** For each node, after its parent: the numbers that `HEADER` counts, and then its deductions. */
  records: Float64Array;
  /** The numbers of the open nodes, and the states from which each starts. */
  open: number[];
  states: (string | undefined)[];
}

/** Its parent, branch, value, bound, distance and remaining work; and its deductions' length. */
const HEADER = 7;

/** Returns too the ancestors that both sides will then have in common, `common` among them. */
export function pack(
  open: readonly TreeNode[],
  common: readonly TreeNode[],
): { packed: PackedNodes; ancestors: TreeNode[] } {
  const numbers = new Map(common.map((node, k) => [node, k]));
  const records: number[] = [];
  for (const last of open) {
    const descent: TreeNode[] = [];
    for (let node = last; !numbers.has(node); node = node.parent as TreeNode) descent.push(node);
    for (const node of descent.reverse()) {
      const { parent, branch, value, bound, distance, remaining, deductions = [] } = node;
      const from = numbers.get(parent as TreeNode) as number;
      records.push(from, branch, value, bound, distance, remaining, deductions.length);
      for (const entry of deductions) records.push(entry);
      numbers.set(node, numbers.size);
    }
  }
  const packed = {
    records: Float64Array.from(records),
    open: open.map((node) => numbers.get(node) as number),
    states: open.map((node) => node.states),
  };
  return { packed, ancestors: without(open, [...numbers.keys()]) };
}

/** The inverse of `pack`, in a model of n variables. Throws `QpError` if the data is malformed. */
export function unpack(
  { records, open: numbers, states }: PackedNodes,
  common: readonly TreeNode[],
  n: number,
): { open: TreeNode[]; ancestors: TreeNode[] } {
  demand(records instanceof Float64Array && !records.some(Number.isNaN));
  const all = [...common];
  for (let p = 0; p < records.length;) {
    const [from, branch, value, bound, distance, remaining, length] = records.subarray(
      p,
      p + HEADER,
    );
    const deductions = Array.from(records.subarray(p + HEADER, (p += HEADER + length)), compact);
    demand(from in all && deductions.length === length);
    demand(isBoundList([branch, value], n) && isBoundList(deductions, n));
    const node = new TreeNode(all[from], branch | 0, value, bound, distance, remaining);
    if (length > 0) node.deductions = deductions;
    all.push(node);
  }
  demand(Array.isArray(numbers) && Array.isArray(states));
  const open = numbers.map((number, k) => {
    demand(number >= common.length && number in all);
    if (typeof states[k] === "string" && states[k].length >= n) all[number].states = states[k];
    return all[number];
  });
  return { open, ancestors: without(open, all) };
}

/** The same number, which an engine need not box if it is a small integer. */
const compact = (value: number): number => ((value | 0) === value ? value | 0 : value);

function without(open: readonly TreeNode[], all: readonly TreeNode[]): TreeNode[] {
  const isOpen = new Set(open);
  return all.filter((node) => !isOpen.has(node));
}

function demand(holds: boolean): void {
  if (!holds) refuse("subtrees");
}
