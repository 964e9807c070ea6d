import { completionCodes, DeviceError } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import type { Answers } from '../answers';
import type { SimulatedDevice } from '../device';
import type { Chip } from './chip';
import type { Profile } from './profiles';

export interface Model {
  readonly device: SimulatedDevice;
  /** Those that this kind of device answers. */
  readonly commands: readonly Command[];
  readonly profile: Profile;
  readonly chip: Chip;
  /** Gives a command a better answer than the default of its declaration. */
  readonly on: Answers['set'];
  /** Carries out a command whose response is empty. */
  readonly onWrite: <Q>(command: Command<Q, object>, apply: (request: Q) => unknown) => void;
  /** A setting that one command writes and another reads, in the same fields. */
  readonly setting: <T extends object>(
    write: Command<T, object>,
    read: Command<object, T>,
    initial: NoInfer<T>,
  ) => void;
}

/** One area of a device, such as its sensors. Its state lives in the function's variables. */
export type Part = (model: Model) => void;

export function refuse(code: keyof typeof completionCodes = 'invalidData'): never {
  throw new DeviceError(completionCodes[code]);
}

export const range = (count: number, first = 0): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

const mostEntries = 1024;

/** A map that makes up the entries it lacks. When it is full, the request is refused. */
export function lazily<K, V>(create: (key: K) => V): (key: K) => V {
  const entries = new Map<K, V>();
  return (key) => {
    const entry = entries.get(key) ?? (entries.size < mostEntries ? create(key) : refuse());
    entries.set(key, entry);
    return entry;
  };
}
