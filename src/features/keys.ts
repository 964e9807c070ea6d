// Keys that many record types have.
import {
  ConfigError,
  flag,
  type Key,
  listOf,
  objectPath,
  optional,
  pathSafe,
  record,
  text,
} from '../daemon/config/keys';
import type { ConfigValue } from '../daemon/config/record';
import type { Pace } from '../daemon/device-scope';
import type { Association } from '../daemon/publisher';

/** A key whose value is converted once it has been checked. */
export function converted<T, U>(key: Key<T>, convert: (value: T) => U): Key<U> {
  return { shape: key.shape, parse: (raw) => convert(key.parse(raw)) };
}

/** `Priority`, as the polling class that it asks for. */
export const priority = optional(
  converted(flag, (isPriority): Pace => (isPriority ? 'priority' : 'roundRobin')),
  'roundRobin',
);

const association = converted(
  record({ Forward: text, Backward: text, AbsolutePath: objectPath }),
  ({ Forward, Backward, AbsolutePath }): Association => [Forward, Backward, AbsolutePath],
);

export const associations = optional(listOf(association), []);

export const manufacturer = { Manufacturer: optional(text) };

/** A value of a D-Bus enumeration, by its full name or its last element. */
export const enumerator = converted(text, (name) => {
  if (/^[A-Za-z_]\w*(\.\w+)*$/.test(name)) return name;
  throw new ConfigError(`must name a value of an enumeration, not ${JSON.stringify(name)}`);
});

/** The objects at the other end of the associations of one forward name. */
export const targets = (list: readonly Association[], name: string): string[] =>
  list.filter(([forward]) => forward === name).map(([, , path]) => path);

/** Whether the raw value of a key is `path`, or a list with it. */
export const names = (value: ConfigValue | undefined, path: string): boolean =>
  [value]
    .flat()
    .some((item) => typeof item === 'string' && pathSafe(item).replace(/\/+$/, '') === path);
