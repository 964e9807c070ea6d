// What several kinds of object show of a PCIe link. `device` is the link's index in its NSM device.
import type { Parsed } from '../../daemon/config/keys';
import type { DeviceScope, Pace } from '../../daemon/device-scope';
import type { Row } from '../../dbus/store';
import { getClockOutputs } from '../../nsm/commands/baseboard';
import { getPcieGroup } from '../../nsm/commands/pcie';
import { feed } from '../feed';
import { enumerator } from '../keys';
import { generationName } from '../pcie-errors';
import { portInfo, portWidth } from '../ports/interfaces';
import { pcieClock, pcieDevice } from './interfaces';

const { link } = getPcieGroup.of;

/** In GT/s, by generation. */
const speeds = [0, 2.5, 5, 8, 16, 32, 64];

export const hexadecimal = (value: number, digits: number): string =>
  `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;

export function publishPcieDevice(
  scope: DeviceScope,
  path: string,
  DeviceType: string | undefined,
  device: number,
  pace: Pace,
): Row<typeof pcieDevice> {
  const row = scope.publish(path, pcieDevice, { DeviceType });
  feed(
    scope,
    row,
    link,
    { device },
    pace,
    ({ generation, maxGeneration, lanes, maxLanes }) => ({
      GenerationInUse: generationName(generation),
      PCIeType: generationName(generation),
      MaxPCIeType: generationName(maxGeneration),
      LanesInUse: lanes ?? 0,
      MaxLanes: maxLanes ?? 0,
    }),
    { GenerationInUse: 'Unknown', PCIeType: 'Unknown', LanesInUse: 0 },
  );
  return row;
}

export const portKeys = { PortType: enumerator, PortProtocol: enumerator };

/** A port's kind, speed and width. */
export function publishLink(
  scope: DeviceScope,
  path: string,
  { PortType, PortProtocol }: Parsed<typeof portKeys>,
  device: number,
  pace: Pace,
): void {
  const info = scope.publish(path, portInfo, { Type: PortType, Protocol: PortProtocol });
  const width = scope.publish(path, portWidth);
  scope.poll(
    link,
    { device },
    pace,
    ({ generation, maxGeneration, lanes, maxLanes }) => {
      info.update({ CurrentSpeed: speeds[generation] ?? 0, MaxSpeed: speeds[maxGeneration] ?? 0 });
      width.update({ ActiveWidth: lanes ?? 0, Width: maxLanes ?? 0 });
    },
    () => {
      info.set('CurrentSpeed', 0);
      width.set('ActiveWidth', 0);
    },
  );
}

/** Whether the clock output with this bit is on. */
export function publishPcieClock(scope: DeviceScope, path: string, bit: number, pace: Pace): void {
  feed(
    scope,
    scope.publish(path, pcieClock),
    getClockOutputs,
    { buffer: 'pcie' },
    pace,
    ({ enabled }) => ({ PCIeReferenceClockEnabled: enabled.includes(bit) }),
    { PCIeReferenceClockEnabled: false },
  );
}
