// NVSwitches and network adapters.
import { listOf, optional, record } from '../../daemon/config/keys';
import { action, operation } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { resetNetworkDevice } from '../../nsm/commands/diagnostics';
import { asset } from '../decorators';
import { publishUuid } from '../inventory';
import { associations, enumerator, manufacturer, priority } from '../keys';
import { pcieDevice } from '../pcie/interfaces';
import { publishPortDisableFuture } from '../port-disable';
import { powerHistogram, publishHistogram } from '../ports/histogram';
import { pathOf, place, switchItem } from './interfaces';

const nvSwitchItem = dbusInterface('~Inventory.Item.NvSwitch', {});
const networkInterface = dbusInterface('~Inventory.Item.NetworkInterface', { MACAddress: 's' });

const reset = dbusInterface(
  '~Control.Reset',
  { ResetType: enumeration('~Control.Reset.ResetTypes', 'ForceRestart') },
  { Reset: '->' },
);
const resetAsync = dbusInterface('~Control.ResetAsync', {}, { Reset: '->o' });

export const nvSwitch = feature({
  types: ['NSM_NVSwitch'],
  keys: {
    ...place,
    Associations: associations,
    Asset: optional(record(manufacturer)),
    PortDisableFuture: optional(record({ Priority: priority })),
    Switch: optional(
      record({ SwitchType: enumerator, SwitchSupportedProtocols: optional(listOf(enumerator)) }),
    ),
  },
  build(config, scope) {
    const { Asset, PortDisableFuture, Switch } = config;
    const path = pathOf(config);
    scope.publish(path, nvSwitchItem);
    scope.associate(path, config.Associations);
    publishUuid(scope, path);
    publishHistogram(scope, path, powerHistogram, 0);
    if (Asset) scope.publish(path, asset, Asset);
    if (PortDisableFuture) publishPortDisableFuture(scope, path, PortDisableFuture.Priority);
    if (Switch) {
      const { SwitchType: Type, SwitchSupportedProtocols: SupportedProtocols } = Switch;
      scope.publish(path, switchItem, { Type, SupportedProtocols });
    }
  },
});

export const networkAdapter = feature({
  types: ['NSM_NetworkAdapter'],
  keys: { ...place, Associations: associations },
  build(config, scope) {
    const path = pathOf(config);
    scope.publish(path, networkInterface);
    scope.publish(path, pcieDevice);
    scope.associate(path, config.Associations);
  },
});

export const networkReset = feature({
  types: ['NSM_NVSwitch', 'NSM_NetworkAdapter'],
  keys: place,
  build(config, scope) {
    const restart = async (): Promise<void> => {
      await scope.call(resetNetworkDevice, { when: 'afterResponse' });
    };
    action(scope, scope.publish(pathOf(config), reset), 'Reset', restart);
    operation(scope, scope.publish(pathOf(config), resetAsync), 'Reset', restart);
  },
});
