import { dbusInterface } from '../../dbus/schema';
import { getInventory } from '../../nsm/commands/inventory';
import { getPortCount } from '../../nsm/commands/ports';
import { feed } from '../feed';
import { readInventory } from '../inventory';
import { publishPortDisableFuture } from '../port-disable';
import { part } from './part';

const totalCount = dbusInterface('com.nvidia.NVLink.NvLinkTotalCount', { TotalNumberNVLinks: 't' });

const unknown = 0xffffffff;
const place = dbusInterface('com.nvidia.NVLink.MNNVLinkTopology', {
  IBGUID: ['s', 'NA'],
  ChassisSerialNumber: ['s', 'NA'],
  TraySerialNumber: ['s', 'NA'],
  TraySlotNumber: ['u', unknown],
  TraySlotIndex: ['u', unknown],
  HostID: ['u', unknown],
  ModuleID: ['u', unknown],
  PeerType: ['s', 'NA'],
  SystemGUID: 's',
});

export const linkCount = part('TotalNvLinksCount', {}, (scope, path, pace) => {
  const row = scope.publish(path, totalCount);
  feed(scope, row, getPortCount, {}, pace, ({ count }) => ({ TotalNumberNVLinks: count }));
});

export const portDisable = part('PortDisableFuture', {}, publishPortDisableFuture);

const fromOne = (id: number): number => Math.min(id + 1, unknown);

/** Where a GPU is in an NVLink domain of many nodes. */
export const topology = part('MNNVLTopology', {}, (scope, path) => {
  const row = scope.publish(path, place);
  const { ibGuid, hostId, moduleId, nvlinkPeerType } = getInventory.of;
  readInventory(scope, row, {
    ChassisSerialNumber: 'chassisSerialNumber',
    TraySlotNumber: 'traySlotNumber',
    TraySlotIndex: 'traySlotIndex',
  });
  feed(scope, row, ibGuid, {}, 'static', ({ value }) => ({ IBGUID: value.toString('hex') }));
  feed(scope, row, hostId, {}, 'static', ({ value }) => ({ HostID: fromOne(value) }));
  feed(scope, row, moduleId, {}, 'static', ({ value }) => ({ ModuleID: fromOne(value) }));
  feed(scope, row, nvlinkPeerType, {}, 'static', ({ value }) => ({
    PeerType: value === 'direct' ? 'Direct' : 'Bridge',
  }));
});
