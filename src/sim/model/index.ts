import { completionCodes, deviceTypes } from '../../nsm/codes';
import * as discovery from '../../nsm/commands/discovery';
import { encodeRefusal } from '../../nsm/message';
import type { Clock } from '../../system/clock';
import { Answers } from '../answers';
import { type Identity, SimulatedDevice } from '../device';
import { Chip } from './chip';
import { type ModelledType, profiles } from './profiles';
import { sensors } from './sensors';

export interface Description extends Omit<Identity, 'uuid'> {
  readonly type: ModelledType;
  readonly uuid?: string;
}

const uuidOf = (eid: number): string =>
  `6e736d64-0000-4000-8000-${eid.toString(16).padStart(12, '0')}`;

/** A device that makes its answers up, and remembers what it is told. */
export class ModelledDevice extends SimulatedDevice {
  readonly chip: Chip;

  constructor(description: Description, clock: Clock) {
    const { eid, type, instance, uuid = uuidOf(eid) } = description;
    const answers = new Answers((request) => [
      encodeRefusal(request, completionCodes.unsupportedCommand),
    ]);
    super({ eid, type, instance, uuid }, answers.behaviour, clock);
    const profile = profiles[type];
    this.chip = new Chip(profile, eid, clock);
    answers.set(discovery.ping, {});
    answers.set(discovery.queryDeviceIdentification, { deviceType: deviceTypes[type], instance });
    answers.set(discovery.getSupportedMessageTypes, { messageTypes: [0, 3] });
    answers.set(discovery.getSupportedCommandCodes, ({ messageType }) => ({
      codes: { 0: [0, 1, 2, 9], 3: [0, 2, 3, 4, 6, 0x0f, 0x6a] }[messageType] ?? [],
    }));
    sensors({ device: this, profile, chip: this.chip, on: answers.set.bind(answers) });
  }
}
