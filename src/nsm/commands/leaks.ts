// Message type 3: leak detection.
import { enumeration, type Field, given, type Layout, list, reserved, struct } from '../../wire';
import { u16, u8, type Value } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(3);

const counts = { sensorCount: u8, levelCount: u8 };

/** The levels are the least and the most that count as a leak, and the most that is normal. */
const sensorsOf = <L extends Layout>(head: L): Field<Value<L & { levels: Field<number[]> }>[]> =>
  given(['sensorCount', 'levelCount'], (sensors: number, levels: number) =>
    list(struct({ ...head, levels: list(u16, levels) }), sensors),
  );

export const setLeakThresholds = command(0x16, 'SetLeakThresholds', {
  request: { ...counts, sensors: sensorsOf({ id: u8, gap: reserved(1) }) },
});

const state = enumeration(u8, { normal: 0, leak: 1, short: 2, open: 3 });

export const getLeakDetection = command(0x17, 'GetLeakDetection', {
  response: { ...counts, sensors: sensorsOf({ id: u8, state, reading: u16 }) },
});
