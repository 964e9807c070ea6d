import { crc8 } from '../../pldm/checksums';
import * as table from '../../pldm/commands';
import { pdr } from '../../pldm/pdr';
import { decode } from '../../wire';
import { type Model, partOf, refuse } from './model';
import { ids, indicatorSets, powerCap, recordsOf } from './records';

const normal = { operationalState: 0, presentState: 1, previousState: 1, eventState: 1 };
const nothingPending = 1;

export function platform(model: Model): void {
  let watts = powerCap.nominalValue;
  let states = indicatorSets.map(() => 1);

  model.on(table.getPdr, (request) => {
    const records = recordsOf(model);
    const handle = request.recordHandle || 1;
    const record = records[handle - 1] ?? refuse(table.getPdr, 'invalidRecordHandle');
    if (request.operation === 'next' && request.changeNumber !== decode(pdr, record).changeNumber) {
      refuse(table.getPdr, 'invalidChangeNumber');
    }
    const part = partOf(record, request, Math.min(model.partSize, request.mostBytes));
    return {
      ...part,
      nextRecordHandle: handle < records.length ? handle + 1 : 0,
      crc: crc8(record),
    };
  });

  model.on(table.getSensorReading, ({ sensorId }) => {
    if (sensorId !== ids.temperature) refuse(table.getSensorReading, 'invalidSensor');
    return {
      ...normal,
      events: 0,
      dataSize: 'sint16' as const,
      reading: 250 + Math.round(watts / 4),
    };
  });
  model.on(table.getStateSensorReadings, ({ sensorId }) => {
    if (sensorId !== ids.health) refuse(table.getStateSensorReadings, 'invalidSensor');
    return { sensors: [normal, normal] };
  });

  model.on(table.getNumericEffecterValue, ({ effecterId }) => {
    if (effecterId !== ids.powerCap) refuse(table.getNumericEffecterValue, 'invalidEffecter');
    const values = { pendingValue: watts, presentValue: watts };
    return { ...values, dataSize: 'uint16' as const, operationalState: nothingPending };
  });
  model.on(table.setNumericEffecterValue, ({ effecterId, dataSize, value }) => {
    if (effecterId !== ids.powerCap) refuse(table.setNumericEffecterValue, 'invalidEffecter');
    if (dataSize !== 'uint16' || value < powerCap.minSettable || value > powerCap.maxSettable)
      refuse();
    watts = Number(value);
    return {};
  });

  model.on(table.getStateEffecterStates, ({ effecterId }) => {
    if (effecterId !== ids.indicator) refuse(table.getStateEffecterStates, 'invalidEffecter');
    const effecters = states.map((state) => ({
      operationalState: nothingPending,
      pendingState: state,
      presentState: state,
    }));
    return { effecters };
  });
  model.on(table.setStateEffecterStates, ({ effecterId, changes }) => {
    if (effecterId !== ids.indicator) refuse(table.setStateEffecterStates, 'invalidEffecter');
    if (changes.length > states.length) refuse();
    states = states.map((present, index) => {
      const { isSet = false, state = 0 } = changes[index] ?? {};
      if (!isSet) return present;
      const isPossible = indicatorSets[index]?.states.includes(state);
      return isPossible ? state : refuse(table.setStateEffecterStates, 'unsupportedState');
    });
    return {};
  });
}
