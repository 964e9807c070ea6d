// nsmtool's side of an exchange with one device.
import type { Command } from 'commander';
import { defaultTimeouts, NsmClient } from '../../nsm/client';
import { DeviceError } from '../../nsm/codes';
import * as nsm from '../../nsm/message';
import { hexBytes } from '../../system/text';
import { DecodeError } from '../../wire';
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
  return withPeer(flags, dialect, async (peer) => {
    try {
      return await use(new NsmClient(peer, { response: timeout, longRunning }));
    } catch (error) {
      if (error instanceof DeviceError) error.message = `${peer.name} refused: ${error.message}`;
      if (error instanceof DecodeError)
        error.message = `bad reply from ${peer.name}: ${error.message}`;
      throw error;
    }
  });
}
