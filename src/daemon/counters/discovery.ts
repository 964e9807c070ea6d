import { TimeoutError } from '../../mctp/requester';
import { DeviceError } from '../../nsm/codes';
import { getSupportedCommandCodes, getSupportedMessageTypes } from '../../nsm/commands/discovery';
import { getInventory } from '../../nsm/commands/inventory';
import { decodeRequest } from '../../nsm/message';
import { DecodeError } from '../../wire';
import type { Poll } from '../polling/poll';
import { CounterTable } from './table';

const signals = {
  added: 'InterfaceAdded_Signal',
  removed: 'InterfaceRemoved_Signal',
  available: 'Connectivity_Available',
};

const steps = {
  online: 'Online_coSetdeviceStateOnlineTask_RC',
  ping: 'Online_ping_RC',
  identity: 'Online_getQueryDeviceIdentification_RC',
  mapped: 'Online_mapNsmDeviceUsingEid_Success',
  messageTypes: 'Online_getSupportedNvidiaMessageType_RC',
  commands0: 'Online_getSupportedCommandCodes0_RC',
  commands1: 'Online_getSupportedCommandCodes1_RC',
  commands2: 'Online_getSupportedCommandCodes2_RC',
  commands3: 'Online_getSupportedCommandCodes3_RC',
  commands4: 'Online_getSupportedCommandCodes4_RC',
  commands5: 'Online_getSupportedCommandCodes5_RC',
  commands6: 'Online_getSupportedCommandCodes6_RC',
  inventory: 'Online_getFRU_RC',
  offline: 'Offline_coSetdeviceStateOfflineTask_RC',
  unmapped: 'Offline_mapNsmDeviceUsingEid_Success',
};

const columns = { ...signals, ...steps };
export const discoveryColumns = Object.values(columns);

const names = Object.keys(columns);
const notReached = -1;

/** As NVIDIA's library numbers its results. */
export function resultCode(error: Error | undefined): number {
  if (!error) return 0;
  if (error instanceof DecodeError) return 3;
  if (error instanceof DeviceError) return 5;
  return error instanceof TimeoutError ? 6 : 1;
}

/** How far each attempt to discover one EID came. */
export class DiscoveryCounters {
  readonly table: CounterTable<Int8Array>;

  constructor(size: number) {
    this.table = new CounterTable(new Int8Array(names.length), notReached, size);
  }

  /** Word of the endpoint starts a row. */
  signal(name: keyof typeof signals, value = 1): void {
    this.table.rotate();
    this.table.row[names.indexOf(name)] = value;
  }

  /** A retry with the same result changes nothing, so a dead device does not erase its history. */
  step(name: keyof typeof steps, value: number): void {
    const earlier = this.valueOf(name);
    if (earlier !== notReached && earlier !== value) this.table.rotate();
    this.table.row[names.indexOf(name)] = value;
  }

  /** Notes a change of the device's state. */
  moved(wasOnline: boolean, isOnline: boolean): void {
    if (wasOnline === isOnline) return;
    this.step(isOnline ? 'online' : 'offline', 0);
    this.step(isOnline ? 'mapped' : 'unmapped', 1);
    // Whatever brings it back is a new attempt.
    if (wasOnline) this.table.rotate();
  }

  /** Notes a read-once poll, if it is a step of discovery. */
  polled({ command, request }: Poll, error: Error | undefined): void {
    if (command === getSupportedMessageTypes) {
      this.step('messageTypes', resultCode(error));
    } else if (command === getSupportedCommandCodes) {
      const name = `commands${decodeRequest(getSupportedCommandCodes, request).messageType}`;
      if (name in steps) this.step(name as keyof typeof steps, resultCode(error));
    } else if (command.name === getInventory.name && this.valueOf('inventory') === notReached) {
      this.step('inventory', resultCode(error));
    }
  }

  private valueOf(name: keyof typeof steps): number | undefined {
    return this.table.row[names.indexOf(name)];
  }
}
