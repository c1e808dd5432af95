// Groups the columns of the factor into supernodes: runs of columns that are stored as one dense
// panel. A run is a path of the elimination tree, so its rows are its own columns and then the rows
// of its last column. Some zeros are stored too, where that makes a panel wide enough to pay.
import type { EliminationTree } from "./elimination-tree.js";

/** The widest panel. Its triangle stays in the first-level cache while the rows below pass by. */
export const MAX_WIDTH = 64;

/** The fraction of zeros that a panel of this width may hold. */
function zerosAllowed(width: number): number {
  if (width <= 4) return 0.3;
  return width <= 16 ? 0.2 : 0.08;
}

/** The first column of each supernode, and after them the order of the matrix. */
export function findSupernodes({ parent, count }: EliminationTree): Int32Array {
  const n = parent.length;
  const first = new Int32Array(n + 1);
  let supernodes = 0;
  const close = (from: number, to: number): void => {
    const panels = Math.ceil((to - from) / MAX_WIDTH);
    const width = 4 * Math.ceil((to - from) / panels / 4);
    for (let j = from; j < to; j += width) first[supernodes++] = j;
  };

  let open = 0;
  let openNonzeros = 0;
  for (let from = 0, to = 1; from < n; from = to++) {
    // The columns from … to − 1 share one pattern. They join the open run, or begin the next.
    let nonzeros = count[from];
    while (parent[to - 1] === to && count[to] === count[to - 1] - 1) nonzeros += count[to++];
    const width = to - open;
    const stored = width * count[to - 1] + (width * (width - 1)) / 2;
    const zeros = stored - openNonzeros - nonzeros;
    if (from > 0 && (parent[from - 1] !== from || zeros > zerosAllowed(width) * stored)) {
      close(open, from);
      open = from;
      openNonzeros = 0;
    }
    openNonzeros += nonzeros;
  }
  close(open, n);
  first[supernodes] = n;
  return first.subarray(0, supernodes + 1);
}

/** The number of rows of supernode s. */
export function panelHeight({ count }: EliminationTree, first: Int32Array, s: number): number {
  const last = first[s + 1] - 1;
  return last - first[s] + count[last];
}
