// A schema as people read it: as a tree, and as what changed between two.
import type { Schema } from './json-schema';

interface Entry {
  readonly name: string;
  readonly summary: string;
  readonly children: readonly Entry[];
}

function describe({ description = 'any value', items }: Schema): string {
  return items ? `list, each: ${describe(items)}` : description;
}

function entriesOf(schema: Schema): Entry[] {
  if (schema.items) return entriesOf(schema.items);
  return Object.entries(schema.properties ?? {}).map(([name, key]) => {
    const fallback =
      key.default === undefined ? 'optional' : `default ${JSON.stringify(key.default)}`;
    const need = schema.required?.includes(name) ? 'required' : fallback;
    return { name, summary: `${describe(key)} (${need})`, children: entriesOf(key) };
  });
}

function branches(entries: readonly Entry[], indent: string): string[] {
  const width = Math.max(...entries.map(({ name }) => name.length));
  return entries.flatMap(({ name, summary, children }, index) => {
    const [branch, trunk] = index === entries.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return [
      `${indent}${branch}${name.padEnd(width)}  ${summary}`,
      ...branches(children, indent + trunk),
    ];
  });
}

export function tree({ $defs = {} }: Schema): string {
  return Object.entries($defs)
    .map(([type, schema]) => [type, ...branches(entriesOf(schema), '')].join('\n'))
    .join('\n\n');
}

function compare(before: readonly Entry[], after: readonly Entry[], prefix: string): string[] {
  return [...new Set([...before, ...after].map(({ name }) => name))].sort().flatMap((name) => {
    const [old, now] = [before, after].map((all) => all.find((entry) => entry.name === name));
    const path = prefix + name;
    if (!now) return `- ${path}`;
    if (!old) return `+ ${path}: ${now.summary}`;
    const change =
      old.summary === now.summary ? [] : [`~ ${path}: ${old.summary} -> ${now.summary}`];
    return [...change, ...compare(old.children, now.children, `${path}.`)];
  });
}

/** A line for each type or key that was added (+), removed (-) or changed (~). */
export function differences(before: Schema, after: Schema): string[] {
  const typesOf = ({ $defs = {} }: Schema): Entry[] =>
    Object.entries($defs).map(([name, schema]) => ({
      name,
      summary: 'type',
      children: entriesOf(schema),
    }));
  return compare(typesOf(before), typesOf(after), '');
}
