/** The fewest insertions, deletions and changes of a letter that turn one word into the other. */
function distance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (const [line, letter] of from.split('').entries()) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const change = above[column]! + (letter === to[column] ? 0 : 1);
      row.push(Math.min(change, above[column + 1]! + 1, row[column]! + 1));
    }
    above = row;
  }
  return above[to.length]!;
}

/** The name that is most like `word`. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  // Workbox's old names. By its letters, "blacklist" is nearest to its opposite.
  const typed = word
    .toLowerCase()
    .replace('blacklist', 'denylist')
    .replace('whitelist', 'allowlist');
  const cost = (name: string): number =>
    name.startsWith(typed) ? (name.length - typed.length) / name.length : distance(typed, name);
  return names.toSorted((a, b) => cost(a.toLowerCase()) - cost(b.toLowerCase()))[0];
}
