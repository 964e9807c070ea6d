import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { demuxSpec } from '../../src/mctp/open';
import { PacketServer } from '../../src/system/packet-socket';

/** The far side of a real demux socket, worked by hand. It records each packet in `packets`. */
export class DemuxPeer {
  packets: Buffer[] = [];
  private server;
  private client;

  constructor(readonly address = `\0nsmd-test-${randomUUID()}`) {
    onTestFinished(() => this.stop());
  }

  get spec() {
    return demuxSpec(this.address);
  }

  start() {
    this.server = new PacketServer(this.address, (client) => {
      this.client = client;
      client.onPacket = (packet) => this.packets.push(Buffer.from(packet));
    });
    return this;
  }

  stop() {
    this.server?.close();
  }

  async next() {
    while (this.packets.length === 0) await new Promise(setImmediate);
    return this.packets.shift();
  }

  send(...packet) {
    this.client.send(Buffer.from(packet));
  }
}
