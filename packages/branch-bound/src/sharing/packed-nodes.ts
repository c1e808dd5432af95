// Open nodes as plain data, with those of their ancestors that the receiver does not have. Both sides
// number the nodes alike: first those that they have in common, then the packed ones in their order.
import { TreeNode } from "../tree/node.js";
import { isBoundList, refuse } from "./checks.js";

export interface PackedNodes {
  /** For each node, after its parent: the numbers that `HEADER` counts, and then its bounds. */
  records: Float64Array;
  /** The numbers of the open nodes. */
  open: number[];
}

/** Its parent, bound, distance and estimate; and the length of its list of bounds. */
const HEADER = 5;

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
      const { parent, bound, distance, estimate, bounds } = node;
      const from = numbers.get(parent as TreeNode) as number;
      records.push(from, bound, distance, estimate, bounds.length);
      for (const entry of bounds) records.push(entry);
      numbers.set(node, numbers.size);
    }
  }
  const packed = {
    records: Float64Array.from(records),
    open: open.map((node) => numbers.get(node) as number),
  };
  return { packed, ancestors: without(open, [...numbers.keys()]) };
}

/** The inverse of `pack`, in a model of n variables. Throws `QpError` if the data is malformed. */
export function unpack(
  { records, open: numbers }: PackedNodes,
  common: readonly TreeNode[],
  n: number,
): { open: TreeNode[]; ancestors: TreeNode[] } {
  demand(records instanceof Float64Array && !records.some(Number.isNaN));
  const all = [...common];
  for (let p = 0; p < records.length;) {
    const [from, bound, distance, estimate, length] = records.subarray(p, p + HEADER);
    const bounds = Array.from(records.subarray(p + HEADER, (p += HEADER + length)));
    demand(from in all && bounds.length === length && isBoundList(bounds, n));
    all.push(new TreeNode(all[from], { bounds, bound, distance, estimate }));
  }
  demand(Array.isArray(numbers));
  const open = numbers.map((number) => {
    demand(number >= common.length && number in all);
    return all[number];
  });
  return { open, ancestors: without(open, all) };
}

function without(open: readonly TreeNode[], all: readonly TreeNode[]): TreeNode[] {
  const isOpen = new Set(open);
  return all.filter((node) => !isOpen.has(node));
}

function demand(holds: boolean): void {
  if (!holds) refuse("subtrees");
}
