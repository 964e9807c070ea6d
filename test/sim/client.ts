import { NsmClient } from '../../src/nsm/client';
import { nsmProtocol } from '../../src/nsm/message';
import { Requester } from '../../src/mctp/requester';
import { FakeClock } from '../support/clock';
import { memoryTransport, modelled } from '../support/simulator';

export const clientOf = (transport, eid, clock, tap?) =>
  new NsmClient(
    new Requester(transport, nsmProtocol, { clock, ids: { first: 0, count: 32 }, tap }).peer(eid),
  );

/** One device on a fake clock. `call` lets time pass until the command is settled. */
export function bench(create = (clock) => modelled('GPU', 0, { clock })) {
  const clock = new FakeClock();
  const device = create(clock);
  const received = [];
  const tap = (direction, _eid, body) => direction === 'rx' && received.push(Buffer.from(body));
  const client = clientOf(memoryTransport([device]), device.eid, clock, tap);
  async function settle(promise) {
    let isSettled = false;
    const outcome = promise.finally(() => (isSettled = true));
    outcome.catch(() => {});
    for (await clock.advance(0); !isSettled;) await clock.advance(10);
    return outcome;
  }
  const call = (command, request = {}) => settle(client.call(command, request));
  return { clock, device, client, received, settle, call };
}
