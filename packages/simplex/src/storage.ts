// Where a problem's arrays live. In an arena its kernels run as WebAssembly, but a new arena costs
// some milliseconds and each call of a kernel a little more. So a small problem has none, and those of
// middling size share one until it has filled up, or borrow one if they are solved only once.
// The size of a problem is the number of its variables, rows and entries together.
import type { ValidProblem } from "@qp/core/internal";
import { Arena } from "@qp/sparse-lu/internal";

/** An arena pays sooner if it is borrowed, or if the problem has integers, and so is solved many times. */
const SMALLEST_IN_ARENA = 5000;
const SMALLEST_WITH_INTEGERS = 300;
const SMALLEST_BORROWING = 100;
const LARGEST_SHARING = 20_000;
/** A shared arena takes newcomers up to this share of its bytes. The rest is for their growth. */
const SHARED_BYTES = 2 ** 26;
const OPEN_SHARE = 0.25;

let shared: Arena | undefined;
/** The arena that is there to be borrowed, and those that are out. */
let spare: Arena | undefined;
const borrowed = new WeakSet<Arena>();

/** A setting for the other packages. */
export interface StorageHint {
  /** The entries of the rows that are to be added, for a problem that starts far smaller than it will be. */
  entriesToCome?: number;
  /** The arena will be handed to `giveBack` after one solve. */
  isSolvedOnce?: boolean;
}

export function arenaFor(
  { n, m, A, integer }: ValidProblem,
  { entriesToCome = 0, isSolvedOnce }: StorageHint,
): Arena {
  const size = n + m + A.values.length + entriesToCome;
  // Room for several times the problem, for added rows, and for factors that fill in.
  const bytes = 2 ** 24 + 600 * size + Math.min(16 * m * m, 2 ** 27);
  const fitsBorrowed = size <= LARGEST_SHARING || bytes <= SHARED_BYTES;
  if (isSolvedOnce && size >= SMALLEST_BORROWING && fitsBorrowed) return borrow();
  const open = shared && shared.used <= OPEN_SHARE * SHARED_BYTES ? shared : undefined;
  if (integer.length === 0 && size < SMALLEST_IN_ARENA) return new Arena();
  // The small subproblems of a search join it, so that only one form of the kernels has to warm up.
  if (size < SMALLEST_WITH_INTEGERS) return open ?? new Arena();
  if (size > LARGEST_SHARING) return new Arena(bytes);
  return (shared = open ?? new Arena(SHARED_BYTES));
}

function borrow(): Arena {
  const arena = spare ?? new Arena(SHARED_BYTES);
  spare = undefined;
  borrowed.add(arena);
  return arena;
}

/** Lets the next solve have this arena, if it was borrowed. None of its arrays may be used again. */
export function giveBack(arena: Arena): void {
  if (!borrowed.delete(arena)) return;
  arena.clear();
  spare = arena;
}
