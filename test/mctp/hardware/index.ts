// Buses for real processes to talk over. preload.c puts the device nodes in their place.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { PacketServer } from '../../../src/system/packet-socket';
import { openPtyPair } from './pty';

/** i2c-bus is optional, and has to be compiled when it is installed. */
export const hasI2cBus =
  spawnSync('node', ['-r', 'i2c-bus', '-e', ''], { cwd: __dirname }).status === 0;

/** Compiled once for each test file. */
let library;

/** It lasts as long as the test. Give `env` to each process that is to see the fake nodes. */
export class Hardware {
  readonly root = mkdtempSync(join(tmpdir(), 'nsmd-'));
  readonly env = { FAKE_ROOT: this.root, LD_PRELOAD: `${this.root}/fake.so`, UV_USE_IO_URING: '0' };
  /** Sees everything on every bus, and may change it. */
  onTheWire = (bytes) => bytes;
  private parts = [];

  constructor() {
    const { LD_PRELOAD } = this.env;
    if (library) writeFileSync(LD_PRELOAD, library);
    else execFileSync('cc', ['-shared', '-fPIC', join(__dirname, 'preload.c'), '-o', LD_PRELOAD]);
    library ??= readFileSync(LD_PRELOAD);
    onTestFinished(() => {
      this.unplug();
      rmSync(this.root, { recursive: true });
    });
  }

  /** Every device vanishes. */
  unplug() {
    for (const part of this.parts.splice(0)) part.close();
    for (const folder of ['dev', 'sys'])
      rmSync(join(this.root, folder), { recursive: true, force: true });
  }

  node(path, onPacket?) {
    const server = new PacketServer(this.place(path), (client) => {
      client.onPacket = (packet) => onPacket(Buffer.from(packet), client);
    });
    this.parts.push(server);
    return server;
  }

  // Each bus returns the `--transport` values of its near end and its far end.

  serial(name = 'tty') {
    const cable = openPtyPair((bytes) => this.onTheWire(bytes));
    this.parts.push(cable);
    return ['near', 'far'].map((end) => {
      symlinkSync(cable[end].path, this.place(`/dev/${name}-${end}`));
      return `serial:${this.root}/dev/${name}-${end}`;
    });
  }

  /** Bus 3, with the near end at 0x10. Nobody is at 0x1c, which is also looked at. */
  i2c(targets = [0x1d]) {
    const queues = new Map(
      [0x10, ...targets].map((address) => [
        address,
        this.node(`/sys/bus/i2c/devices/3-10${address.toString(16)}/slave-mqueue`),
      ]),
    );
    this.node('/dev/i2c-3', (frame, sender) => {
      const queue = queues.get(frame[0] >> 1);
      queue?.broadcast(this.onTheWire(frame));
      sender.send(Buffer.of(queue ? 1 : 0));
    });
    const peers = [...targets, 0x1c].map((address) => `,peer=${address}`).join('');
    return [`i2c:3${peers}`, ...targets.map((address) => `i2c:3,address=${address}`)];
  }

  /** The near end is the controller. Another device comes first in sysfs. */
  i3c() {
    const attributes = {
      '0/device/pid': '1',
      '1/device/pid': '4cc00001000',
      '1/device/dynamic_address': '3a',
    };
    for (const [path, text] of Object.entries(attributes)) {
      writeFileSync(this.place(`/sys/class/i3c-mctp/i3c-mctp-${path}`), `${text}\n`);
    }
    const controller = this.node('/dev/i3c-mctp-1', (bytes) =>
      target.broadcast(this.onTheWire(bytes)),
    );
    const target = this.node('/dev/i3c-mctp-target-0', (bytes) =>
      controller.broadcast(this.onTheWire(bytes)),
    );
    return ['i3c:0x4cc00001000', 'i3c:/dev/i3c-mctp-target-0,address=0x3a'];
  }

  private place(path) {
    mkdirSync(dirname(this.root + path), { recursive: true });
    return this.root + path;
  }
}
