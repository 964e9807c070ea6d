import type { Command, OptionValues } from 'commander';
import * as table from '../../../pldm/commands';
import { dataSize } from '../../../pldm/fields';
import type { Value } from '../../../wire';
import { UsageError } from '../../errors';
import { addRequestFlags, type Flag } from '../../flags';
import { byte, integer } from '../../numbers';
import { addSubcommands, type Define } from '../../program';
import { exchange, job } from '../session';
import { getPdr } from './get-pdr';
import { effecterOperation, sensorEvents, sensorOperation, sensorStates } from './labels/sensors';
import { stateNames } from './labels/states';
import { codeOf, indexed, label, labelAndCode, success } from './style';

const sensorId = '-i, --sensor_id';
const effecterId = '-i, --effecter_id';
const rearm = '-r, --rearm';
const mostEffecters = 8;

function showReading(sensor: Value<typeof table.getSensorReading.response>): object {
  return {
    sensorDataSize: String(sensor.dataSize).replace('sint', 'uint'),
    sensorOperationalState: label(sensorOperation, sensor.operationalState),
    sensorEventMessageEnable: label(sensorEvents, sensor.events),
    presentState: label(sensorStates, sensor.presentState),
    previousState: label(sensorStates, sensor.previousState),
    eventState: label(sensorStates, sensor.eventState),
    presentReading: sensor.reading,
  };
}

const getStateSensorReadings = job(
  'read a state sensor',
  (cli) => {
    const read = addRequestFlags(cli, table.getStateSensorReadings.request, { sensorId, rearm });
    cli.option('-s, --state_set_id <id>', 'name the states by this set', integer(0, 0xffff));
    return () => ({ request: read(), set: cli.opts<{ state_set_id?: number }>().state_set_id });
  },
  async (client, { request, set = 0 }) => {
    const { sensors } = await client.call(table.getStateSensorReadings, request);
    const names = stateNames[set];
    return {
      compositeSensorCount: sensors.length,
      ...indexed(sensors, (sensor) => ({
        sensorOpState: sensorOperation.get(sensor.operationalState),
        presentState: labelAndCode(names, sensor.presentState),
        previousState: labelAndCode(names, sensor.previousState),
        eventState: labelAndCode(names, sensor.eventState),
      })),
    };
  },
);

function showEffecters({ effecters }: Value<typeof table.getStateEffecterStates.response>): object {
  const entries = effecters.flatMap((effecter, index): [string, unknown][] => [
    [`effecterOpState[${index}])`, label(effecterOperation, effecter.operationalState)],
    [`pendingState[${index}]`, effecter.pendingState],
    [`presentState[${index}]`, effecter.presentState],
  ]);
  return { compositeEffecterCount: effecters.length, ...Object.fromEntries(entries) };
}

const changes: Flag = {
  flags: '-d, --data <bytes...>',
  help: 'for each effecter: 1 to set it or 0 to leave it, then the state',
  parse(_field, text, _siblings, { count }: OptionValues) {
    const words = text.split(',');
    if (words.length !== 2 * count) throw new UsageError(`needs ${2 * count} bytes for that count`);
    return Array.from({ length: words.length / 2 }, (_, index) => ({
      isSet: integer(0, 1)(words[2 * index] ?? '') === 1,
      state: byte(words[2 * index + 1] ?? ''),
    }));
  },
};

const addCount = (cli: Command): Command =>
  cli.requiredOption('-c, --count <n>', 'how many effecters it has', integer(1, mostEffecters));

export const define: Define = (group) =>
  addSubcommands(group, {
    GetPDR: getPdr,
    GetSensorReading: exchange(
      'read a numeric sensor',
      table.getSensorReading,
      { sensorId, rearm },
      showReading,
    ),
    GetStateSensorReadings: getStateSensorReadings,
    GetNumericEffecterValue: exchange(
      'read a numeric effecter',
      table.getNumericEffecterValue,
      { effecterId },
      (effecter) => ({
        effecterDataSize: codeOf(dataSize, effecter.dataSize),
        effecterOperationalState: label(effecterOperation, effecter.operationalState),
        pendingValue: effecter.pendingValue,
        presentValue: effecter.presentValue,
      }),
    ),
    SetNumericEffecterValue: exchange(
      'set a numeric effecter',
      table.setNumericEffecterValue,
      {
        effecterId: '-i, --id',
        dataSize: '-s, --size',
        value: { flags: '-d, --data', help: 'the value, of that size' },
      },
      success,
    ),
    GetStateEffecterStates: exchange(
      'read a state effecter',
      table.getStateEffecterStates,
      { effecterId },
      showEffecters,
    ),
    SetStateEffecterStates: job(
      'set a state effecter',
      (cli) =>
        addRequestFlags(addCount(cli), table.setStateEffecterStates.request, {
          effecterId: '-i, --id',
          changes,
        }),
      (client, request) => client.call(table.setStateEffecterStates, request).then(success),
    ),
  });
