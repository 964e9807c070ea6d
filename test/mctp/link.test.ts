// The control protocol and bus ownership, between two real transports on a real pty pair.
import { expect, onTestFinished, test } from 'vitest';
import { openTransport } from '../../src/mctp/open';
import { systemClock } from '../../src/system/clock';
import { FakeClock } from '../support/clock';
import { openPtyPair } from './hardware/pty';

const uuid = '00112233-4455-6677-8899-aabbccddeeff';

function cable() {
  const wire = { isCut: false };
  const pair = openPtyPair((bytes) => (wire.isCut ? Buffer.alloc(0) : bytes));
  onTestFinished(pair.close);
  return Object.assign(wire, pair);
}

function open(end, settings, options) {
  const transport = openTransport(`serial:${end.path}${settings}`, {
    clock: systemClock,
    ...options,
  });
  onTestFinished(() => transport.close());
  return transport;
}

/** An endpoint that answers each NSM request with the same bytes. */
async function device(end, eid) {
  const transport = open(end, '', { role: 'device', identity: { eid, uuid } });
  const channel = transport.open(0x7e, (from, body, tag) => channel.send(from, body, tag));
  await transport.ready();
  return transport;
}

/** On a clock of its own, so that a loaded machine cannot make it give up. */
function owner(end, settings = '', role = 'daemon') {
  const clock = new FakeClock();
  const transport = open(end, settings, { role, clock });
  const seen = { endpoints: [], localEid: 0 };
  transport.watchEndpoints((endpoints, localEid) => Object.assign(seen, { endpoints, localEid }));
  const eids = () => seen.endpoints.map(({ eid }) => eid);
  const eidsInTime = () => clock.advance(100).then(eids);
  return { transport, seen, eids, eidsInTime };
}

function ask(transport, eid, messageType, request) {
  return new Promise<string>((resolve) => {
    const channel = transport.open(messageType, (_, body) => {
      channel.close();
      resolve(body.toString('hex'));
    });
    channel.send(eid, Buffer.from(request, 'hex'));
  });
}

test.each([
  ['has no EID', 0, '', 'daemon', 9, 8],
  ['has an EID', 30, '', 'daemon', 30, 8],
  ['has an EID, and we are told to assign', 30, ',assign=40,eid=20', 'daemon', 40, 20],
  ["has the daemon's EID", 8, '', 'daemon', 9, 8],
  ["has a tool's EID", 8, '', 'tool', 8, 9],
])('an endpoint that %s is found and reached', async (_, had, settings, role, eid, localEid) => {
  const { near, far } = cable();
  await device(far, had);
  const { transport, seen } = owner(near, settings, role);
  await transport.ready();
  expect(seen).toEqual({ endpoints: [{ eid, uuid, messageTypes: [0, 0x7e] }], localEid });
  const long = '7e7d'.repeat(5000);
  expect(await ask(transport, eid, 0x7e, long)).toBe(long);
});

test('endpoints on two buses never share an EID', async () => {
  const found = [];
  for (const { near, far } of [cable(), cable()]) {
    await device(far, 30);
    const { transport, eids } = owner(near);
    await transport.ready();
    found.push(...eids());
  }
  expect(found).toEqual([30, 9]);
});

test('an endpoint may come late, fall silent, return, and lose its EID', async () => {
  const wire = cable();
  const { transport, eidsInTime } = owner(wire.near, ',assign=30');
  const first = await device(wire.far, 0);
  await expect.poll(eidsInTime, { interval: 1 }).toEqual([30]);
  wire.isCut = true;
  await expect.poll(eidsInTime, { interval: 1 }).toEqual([]);
  wire.isCut = false;
  await expect.poll(eidsInTime, { interval: 1 }).toEqual([30]);

  expect(await ask(transport, 0, 0, '80010032')).toBe('000100003200');
  const eidOfDevice = () => eidsInTime().then(() => ask(transport, 0, 0, '8002'));
  await expect.poll(eidOfDevice, { interval: 1 }).toBe('0002001e0000');
  expect(first.dropped).not.toHaveProperty('badChecksum');
});

test('an endpoint answers the control protocol', async () => {
  const { near, far } = cable();
  await device(far, 30);
  const { transport } = owner(near, ',owner=no');
  await transport.ready();
  const exchanges = {
    '8102': '0102001e0000',
    '8203': `020300${uuid.replaceAll('-', '')}`,
    '8304ff': '03040004f1f0ff00f1f1f000f1f2f000f1f3f100',
    '840405': '040480',
    '8505': '05050002007e',
    '860600': '060605',
    '870100': '070103',
    '88010007': '080102',
    '890100ff': '090102',
    '8a01021f': '0a0102',
    '8b0d': '0b0d05',
    '8c01011f': '0c0100001f00',
    '8d02': '0d02001f0000',
  };
  for (const [request, response] of Object.entries(exchanges).sort()) {
    expect(await ask(transport, 0, 0, request), request).toBe(response);
  }
});

test('a bus owner keeps its EID, and looks at once when it is notified', async () => {
  const { near, far } = cable();
  const endpoint = await device(far, 30);
  const { transport, eids } = owner(near);
  await transport.ready();
  expect(await ask(endpoint, 8, 0, '8002')).toBe('000200081100');
  expect(await ask(endpoint, 8, 0, '80010020')).toBe('000100100800');
  expect(await ask(endpoint, 8, 0, '8003')).toMatch(/^000300[\da-f]{12}4[\da-f]{19}$/);
  await ask(transport, 0, 0, '80010032');
  expect(await ask(endpoint, 8, 0, '800d')).toBe('000d00');
  await expect.poll(eids).toEqual([50]);
});

test('a message for another EID is counted and dropped', async () => {
  const { near, far } = cable();
  const endpoint = await device(far, 30);
  const { transport } = owner(near);
  await transport.ready();
  transport.open(0x7e, () => {}).send(31, Buffer.of(1));
  await expect.poll(() => endpoint.dropped).toEqual({ unexpected: 1 });
});

test('a line that is in use, missing or no line at all is named', async () => {
  const { far } = cable();
  await device(far, 30);
  const ready = (path) => open({ path }, '', { role: 'tool' }).ready();
  await expect(ready(far.path)).rejects.toThrow(
    `another program, such as nsmd, has locked ${far.path}`,
  );
  await expect(ready('/dev/ttyMissing')).rejects.toThrow('/dev/ttyMissing does not exist');
  await expect(ready('/dev/null')).rejects.toThrow('/dev/null is not a serial line');
});
