import type { Samples } from '../../../nsm/aggregate';
import type { Command } from '../../../nsm/command';
import * as table from '../../../nsm/commands';
import type { Part } from '../part';

type PerSensor<Q, R> = Command<Q, R> & { of: { all: Command<Omit<Q, 'sensorId'>, Samples<R>> } };

const slowdownCelsius = 90;

export const sensors: Part = ({ device, profile, chip, on }) => {
  function each<Q extends { sensorId: number }, R>(
    command: PerSensor<Q, R>,
    ids: readonly number[],
    read: (id: number) => NoInfer<R>,
  ): void {
    on(command, ({ sensorId }: Q) => read(sensorId));
    on(command.of.all, () => ({ values: new Map(ids.map((id) => [id, read(id)])) }));
  }

  const celsius = (id: number): number => {
    const { celsius } = chip.read();
    // A baseboard measures air: a GB200's exhaust is sensor 144, and its cooler inlets are from 176.
    if (device.type === 'Baseboard') return 15 + celsius / 8 + (Math.abs(id - 192) % 64) / 4;
    // A GPU's sensor 2 is the margin left before it slows down.
    return device.type === 'GPU' && id === 2 ? slowdownCelsius - celsius : celsius - (id % 8) * 3;
  };
  /** Sensor 0 measures the whole chip, and each other a part of it, such as its memory. */
  const share = (id: number): number => (id === 0 ? 1 : 1 / (6 + (id % 32)));

  const { temperatureIds, powerIds } = profile;
  each(table.getTemperature, temperatureIds, (id) => ({ celsius: celsius(id) }));
  each(table.getThermalParameter, temperatureIds, (id) => ({
    celsius: slowdownCelsius + (id % 8),
  }));
  each(table.getPower, powerIds, (id) => ({ watts: chip.read().watts * share(id) }));
  each(table.getPeakPower, powerIds, (id) => ({ watts: chip.read().peakWatts * share(id) }));
  each(table.getEnergy, [0], (id) => ({
    energy: BigInt(Math.floor(chip.read().joules * share(id))),
  }));
  each(table.getVoltage, [0], (id) => ({
    volts: 0.7 + (0.35 * chip.read().watts) / profile.mostWatts + id / 10,
  }));
  on(table.getAltitudePressure, { hectopascals: 1005 + (device.instance % 10) });
};
