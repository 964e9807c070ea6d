// Tells the rest of the BMC when every device has been read once.
import { text } from '../daemon/config/keys';
import { boardFeature, perDaemon } from '../daemon/feature';
import { GroupKind } from '../daemon/groups';
import type { Scope } from '../daemon/scope';
import type { Bus } from '../dbus/connection';
import { mirrorObjects } from '../dbus/mirror';
import { dbusInterface, enumeration, fullName } from '../dbus/schema';
import { signals } from '../dbus/standard';

const serviceReady = dbusInterface('~State.ServiceReady', {
  State: enumeration('~State.ServiceReady.States', 'Starting'),
  ServiceType: enumeration('~State.ServiceReady.ServiceTypes', 'NSM'),
});
const logDump = dbusInterface('com.nvidia.Common.LogDump', {}, { LogDump: '->' });

/** The records that say that the configuration is complete. */
const complete = new GroupKind<object>();

const pollReady = boardFeature({
  types: ['NSM_Poll_Ready'],
  keys: { Status: text },
  build(config, scope) {
    if (config.Status === 'Enabled') scope.join(complete, '', config);
  },
});

/** Calls `ready` once the MCTP stack says that it has found its endpoints. */
function awaitMctp(scope: Scope, bus: Bus, ready: () => void): void {
  const root = '/xyz/openbmc_project/state/configurableStateManager';
  const featureReady = fullName('~State.FeatureReady');
  const services = [fullName('~State.ConfigurableStateManager')];
  const wanted = (name: string): boolean => name === featureReady;
  const mirror = mirrorObjects(bus, { roots: [root], services, wanted }, (objects) => {
    const state = objects.find(({ path }) => path === `${root}/MCTP`)?.properties.State;
    if (state === `${featureReady}.States.Enabled`) ready();
  });
  scope.onClose(() => mirror.close());
}

/** The GPUs have more to say once their power is on. */
function followPower(scope: Scope, bus: Bus): void {
  const { interface: name, member } = signals.changed;
  const match = { interface: name, member, path: '/xyz/openbmc_project/GpioStatusHandler' };
  const unsubscribe = bus.subscribe(match, ({ body: [, changed = {}] }) => {
    if ((changed as Record<string, { value: unknown } | undefined>).GPU_BASE_PWR_GD?.value !== true)
      return;
    for (const device of scope.daemon.fleet.devices.values()) device.unsettle();
  });
  scope.onClose(unsubscribe);
}

const state = perDaemon((scope) => {
  const { bus, fleet, log } = scope.daemon;
  const path = '/xyz/openbmc_project/NSM';
  const row = scope.publish(path, serviceReady);
  let isMctpReady = false;
  let isConfigured = false;

  const awaited = (): string[] => [
    ...(isMctpReady ? [] : ['the MCTP readiness object']),
    ...(isConfigured ? [] : ['an enabled NSM_Poll_Ready record']),
    ...[...fleet.devices.values()].flatMap((d) =>
      d.state === 'online' && !d.settled ? d.name : [],
    ),
  ];
  const update = (): void => row.set('State', awaited().length > 0 ? 'Starting' : 'Enabled');
  scope.onClose(fleet.changes.add(update));
  scope.watchGroup(complete, '', ({ size }) => {
    isConfigured = size > 0;
    // Not before the devices have the polls of the records that came with this one.
    setImmediate(update);
  });

  scope.publish(path, logDump).onCall('LogDump', () => {
    log.info(`readiness awaits: ${awaited().join(', ') || 'nothing'}`);
    for (const { name, state, troubles } of fleet.devices.values()) {
      log.info([`${name} is ${state}`, ...troubles.active].join('; '));
    }
  });
  if (!bus) return;
  followPower(scope, bus);
  awaitMctp(scope, bus, () => {
    isMctpReady = true;
    update();
  });
});

export const readiness = [pollReady, state];
