import { openTransport } from '../mctp/open';
import { nsmMessageType } from '../nsm/message';
import { systemClock as clock } from '../system/clock';
import { messageOf } from '../system/text';

/** Why a transport cannot carry NSM, if it cannot. */
export async function problemWith(name: string): Promise<string | undefined> {
  const transport = openTransport(name, { clock, role: 'tool' });
  transport.open(nsmMessageType, () => undefined);
  try {
    return await transport.ready().then(() => undefined, messageOf);
  } finally {
    transport.close();
  }
}
