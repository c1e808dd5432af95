// The most that a file may ask of the readers. Each is far above real use, and is tested before
// the memory for it is taken.

/** The most bytes of a file, after unpacking, or characters of a text: 256 MiB. */
export const MAX_FILE_SIZE = 268_435_456;

export const Limit = {
  /** Rows, and columns. */
  dimension: 10_000_000,
  /** Entries of one matrix in an MPS or LP file. */
  entries: 50_000_000,
  /** Quadratic rows, and cones, in an MPS, LP or CBF file. */
  nonlinear: 1_000_000,
  /** Characters in a line of an MPS file. LP and JSON may put a whole model on one line. */
  mpsLine: 65_536,
  /** Characters in a file of LINDO's form, which is rewritten before it is read. */
  lindo: 16_777_216,
  /** Characters in a name or a number. */
  word: 4096,
  /** Arrays and objects within one another in JSON. A problem needs four. */
  nesting: 32,
  /** Variables, or constraints, in a JSON model of javascript-lp-solver. */
  keys: 1_000_000,
  /** Members of a gzip file. bgzip makes one for each 64 kB. */
  members: 5000,
} as const;

/** A file may declare this many rows or columns, however short it is. */
const SMALL_DIMENSION = 100_000;

/** The most rows or columns that a text may declare: its length must vouch for their memory. */
export function credibleDimension(text: string): number {
  return Math.min(Math.max(text.length, SMALL_DIMENSION), Limit.dimension);
}
