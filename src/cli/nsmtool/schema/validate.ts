// Checks configuration without a bus or a device, by building what the daemon would build.
import { Builder } from '../../../daemon/builder';
import { Catalogue } from '../../../daemon/catalogue';
import type { Config } from '../../../daemon/config/files';
import { record, type Keys, type KeyShape } from '../../../daemon/config/keys';
import type { ConfigRecord } from '../../../daemon/config/record';
import { Fleet } from '../../../daemon/devices/fleet';
import type { Feature } from '../../../daemon/feature';
import { createLog } from '../../../daemon/log';
import { Publisher } from '../../../daemon/publisher';
import { defaultSettings } from '../../../daemon/settings';
import { ObjectStore } from '../../../dbus/store';
import { systemClock } from '../../../system/clock';
import { messageOf, printable } from '../../../system/text';
import { editDistance, suggestions } from '../../names';
import { recordFeatures, recordTypes } from './types';

export interface Findings {
  readonly errors: string[];
  /** What the daemon ignores, and that does not look like a slip. */
  readonly warnings: string[];
}

interface Stranger {
  /** Such as `Associations[0].Foward`. */
  readonly key: string;
  readonly meant: string | undefined;
}

/** The name that `word` is a slip for. Merely being a part of a longer name is not enough. */
function nearest(word: string, names: readonly string[]): string | undefined {
  return suggestions(word, names).find(
    (name) => editDistance(word.toLowerCase(), name.toLowerCase()) <= 2,
  );
}

function placeOf({ origin, type, path, values }: ConfigRecord): string {
  const [board, name] = path.split('/').slice(-2);
  return `${origin}: board '${board}': ${type} '${typeof values.Name === 'string' ? values.Name : name}'`;
}

/** The keys that no feature declares. */
function strangers(shape: KeyShape, value: unknown, at: string): Stranger[] {
  if (shape.kind === 'list' && Array.isArray(value)) {
    return value.flatMap((item, index) => strangers(shape.item.shape, item, `${at}[${index}]`));
  }
  if (shape.kind !== 'record' || typeof value !== 'object' || !value || Array.isArray(value))
    return [];
  const absent = Object.keys(shape.keys).filter((name) => !(name in value));
  return Object.entries(value).flatMap(([name, inner]) => {
    const key = at ? `${at}.${name}` : name;
    const known = Object.hasOwn(shape.keys, name) && shape.keys[name];
    if (known) return strangers(known.shape, inner, key);
    return name === 'Type' ? [] : { key, meant: nearest(name, absent) };
  });
}

/** Every key at fault, where the daemon stops at the first. */
function keyFaults(keys: Keys, { values }: ConfigRecord): string[] {
  return Object.entries(keys).flatMap(([name, key]) => {
    try {
      record({ [name]: key }).parse(values);
      return [];
    } catch (error) {
      return messageOf(error);
    }
  });
}

function skippedBy(
  features: readonly Feature[],
  records: Config['records'],
): Map<ConfigRecord, string> {
  const environment = { clock: systemClock, log: createLog('silent'), settings: defaultSettings };
  const fleet = new Fleet(() => {
    throw new Error('there are no devices offline');
  }, environment);
  const publisher = new Publisher(new ObjectStore());
  const daemon = { ...environment, bus: undefined, fleet, publisher, catalogue: new Catalogue() };
  const builder = new Builder(daemon, recordFeatures(features));
  daemon.catalogue.set(records, records);
  const { skipped } = builder;
  builder.close();
  fleet.close();
  return new Map(skipped.map(({ record, problem }) => [record, problem]));
}

export function validate({ records, problems }: Config, features: readonly Feature[]): Findings {
  const types = recordTypes(features);
  const skipped = skippedBy(features, records);
  const errors = new Set(problems);
  const ignored = new Map<string, string[]>();

  for (const one of records) {
    const { type, values } = one;
    const fault = (problem: string): unknown => errors.add(`${placeOf(one)}: ${problem}`);
    const unknown = (what: string, meant: string | undefined): void => {
      const kind = types.has(type) ? what.replace(/\[\d+]/g, '') : type;
      if (meant) fault(`${what} is unknown; did you mean ${meant}?`);
      else ignored.set(kind, [...(ignored.get(kind) ?? []), `${placeOf(one)}: ${what} is ignored`]);
    };

    const keys = types.get(type);
    if (keys)
      for (const { key, meant } of strangers(record(keys).shape, values, '')) unknown(key, meant);
    else if (type.startsWith('NSM_')) unknown('the type', nearest(type, [...types.keys()]));
    recordFeatures(features)
      .filter(({ types, part }) => types.includes(type) && (part === undefined || part in values))
      .flatMap((feature) => keyFaults(feature.keys, one))
      .concat(skipped.get(one) ?? [])
      .forEach(fault);
  }

  const warnings = [...ignored.values()].map(
    ([first = '', ...rest]) =>
      first + (rest.length > 0 ? ` (${rest.length + 1} times in all)` : ''),
  );
  return { errors: [...errors].map(printable), warnings: warnings.map(printable) };
}
