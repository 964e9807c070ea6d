// A demux daemon may give every reply to every client. Two tools that asked one device the same
// command under one instance id would each take the first answer, so they divide the tools' ids.
import { type IdRange, toolIds } from '../mctp/instance-ids';
import { TransportError } from '../mctp/transport';
import { codeOf } from '../system/addon';
import { sleep, systemClock } from '../system/clock';
import { PacketServer } from '../system/packet-socket';

const idsPerTool = 2;
const shares = toolIds.count / idsPerTool;
const retryInterval = 10;
const patience = 30_000;

export interface IdShare {
  readonly ids: IdRange;
  release(): void;
}

/** An abstract socket's name serves as the lock, since it goes with its process. */
function tryToClaim(scope: string, share: number): IdShare | undefined {
  try {
    const lock = new PacketServer(`\0nsmd-tool-ids ${share} ${scope}`, (peer) => peer.close());
    const ids = { first: toolIds.first + share * idsPerTool, count: idsPerTool };
    return { ids, release: () => lock.close() };
  } catch (error) {
    if (codeOf(error) === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** Waits its turn while other tools hold every share. */
export async function claimIds(link: string, messageType: number, eid: number): Promise<IdShare> {
  const scope = `${messageType} ${eid} ${link.slice(-20)}`;
  const deadline = systemClock.now() + patience;
  // A random start keeps a tool from taking a late reply that was meant for its predecessor.
  for (let share = Math.floor(Math.random() * shares), tries = 1; ; share++, tries++) {
    const claimed = tryToClaim(scope, share % shares);
    if (claimed) return claimed;
    if (systemClock.now() > deadline) {
      throw new TransportError(`${shares} other tools keep EID ${eid} on ${link} busy`);
    }
    if (tries % shares === 0) await sleep(systemClock, retryInterval);
  }
}
