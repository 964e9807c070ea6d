import { getPower, getTemperature } from '../../nsm/commands/environmentals';
import type { ConfigRecord } from '../config/record';
import type { RunningDaemon } from '../daemon';
import type { Device } from '../devices/device';
import { labelOf, occupantOf } from '../devices/fleet';
import { type Selector, selector } from '../devices/selector';
import { energyMeters } from './energy';
import type { DeviceStatus, Status } from './interface';
import { capOf, lapsesOf, sampleOf } from './polls';

const nameOf = ({ values, path }: ConfigRecord): string =>
  typeof values.Name === 'string' ? values.Name : path;

function uses({ values }: ConfigRecord, { text }: Selector): boolean {
  try {
    return values.UUID !== undefined && selector.parse(values.UUID).text === text;
  } catch {
    return false;
  }
}

function energyOf(device: Device, daemon: RunningDaemon): DeviceStatus['energy'] {
  return [...energyMeters.get(daemon, '').members]
    .filter(({ slot, joulesPerSecond }) => slot.device === device && joulesPerSecond >= 0)
    .flatMap(({ sensorId, joulesPerSecond }) => {
      const power = sampleOf(device, getPower, sensorId);
      return power ? { sensorId, joulesPerSecond, watts: power.watts } : [];
    });
}

function statusOfDevice(device: Device, daemon: RunningDaemon): DeviceStatus {
  const { fleet, clock } = daemon;
  const { endpoint, state, settled, obstacle } = device;
  const member = fleet.members.find((each) => each.device === device);
  const holders = fleet.slots.flatMap((slot) =>
    member && slot.selector.matches(member) ? (slot.device ?? []) : [],
  );
  const configured = holders.some((holder) => occupantOf(holder) === occupantOf(device));
  return {
    eid: endpoint.eid,
    transport: endpoint.transport,
    state,
    settled,
    obstacle: obstacle ? { step: obstacle.step, problem: obstacle.error.message } : null,
    name: member ? labelOf(member) : null,
    uuid: member ? `STATIC:${member.identity.deviceType}:${member.instance}` : null,
    configured,
    displacedBy: configured ? null : (holders[0]?.endpoint.eid ?? null),
    celsius: sampleOf(device, getTemperature, 0)?.celsius ?? null,
    watts: sampleOf(device, getPower, 0)?.watts ?? null,
    capWatts: capOf(device),
    energy: energyOf(device, daemon),
    totals: device.counters.polling.totals,
    lapses: lapsesOf(device, clock.now()),
  };
}

export function statusOf(daemon: RunningDaemon, logLevel: string): Status {
  const { fleet, links, catalogue, builder, settings, clock } = daemon;
  return {
    uptimeMs: clock.now(),
    logLevel,
    energyUnit: settings.energyUnit,
    transports: Array.from(links.problems, ([name, problem = null]) => ({ name, problem })),
    devices: Array.from(fleet.devices.values(), (device) => statusOfDevice(device, daemon)).sort(
      (a, b) => a.eid - b.eid,
    ),
    vacancies: fleet.slots
      .filter(({ device }) => !device)
      .map(({ selector: wanted }) => ({
        uuid: wanted.text,
        records: catalogue.records.filter((record) => uses(record, wanted)).map(nameOf),
      })),
    skippedRecords: builder.skipped.map(({ record, problem }) => ({
      name: nameOf(record),
      origin: record.origin,
      problem,
    })),
  };
}
