import type { Clock } from '../../system/clock';
import { Answers } from '../answers';
import { type Identity, SimulatedDevice } from '../device';
import { Chip } from './chip';
import { byDefault, checked } from './declared';
import type { Model } from './part';
import * as parts from './parts';
import { type ModelledType, profiles } from './profiles';
import { repertoireOf } from './repertoire';

export interface Description extends Omit<Identity, 'uuid'> {
  readonly type: ModelledType;
  readonly uuid?: string;
}

export const uuidOf = (eid: number): string =>
  `6e736d64-0000-4000-8000-${eid.toString(16).padStart(12, '0')}`;

/** A device that makes its answers up, and remembers what it is told. */
export class ModelledDevice extends SimulatedDevice {
  readonly chip: Chip;

  constructor(description: Description, clock: Clock) {
    const { eid, type, instance, uuid = uuidOf(eid) } = description;
    const commands = repertoireOf(type);
    const answers = new Answers(byDefault);
    super({ eid, type, instance, uuid }, checked(commands, answers.behaviour), clock);
    const profile = profiles[type];
    this.chip = new Chip(profile, eid, clock);

    const on = answers.set.bind(answers);
    const onWrite: Model['onWrite'] = (command, apply) =>
      on(command, (request) => void apply(request));
    const setting: Model['setting'] = (write, read, initial) => {
      let value = initial;
      onWrite(write, (request) => (value = request));
      on(read, () => value);
    };
    const model = { device: this, commands, profile, chip: this.chip, on, onWrite, setting };
    for (const part of Object.values(parts)) part(model);
  }
}
