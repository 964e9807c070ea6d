import type { Channel, Receiver, Transport } from './transport';

export interface SocketChannel extends Channel {
  ready(): Promise<void>;
}

/** A transport in which each message type has sockets of its own. */
export function socketTransport(
  name: string,
  openChannel: (messageType: number, receiver: Receiver) => SocketChannel,
): Transport {
  const channels = new Set<SocketChannel>();
  return {
    name,
    open(messageType, receiver) {
      const channel = openChannel(messageType, receiver);
      channels.add(channel);
      const close = (): void => {
        if (channels.delete(channel)) channel.close();
      };
      return { ...channel, close };
    },
    async ready() {
      await Promise.all([...channels].map((channel) => channel.ready()));
    },
    close() {
      for (const channel of channels) channel.close();
      channels.clear();
    },
  };
}
