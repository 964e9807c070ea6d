import { KeptOpen } from '../kept-open';
import { type SocketChannel, socketTransport } from '../socket-transport';
import { checkSize, type Receiver, replyTag, tagOwner } from '../transport';
import { type Transport, TransportError, type TransportOptions } from '../transport';
import { eventSource, type OnMessage } from './events';
import {
  addressField,
  defaultNetwork,
  explain,
  mctpAddress,
  mctpSocket,
  reserveTag,
} from './socket';
import { PeerTags } from './tags';

/** The `--transport` value for one of the kernel's networks. */
export const kernelSpec = (network: number): string =>
  network <= defaultNetwork ? 'kernel' : `kernel:${network}`;

export function kernelTransport(network: number, options: TransportOptions): Transport {
  const name = kernelSpec(network);

  function openChannel(messageType: number, receiver: Receiver): SocketChannel {
    const destination = mctpAddress(network, 0, messageType);
    const peers = new Map<number, PeerTags>();

    const onMessage: OnMessage = (body, sender) => {
      const eid = sender[addressField.eid] ?? 0;
      const tag = sender[addressField.tag] ?? 0;
      if (!(tag & tagOwner)) peers.get(eid)?.answered();
      receiver(eid, body, tag);
    };
    const link = new KeptOpen(name, options, (lost) => {
      // Reserved tags go with their socket.
      peers.clear();
      const socket = mctpSocket();
      socket.onEnd = lost;
      socket.onPacket = onMessage;
      return socket;
    });
    // Without MCTP in the kernel, one report is enough.
    const eventOptions = link.current ? options : { ...options, report: undefined };
    const events = eventSource(name, network, messageType, eventOptions, onMessage);

    function requestTag(eid: number): number {
      let tags = peers.get(eid);
      if (!tags) {
        tags = new PeerTags(options.clock, () => reserveTag(link.get(), network, eid));
        peers.set(eid, tags);
      }
      events.refresh?.();
      return tags.forRequest();
    }

    return {
      send(eid, body, replyTo) {
        checkSize(name, body);
        const socket = link.get();
        destination[addressField.eid] = eid;
        destination[addressField.tag] = replyTo === undefined ? requestTag(eid) : replyTag(replyTo);
        const error = socket.send(body, body.length, destination);
        if (error)
          throw new TransportError(`${name}: cannot send to EID ${eid}: ${explain(error)}`);
      },
      drain() {
        link.current?.drain();
        events.drain();
      },
      ready: () => link.ready(),
      close() {
        for (const tags of peers.values()) tags.release();
        events.close();
        link.close();
      },
    };
  }

  return socketTransport(name, openChannel);
}
