import type { Samples } from '../../../nsm/aggregate';
import type { Command } from '../../../nsm/command';
import * as nsm from '../../../nsm/commands';
import { Real } from '../../output';
import type { Style } from '../table-group';
import { aggregate, bitsByLabel, numbered, nvidia, success } from './style';

interface Sensor<R> extends Command<{ sensorId: number; averagingInterval?: number }, R> {
  readonly of: { readonly all: Command<object, Samples<R>> };
}

/** One sensor, and with id 255 all of them. */
function sensor<R>(command: Sensor<R>, reading: (value: R) => object, alias?: string): Style[] {
  return [
    nvidia(command, {
      aliases: alias ? [alias] : [],
      flags: {
        sensorId: { flags: '-s, --sensorId', help: '255 asks for all' },
        averagingInterval: { flags: '-a, --averagingInterval', fallback: '0' },
      },
      print: (_, { request, value }) => ({
        ...success,
        'Sensor Id': request.sensorId,
        'Averaging Interval': request.averagingInterval,
        ...reading(value),
      }),
    }),
    nvidia(command.of.all, {
      print(_, { value: { values, timestamp }, response }) {
        const samples = Array.from(values, ([id, each]) => ({ 'Sensor Id': id, ...reading(each) }));
        return aggregate(response, samples, timestamp);
      },
    }),
  ];
}

const milliwatts = ({ watts }: { watts: number }): number => Math.round(watts * 1000);

const clockLabels: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  pcie: {
    ...numbered('GPU PCIe Clock', 0, 8),
    ...numbered('Retimer PCIe Clock', 8, 8),
    ...numbered('NvSwitch PCIe Clock', 16, 2),
    'NvLink Mgmt NIC PCIe Clock': 22,
  },
  nvhs: { ...numbered('SXM NVHS Clock', 0, 8), ...numbered('NvSwitch NVHS Clock', 8, 4) },
  ibLink: { ...numbered('NvSwitch IBLink Clock', 0, 2), 'NvLink Mgmt NIC IBLink Clock': 2 },
};

export const sensors = [
  sensor(
    nsm.getTemperature,
    (r) => ({ 'Temperature Reading': new Real(r.celsius) }),
    'GetTemperature',
  ),
  sensor(nsm.getThermalParameter, (r) => ({ 'Thermal Parameter': r.celsius })),
  sensor(nsm.getPower, (r) => ({ 'Current Power Draw': milliwatts(r) }), 'GetPower'),
  sensor(nsm.getPeakPower, (r) => ({ 'Max Observed Power': milliwatts(r) })),
  sensor(nsm.getEnergy, (r) => ({ 'Current Energy Count': r.energy })),
  sensor(nsm.getVoltage, (r) => ({ Voltage: Math.round(r.volts * 1e6) })),
  nvidia(nsm.getAltitudePressure, {
    print: (r) => ({ ...success, 'Altitude Pressure': r.hectopascals }),
  }),
  nvidia(nsm.getClockOutputs, {
    flags: { buffer: '-i, --index' },
    print: (r, { asked, request }) => ({
      Index: asked.buffer,
      'Clock Enable State Information': bitsByLabel(r.enabled, clockLabels[request.buffer] ?? {}),
    }),
  }),
].flat();
