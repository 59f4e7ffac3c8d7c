/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

const LONGEST_WORD = 80;
const LONGEST_LIST = 16;

/** The candidate that `word` most likely misspells. Of equally near ones, that with the longest common start wins. */
export function closest<T extends string>(word: string, candidates: Iterable<T>): T | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = word.toLowerCase();
  let best: T | undefined;
  let bestScore = Math.max(1, Math.floor(word.length / 3)) + 0.5;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) > bestScore + 1) continue;
    const known = candidate.toLowerCase();
    let common = 0;
    while (common < typed.length && typed[common] === known[common]) common++;
    const score = editDistance(typed, known) - common / (4 * LONGEST_WORD);
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** Help for an unknown word: its likely spelling, or else the choices if they are few. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  const choices = [...candidates];
  const match = closest(word, choices) ?? choices.find((choice) => word.length > 3 && choice.startsWith(word));
  if (match !== undefined) return `did you mean "${match}"?`;
  return choices.length > 0 && choices.length <= LONGEST_LIST ? `use one of: ${choices.join(", ")}` : undefined;
}
