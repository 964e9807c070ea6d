import { completionCodes, DeviceError } from '../../nsm/codes';
import type { Answers } from '../answers';
import type { SimulatedDevice } from '../device';
import type { Chip } from './chip';
import type { Profile } from './profiles';

export interface Model {
  readonly device: SimulatedDevice;
  readonly profile: Profile;
  readonly chip: Chip;
  /** Gives a command a better answer than the default of its declaration. */
  readonly on: Answers['set'];
}

/** One area of a device, such as its sensors. Its state lives in the function's variables. */
export type Part = (model: Model) => void;

export function refuse(code: keyof typeof completionCodes = 'invalidData'): never {
  throw new DeviceError(completionCodes[code]);
}

export const range = (count: number, first = 0): number[] =>
  Array.from({ length: count }, (_, index) => first + index);
