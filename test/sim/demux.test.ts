import { expect, onTestFinished, test } from 'vitest';
import { Demux } from '../../src/sim/demux';
import { systemClock } from '../../src/system/clock';
import { PacketSocket } from '../../src/system/packet-socket';
import { modelled, startSimulator } from '../support/simulator';

const ping = '10de8089000000';
const pong = '10de008900000000000000';

function serve() {
  const simulator = startSimulator([modelled()]);
  onTestFinished(simulator.stop);
  return simulator;
}

/** A socket that has sent `packets`, and keeps what it gets in hex. */
function connect(name, ...packets) {
  const socket = PacketSocket.connect(name);
  onTestFinished(() => socket.close());
  const got = [];
  socket.onPacket = (packet) => got.push(packet.toString('hex'));
  const send = (hex) => socket.send(Buffer.from(hex, 'hex'));
  packets.forEach(send);
  return { socket, got, send };
}

const answers = (client, eid) =>
  expect.poll(() => (client.send(`0b${eid}7e${ping}`), client.got)).toContain(`03${eid}7e${pong}`);

test('every client of the type gets a reply, and no other', async () => {
  const { demux } = serve();
  const [pldm, bystander, asker] = ['01', '7e', '7e'].map((type) => connect(demux.name, type));
  await answers(asker, '1e');
  await expect.poll(() => bystander.got).toContain(`031e7e${pong}`);
  expect(pldm.got).toEqual([]);
});

test("a mock joins with NVIDIA's three packets, and its events carry its own EID", async () => {
  const { demux } = serve();
  const mock = connect(demux.name, 'ff', '7e', '22');
  const client = connect(demux.name, '7e');
  await expect.poll(() => (client.send(`0b227e${ping}`), mock.got)).toContain(`0b227e${ping}`);
  mock.send('0b087e10dec08900000100000000');
  await expect.poll(() => client.got).toEqual(['0b227e10dec08900000100000000']);
});

test('a second message type shares an EID', async () => {
  const { demux } = serve();
  const channel = demux.link(30).open(1, (eid, body, tag) => channel.send(eid, body, tag));
  const client = connect(demux.name, '01', '091e01800002');
  await expect.poll(() => client.got).toEqual(['011e01800002']);
});

test('short packets and unknown EIDs are dropped, and a bad registration is hung up on', async () => {
  const { demux } = serve();
  const stranger = connect(demux.name, '7e7e');
  await answers(connect(demux.name, '7e', '0b', '0b1e', '0b1e7e', `0b637e${ping}`), '1e');
  await expect.poll(() => stranger.socket.isClosed).toBe(true);
});

test('a client that stops reading loses packets, and the device goes on', async () => {
  const { demux, devices } = serve();
  const client = connect(demux.name, '7e');
  await answers(client, '1e');
  for (let sent = 0; sent < 2000; sent++) devices[0].send(Buffer.alloc(10_000));
  expect(demux.server.dropped).toBeGreaterThan(0);
  client.got.length = 0;
  await answers(client, '1e');
});

test('of two who joined, one takes over and the other rejoins', async () => {
  const { demux } = serve();
  const guests = [1, 2].map((instance) => {
    const guest = new Demux(demux.name, systemClock);
    const device = modelled('GPU', instance);
    device.attach(guest.link(device.eid));
    guest.start();
    onTestFinished(() => guest.stop());
    return guest;
  });
  const roles = () => guests.map(({ role }) => role).sort();
  expect(roles()).toEqual(['joined', 'joined']);
  await answers(connect(demux.name, '7e'), '1f');

  demux.stop();
  await expect.poll(roles).toEqual(['joined', 'serving']);
  const client = connect(demux.name, '7e');
  await answers(client, '1f');
  await answers(client, '20');
});
