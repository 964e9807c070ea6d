// The record types and their keys, gathered from the features' own declarations.
import type { Key, Keys } from '../../../daemon/config/keys';
import { optional, record, text } from '../../../daemon/config/keys';
import type { Feature, RecordFeature } from '../../../daemon/feature';

export const recordFeatures = (features: readonly Feature[]): RecordFeature[] =>
  features.filter((feature) => feature.kind === 'record');

/** A key that two features declare is required if either requires it. */
function mergeKey(first: Key<unknown>, second: Key<unknown>): Key<unknown> {
  const stricter = first.fallback && !second.fallback ? second : first;
  if (first.shape.kind !== 'record' || second.shape.kind !== 'record') return stricter;
  return { ...stricter, shape: record(mergeKeys(first.shape.keys, second.shape.keys)).shape };
}

function mergeKeys(first: Keys, second: Keys): Keys {
  const merged = { ...first };
  for (const [name, key] of Object.entries(second)) {
    merged[name] = merged[name] ? mergeKey(merged[name], key) : key;
  }
  return merged;
}

/** A feature that waits for a sub-record requires nothing of the records that lack it. */
function keysOf({ keys, part }: RecordFeature): Keys {
  if (part === undefined) return keys;
  const entries = Object.entries(keys).map(([name, key]) => [
    name,
    key.fallback ? key : optional(key),
  ]);
  return Object.fromEntries(entries) as Keys;
}

export function recordTypes(features: readonly Feature[]): Map<string, Keys> {
  const types = new Map<string, Keys>();
  for (const feature of recordFeatures(features)) {
    for (const type of feature.types) {
      types.set(type, mergeKeys(types.get(type) ?? { Name: text }, keysOf(feature)));
    }
  }
  return new Map([...types].sort(([a], [b]) => (a < b ? -1 : 1)));
}
