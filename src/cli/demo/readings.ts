// The sensors as any D-Bus client sees them.
import { basename } from 'node:path';
import type { MirroredObject, MirrorOptions } from '../../dbus/mirror';

export interface Reading {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly isAlarmed: boolean;
}

const sensor = 'xyz.openbmc_project.Sensor';

export const sensorScope: MirrorOptions = {
  services: ['xyz.openbmc_project.NSM'],
  roots: ['/xyz/openbmc_project/sensors'],
  wanted: (name) => name.startsWith(`${sensor}.`),
};

const units: Record<string, readonly [symbol: string, decimals: number] | undefined> = {
  DegreesC: ['°C', 1],
  Watts: ['W', 1],
  Joules: ['J', 0],
  Volts: ['V', 3],
  Pascals: ['Pa', 0],
};

export function readingsOf(objects: readonly MirroredObject[]): Reading[] {
  const hasAlarm = ({ properties }: MirroredObject): boolean =>
    Object.entries(properties).some(([name, value]) => name.includes('Alarm') && value === true);
  const alarmed = new Set(objects.filter(hasAlarm).map(({ path }) => path));
  return objects
    .filter((object) => object.interface === `${sensor}.Value`)
    .map(({ path, properties }) => ({
      name: basename(path),
      value: Number(properties.Value),
      unit: String(properties.Unit).replace(/.*\./, ''),
      isAlarmed: alarmed.has(path),
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function cell({ name, value, unit, isAlarmed }: Reading): string {
  const [symbol, decimals] = units[unit] ?? [unit, 1];
  const shown = Number.isNaN(value) ? '-' : value.toFixed(decimals);
  return `${name.padEnd(20)}${shown.padStart(10)} ${symbol.padEnd(2)} ${isAlarmed ? '!' : ' '}`;
}

/** In two columns, so that the example board fits 80 by 24. */
export function tableOf(readings: readonly Reading[]): string[] {
  const cells = readings.map(cell);
  const right = cells.splice(Math.ceil(cells.length / 2));
  return cells.map((left, row) => `${left}    ${right[row] ?? ''}`.trimEnd());
}
