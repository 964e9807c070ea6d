// nsmtool's side of an exchange with one device.
import type { Command } from 'commander';
import { defaultTimeouts, NsmClient } from '../../nsm/client';
import * as nsm from '../../nsm/message';
import { hexBytes } from '../../system/text';
import { addDeviceFlags, type DeviceFlags, type Dialect, withPeer } from '../device';

const defaultEid = 30;
/** What NSM's requests carry on a demux socket. Other transports choose a tag as they send. */
const requestTag = 0x0b;

const dialect: Dialect = {
  ...nsm.nsmProtocol,
  traceLine: (line, eid, tag = requestTag) =>
    `nsmtool: EID: ${hexBytes(Buffer.of(eid))}, TAG: ${hexBytes(Buffer.of(tag))}, ${line}`,
  follows: nsm.isResultOf,
};

export const addNsmFlags = (command: Command): Command => addDeviceFlags(command, defaultEid);

export function withClient<T>(
  flags: DeviceFlags,
  use: (client: NsmClient) => Promise<T>,
): Promise<T> {
  const { timeout } = flags;
  const longRunning = Math.max(timeout, defaultTimeouts.longRunning);
  const timeouts = { response: timeout, longRunning };
  return withPeer(flags, dialect, (peer) => use(new NsmClient(peer, timeouts)));
}
