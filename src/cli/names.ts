// Names that people type: any letter case matches, and a near miss gets a suggestion.
import { UsageError } from './errors';

const mostSuggestions = 3;
const longestName = 100;

export function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let line = 0; line < a.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < b.length; column++) {
      const replace = (row[column] ?? 0) + (a[line] === b[column] ? 0 : 1);
      next.push(Math.min(replace, (row[column + 1] ?? 0) + 1, (next[column] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** The names that `typed` may be a slip or a part of, the likeliest first. */
export function suggestions(typed: string, names: readonly string[]): string[] {
  const word = typed.slice(0, longestName).toLowerCase();
  return names
    .map((name) => ({ name, distance: editDistance(word, name.toLowerCase()) }))
    .filter(
      ({ name, distance }) =>
        distance <= Math.ceil(word.length / 4) ||
        (word.length > 2 && name.toLowerCase().includes(word)),
    )
    .sort((a, b) => a.distance - b.distance)
    .slice(0, mostSuggestions)
    .map(({ name }) => name);
}

/**
 * The one of `names` that was typed. `what` is their kind, for the error, and `advice` is what the
 * error says when nothing is near.
 */
export function matchName<Name extends string>(
  what: string,
  typed: string,
  names: readonly Name[],
  advice = `Use one of ${names.join(', ')}`,
): Name {
  const match = names.find((name) => name.toLowerCase() === typed.toLowerCase());
  if (match !== undefined) return match;
  const near = suggestions(typed, names);
  const help = near.length > 0 ? `Did you mean ${near.join(' or ')}?` : advice;
  throw new UsageError(`unknown ${what} "${typed}". ${help}`);
}
