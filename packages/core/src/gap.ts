/** The `gap` of an integer search: |objective − bound| / |objective|, and ∞ with no solution. */
export function relativeGap(objective: number, bound: number): number {
  if (!Number.isFinite(objective)) return Infinity;
  return objective === bound ? 0 : Math.abs(objective - bound) / Math.abs(objective);
}
