// NSM_RoT_Slot records, and the firmware components that they describe.
import { dirname } from 'node:path';
import { byte, ConfigError, integer, objectName, oneOf } from '../../daemon/config/keys';
import { type Parsed, record, text } from '../../daemon/config/keys';
import type { ConfigRecord } from '../../daemon/config/record';
import { boardFeature } from '../../daemon/feature';
import { associations, converted } from '../keys';

const keys = {
  Name: converted(text, (name) => {
    const number = Number(/\d+$/.exec(name)?.[0]);
    if (number >= 1 && number <= 0xff) return number;
    throw new ConfigError('must end in a number from 1 to 255, as Slot1 does');
  }),
  ChassisName: objectName,
  FirmwareType: oneOf(['AP', 'EC']),
  ComponentClassification: integer(0, 0xffff),
  ComponentIdentifier: integer(0, 0xffff),
  ComponentIndex: byte,
  Associations: associations,
};

export type SlotRecord = Parsed<typeof keys>;

/** One firmware image that a root of trust protects: its own, or its application processor's. */
export interface Component {
  readonly id: { classification: number; identifier: number; index: number };
  readonly chassisName: string;
  /** In the order in which the device lists them. */
  readonly slots: SlotRecord[];
}

/** The root of trust publishes its slots. This reports a record that it has to leave out. */
export const slotRecord = boardFeature({ types: ['NSM_RoT_Slot'], keys, build: () => undefined });

function parsed({ values }: ConfigRecord): SlotRecord[] {
  try {
    return [record(keys).parse(values)];
  } catch {
    return [];
  }
}

/** The components whose slots, up to number `slotCount`, are records of one of `boards`. */
export function componentsOf(
  records: readonly ConfigRecord[],
  boards: readonly string[],
  slotCount: number,
): Component[] {
  const slots = records
    .filter(({ type, path }) => type === 'NSM_RoT_Slot' && boards.includes(dirname(path)))
    .flatMap(parsed)
    .filter(({ Name }) => Name <= slotCount)
    .sort((a, b) => a.Name - b.Name);
  const components = new Map<string, Component>();
  for (const slot of slots) {
    const { ComponentClassification: classification, ComponentIdentifier: identifier } = slot;
    const key = `${classification} ${identifier}`;
    const id = { classification, identifier, index: slot.ComponentIndex };
    const component = components.get(key) ?? { id, chassisName: slot.ChassisName, slots: [] };
    components.set(key, component);
    component.slots.push(slot);
  }
  const all = [...components.values()];
  // One set of methods for two components would burn the fuses of the wrong one.
  if (new Set(all.map(({ chassisName }) => chassisName)).size === all.length) return all;
  throw new ConfigError('has NSM_RoT_Slot records of different components with one ChassisName');
}
