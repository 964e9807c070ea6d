// Runs inside the kernel under test. The kernel is EID 8 on one end of a serial cable, and a
// simulated GPU is EID 30 behind our own serial binding on the other.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { daemonIds } from '../../../src/mctp/instance-ids';
import { openTransport } from '../../../src/mctp/open';
import { Requester } from '../../../src/mctp/requester';
import { getTemperature } from '../../../src/nsm/commands/environmentals';
import { nsmProtocol } from '../../../src/nsm/message';
import { addon } from '../../../src/system/addon';
import { systemClock as clock } from '../../../src/system/clock';
import { sensor } from '../../support/records';
import { faults, modelled } from '../../support/simulator';
import { openPtyPair } from '../hardware/pty';

const u32 = (value) => [...new Uint8Array(Uint32Array.of(value).buffer)];

/** What `mctp link serial`, `mctp link set up`, `mctp addr add` and `mctp route add` do. */
function giveLineToKernel(fd) {
  const [setLineDiscipline, mctpDiscipline, mctpFamily, index] = [0x5423, 28, 45, u32(2)];
  addon().ioctl(fd, setLineDiscipline, Uint8Array.from(u32(mctpDiscipline)));
  const netlink = addon().socket(16, 3);
  const request = (type, ...body) => {
    addon().send(
      netlink,
      Buffer.of(...u32(16 + body.length), type, 0, 5, 0, ...u32(0), ...u32(0), ...body),
    );
    const reply = Buffer.alloc(256);
    addon().receive(netlink, reply);
    if (reply.readInt32LE(16)) throw new Error(`netlink ${type}: ${reply.readInt32LE(16)}`);
  };
  request(16, ...u32(0), ...index, ...u32(1), ...u32(1));
  request(20, ...u32(mctpFamily), ...index, 5, 0, 2, 0, ...u32(8));
  request(
    24,
    ...u32(mctpFamily),
    0,
    0,
    0,
    1,
    ...u32(0),
    5,
    0,
    1,
    0,
    ...u32(30),
    8,
    0,
    4,
    0,
    ...index,
  );
}

function run(line) {
  const [name, ...args] = line.split(' ');
  return new Promise<string>((resolve) => {
    execFile(name, args, (_, output, errors) => resolve((output + errors).trim()));
  });
}

async function until(condition) {
  for (let tries = 0; tries < 300 && !(await condition()); tries++) await sleep(100);
}

const show = (seen) => console.log(`SEEN ${JSON.stringify(seen)}`);
const askEndpointId = () => run('mctp-client net 1 eid 30 type control data 80 02');

async function echo(far) {
  // No longer, since the kernel writes each escaped byte by itself, and a tag lasts 6 s.
  const sent = Buffer.alloc(330, Buffer.of(0x7e, 0x7d, 0x5e));
  const mirror = far.open(1, (eid, body, tag) => mirror.send(eid, body, tag));
  const near = openTransport('kernel', { clock, role: 'tool' });
  const echoed = await new Promise((resolve) => {
    near.open(1, (_, body) => resolve(body.equals(sent))).send(30, sent);
  });
  for (const part of [near, mirror]) part.close();
  return echoed;
}

async function ignoreRequests(gpu) {
  const near = openTransport('kernel', { clock, role: 'daemon' });
  const peer = new Requester(near, nsmProtocol, { clock, ids: daemonIds }).peer(30);
  const ping = (timeout) =>
    peer.exchange(Buffer.from('10de8089000000', 'hex'), timeout).then(
      () => 'answered',
      ({ name }) => name,
    );
  const ignored = new Set();
  gpu.misbehave(faults.silent);
  for (let count = 0; count < 40; count++) ignored.add(await ping(20));
  gpu.behave();
  const afterIgnored = [await ping(5000), await askEndpointId()];
  near.close();
  return { ignored: [...ignored], afterIgnored };
}

async function shareEvents(far) {
  const events = [];
  const source = far.open(5, () => {});
  const listen = (role) => {
    const transport = openTransport('kernel', { clock, role });
    return transport.open(5, (_, [number]) => events.push(`${role} ${number}`));
  };
  const tool = listen('tool');
  const round = async (number, total) => {
    tool.send(30, Buffer.of(0));
    await sleep(1000);
    source.send(8, Buffer.of(number));
    await until(() => events.length >= total);
  };
  await round(1, 1);
  const daemon = listen('daemon');
  await round(2, 3);
  daemon.close();
  await sleep(100);
  await round(3, 4);
  for (const part of [tool, source]) part.close();
  return events;
}

async function pollWithDaemon(gpu) {
  gpu.answer(getTemperature, () => ({ celsius: 42.5 }));
  const Exposes = [sensor('NSM_Temp', 'T')];
  mkdirSync('/run/config');
  writeFileSync(
    '/run/config/board.json',
    JSON.stringify({ Name: 'B', Type: 'Board', Probe: 'TRUE', Exposes }),
  );
  const address = (process.env.DBUS_SYSTEM_BUS_ADDRESS = 'unix:path=/run/bus');
  await once(
    spawn('dbus-daemon', ['--session', `--address=${address}`, '--print-address']).stdout,
    'data',
  );
  spawn('nsmd', ['--config', '/run/config', '--eid', '30'], { stdio: 'inherit' });
  const value = '/xyz/openbmc_project/sensors/temperature/T xyz.openbmc_project.Sensor.Value Value';
  const read = () =>
    run(`busctl --address=${address} get-property xyz.openbmc_project.NSM ${value}`);
  await until(async () => /^d \d/.test(await read()));
  const longRunning = await run('nsmtool raw -m 30 -d 0x10 0xde 0x80 0x89 3 0x47 0');
  return { reading: await read(), longRunning };
}

async function main() {
  const cable = openPtyPair();
  giveLineToKernel(cable.near.slave);
  const gpu = modelled();
  const far = openTransport(`serial:${cable.far.path}`, { clock, role: 'device', identity: gpu });
  gpu.attach(far);
  await far.ready();
  show({ endpointId: await askEndpointId() });
  show({ listed: JSON.parse(await run('nsmtool mctp list -m 30')) });
  show({ noRoute: await run('mctp-client eid 99 type control data 80 02') });
  show({ echoed: await echo(far) });
  show(await ignoreRequests(gpu));
  show({ events: await shareEvents(far) });
  show(await pollWithDaemon(gpu));
  show({ dropped: far.dropped });
}

void Promise.race([main(), sleep(240_000)]).then(() => process.exit());
