// Suggestions for misspelt names, by edit distance.

function editDistance(a: string, b: string): number {
  const row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    let diagonal = row[0]++;
    for (let j = 1; j <= b.length; j++) {
      const replace = diagonal + (a[i - 1] === b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = Math.min(replace, row[j] + 1, row[j - 1] + 1);
    }
  }
  return row[b.length];
}

/** The candidate that takes the fewest edits to reach from `name`, whatever the case. */
export function nearestName(name: string, candidates: readonly string[]): string {
  const wanted = name.slice(0, 80).toLowerCase();
  const distances = candidates.map((candidate) => editDistance(wanted, candidate.toLowerCase()));
  return candidates[distances.indexOf(Math.min(...distances))];
}
