import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, readFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { addon, pollEvents, seals } from '../../src/system/addon';
import { longestPacket, PacketServer, PacketSocket } from '../../src/system/packet-socket';
import { connectUnix, listenUnix } from '../../src/system/unix-socket';

const abstractName = () => `\0nsmd-test-${randomUUID()}`;

async function connectedPair(name = abstractName()) {
  let server, near;
  const far = await new Promise<PacketSocket>((resolve) => {
    server = new PacketServer(name, resolve);
    near = PacketSocket.connect(name);
  });
  onTestFinished(() => [near, server].forEach((end) => end.close()));
  const seen = [];
  near.onPacket = (packet) => seen.push(packet.toString());
  near.onEnd = () => seen.push('end');
  return { server, near, far, seen };
}

test('packets arrive whole and in order, and then the hang-up', async () => {
  const { far, seen } = await connectedPair();
  const packets = Array.from({ length: 21 }, (_, index) => `packet ${index}`);
  for (const packet of packets) far.send(Buffer.from(packet));
  far.close();
  await expect.poll(() => seen).toEqual([...packets, 'end']);
});

test('an empty or oversized packet is dropped, and is not taken for the end', async () => {
  const { near, far, seen } = await connectedPair();
  for (const size of [0, longestPacket + 1, longestPacket, 1]) {
    expect(far.send(Buffer.alloc(size, 'x'))).toBeUndefined();
    near.drain();
  }
  expect(seen.map((packet) => packet.length)).toEqual([longestPacket, 1]);
});

test('a peer that leaves with unread packets ends the socket', async () => {
  const { near, far, seen } = await connectedPair();
  near.send(Buffer.of(1));
  far.close();
  await expect.poll(() => seen).toEqual(['end']);
  expect(near.send(Buffer.of(1)).message).toBe('the socket is closed');
});

test('a full queue is reported, and a flood lets other work run', async () => {
  const { far, seen } = await connectedPair();
  let sent = 0;
  while (!far.send(Buffer.of(1))) sent++;
  expect(far.send(Buffer.of(1)).message).toBe('the send queue is full');
  while (seen.length === 0) await new Promise(setImmediate);
  expect(seen.length).toBeLessThan(sent);
  await expect.poll(() => seen.length).toBe(sent);
});

test('an exception in a callback is an uncaught exception', async () => {
  const { near, far } = await connectedPair();
  near.onPacket = () => {
    throw new Error('a bug');
  };
  const caught = new Promise((resolve) => process.setUncaughtExceptionCaptureCallback(resolve));
  onTestFinished(() => process.setUncaughtExceptionCaptureCallback(null));
  far.send(Buffer.of(1));
  expect(await caught).toEqual(new Error('a bug'));
});

test('a server replaces an abandoned file, not a served one, and removes its own', async () => {
  const path = join(tmpdir(), `nsmd-test-${randomUUID()}`);
  closeSync(listenUnix(path, 'seqpacket'));
  const { server } = await connectedPair(path);
  expect(() => new PacketServer(path, () => {})).toThrow('EADDRINUSE');
  server.close();
  expect(existsSync(path)).toBe(false);
});

test('a refusal has a code, and a long name is rejected', () => {
  expect(() => PacketSocket.connect(abstractName())).toThrow(
    expect.objectContaining({ code: 'ECONNREFUSED' }),
  );
  expect(() => PacketSocket.connect('x'.repeat(109))).toThrow('at most 108 bytes');
});

test('a sealed memfd crosses a stream socket', async () => {
  const name = abstractName();
  const listener = listenUnix(name, 'stream');
  const near = connectUnix(name, 'stream');
  const far = addon().accept(listener);
  const memfd = addon().createMemfd('test');
  const received = [];
  onTestFinished(() => [listener, near, far, memfd, ...received].forEach((fd) => closeSync(fd)));
  writeSync(memfd, 'content');
  addon().seal(memfd, seals.write | seals.grow);

  const buffer = Buffer.alloc(8);
  expect(addon().receive(far, buffer, received)).toBeUndefined();
  expect(addon().send(near, Buffer.from('hi'), [memfd])).toBe(2);
  let watcher;
  const events = await new Promise((resolve) => {
    watcher = new (addon().Watcher)(far, resolve);
    watcher.watch(pollEvents.readable);
  });
  watcher.close();
  expect(events).toBe(pollEvents.readable);
  expect(addon().receive(far, buffer, received)).toBe(2);
  expect(readFileSync(`/proc/self/fd/${received[0]}`, 'utf8')).toBe('content');
  expect(() => writeSync(received[0], 'more')).toThrow('EPERM');
});

test('each packet of a batch comes with the address of its own sender', () => {
  const [unix, datagram] = [1, 2];
  const bound = () => {
    const address = Buffer.concat([
      Buffer.from(Uint16Array.of(unix).buffer),
      Buffer.from(abstractName()),
    ]);
    const fd = addon().socket(unix, datagram);
    addon().bind(fd, address);
    const socket = new PacketSocket(fd, address.length);
    onTestFinished(() => socket.close());
    return { address, socket };
  };
  const [receiver, ...senders] = [bound(), bound(), bound(), bound()];
  const seen = [];
  receiver.socket.onPacket = (packet, sender) => seen.push([packet.length, Buffer.from(sender)]);
  senders.forEach(({ socket }, index) =>
    socket.send(Buffer.alloc(index + 1), index + 1, receiver.address),
  );
  receiver.socket.drain();
  expect(seen).toEqual(senders.map(({ address }, index) => [index + 1, address]));
});
