// `--auto`: a device that no record names gets records of its own, for the same features to serve.
import type { DeviceScope } from '../../daemon/device-scope';
import { isFirstRoute, labelOf, type Member } from '../../daemon/devices/fleet';
import { isAbout } from '../../daemon/devices/selector';
import { perDevice } from '../../daemon/feature';
import type { Samples } from '../../nsm/aggregate';
import { DeviceError, deviceTypes } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import * as nsm from '../../nsm/commands';
import { accelerator, operationalStatus } from '../decorators';
import { type Findings, processorOf, recordsFor, sensorTypes } from './records';

const origin = '--auto';

const aggregates: Record<(typeof sensorTypes)[number], Command<object, Samples<unknown>>> = {
  Temp: nsm.getTemperature.of.all,
  Power: nsm.getPower.of.all,
  Energy: nsm.getEnergy.of.all,
  Voltage: nsm.getVoltage.of.all,
};

/** `GPU_0`. Cards that all report one instance number are told apart by their EIDs. */
function nameOf(member: Member, { daemon }: DeviceScope): string {
  const name = labelOf(member).replace(/\W+/g, '_');
  const isTaken =
    daemon.catalogue.records.some((r) => r.origin === origin && r.values.Name === name) ||
    daemon.fleet.members.find((other) => labelOf(other) === labelOf(member))?.device !==
      member.device;
  return isTaken ? `${name}_EID_${member.endpoint.eid}` : name;
}

/** On a configured board, Entity Manager says that it is a GPU and the baseboard how it fares. */
function publishGpu(scope: DeviceScope, device: Member['device'], path: string): void {
  scope.share(path, accelerator);
  const status = scope.share(path, operationalStatus);
  const show = (): void => {
    const Functional = scope.slot.online;
    status.update({ Functional, State: Functional ? 'Enabled' : 'UnavailableOffline' });
  };
  scope.onClose(device.changes.add(show));
  show();
}

/** What is found stays, so that objects do not vanish while a driver is unloaded. */
function configure(member: Member, scope: DeviceScope): void {
  const { device, endpoint, identity, instance } = member;
  const { catalogue } = scope.daemon;
  const name = nameOf(member, scope);
  const found: Findings = {
    name,
    isGpu: identity.deviceType === deviceTypes.GPU,
    hasInventory: false,
    hasPowerCap: false,
    hasDriver: false,
    hasEvents: false,
    sensors: { Temp: new Map(), Power: new Map(), Energy: new Map(), Voltage: new Map() },
  };
  const key = endpoint.uuid ? `MCTP_UUID:${endpoint.uuid}` : `MCTP_EID:${endpoint.eid}`;
  const UUID = `STATIC:${identity.deviceType}:${instance}:${key}`;
  const lists = (command: Command): boolean => device.capabilities.includes(command) === true;

  const unprobed = new Set(sensorTypes);
  let given = '';
  const update = (): void => {
    if (!scope.slot.online || !device.capabilities.known) return;
    for (const type of unprobed) if (lists(aggregates[type]) && unprobed.delete(type)) probe(type);
    found.hasInventory ||= lists(nsm.getInventory);
    found.hasPowerCap ||= lists(nsm.getPowerLimits);
    found.hasDriver ||= lists(nsm.getDriverInfo);
    found.hasEvents ||= lists(nsm.setEventSubscription);
    const records = recordsFor(found).map((values) => {
      const { Type: type, Name } = values as Record<'Type' | 'Name', string>;
      return { path: `/auto/${Name}`, type, origin, values: { ...values, UUID } };
    });
    if (given === JSON.stringify(records)) return;
    given = JSON.stringify(records);
    catalogue.set(device, records);
  };

  const probe = (type: (typeof sensorTypes)[number]): void => {
    const ids = found.sensors[type];
    const listed = ({ values }: Samples<unknown>): void => {
      for (const id of values.keys()) ids.set(id, true);
      update();
    };
    // A device that refuses the aggregate still has its primary sensor.
    const refused = (error: Error): void => {
      if (error instanceof DeviceError && ids.size === 0) ids.set(0, false);
      update();
    };
    scope.poll(aggregates[type], { averagingInterval: 0 }, 'static', listed, refused);
  };

  if (found.isGpu) publishGpu(scope, device, processorOf(name));
  scope.onClose(() => catalogue.set(device, []));
  scope.onClose(device.changes.add(update));
  update();
}

export const auto = perDevice((member, scope) => {
  if (!scope.settings.auto) return;
  const follow = scope.whileListed(configure);
  const update = (): void => {
    const { records } = scope.daemon.catalogue;
    const isClaimed = records.some((record) => record.origin !== origin && isAbout(record, member));
    follow(isClaimed || !isFirstRoute(member, scope.daemon.fleet) ? [] : [member]);
  };
  scope.onClose(scope.daemon.fleet.changes.add(update));
  scope.watchRecords(update);
});
