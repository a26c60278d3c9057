/** Edits that turn one word into the other; swapping two adjacent letters counts as one. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replace = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? table[i - 2][j - 2] + 1 : replace;
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, replace, swap);
    }
  }
  return table[a.length][b.length];
}

/** The message for a name that is none of `valid`: the nearest if one is near, then the whole list. */
export function unknownName(kind: string, found: string, valid: readonly string[]): string {
  const typed = found.slice(0, 100).toLowerCase();
  const [nearest] = valid
    .map((name) => ({ name, distance: editDistance(typed, name.toLowerCase()) }))
    .filter(({ distance }) => distance < typed.length && distance <= Math.max(1, typed.length / 3))
    .sort((a, b) => a.distance - b.distance);
  const guess = nearest ? ` Did you mean "${nearest.name}"?` : "";
  return `unknown ${kind} "${found}".${guess} Valid: ${valid.join(", ") || "none"}`;
}
