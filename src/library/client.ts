import { withClient } from '../cli/nsmtool/session';
import { parseTransport } from '../mctp/open';
import { defaultTimeouts, type NsmClient } from '../nsm/client';
import { checkInteger } from './arguments';

export interface DeviceAddress {
  readonly eid: number;
  /** A `--transport` value. Without it, the link is found as the tools find it. */
  readonly transport?: string;
  /** For each reply, in milliseconds. */
  readonly timeout?: number;
}

/** Opens a link to one device, and closes it when `use` is done. */
export async function withDevice<T>(
  { eid, transport, timeout = defaultTimeouts.response }: DeviceAddress,
  use: (client: NsmClient) => Promise<T>,
): Promise<T> {
  checkInteger('eid', eid, 0, 255);
  checkInteger('timeout', timeout, 1, 3_600_000);
  const link = transport === undefined ? undefined : parseTransport(transport);
  return withClient({ mctp_eid: eid, transport: link, timeout }, use);
}
