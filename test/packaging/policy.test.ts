// The shipped policy on a real dbus-daemon, with the real daemon and simulator behind it.
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { joinBus } from '../support/bus';
import { startProgram } from '../support/daemon';
import { canRun } from '../support/tools';

const root = resolve(__dirname, '../..');
const python = '/usr/bin/python3';
const nsm = 'xyz.openbmc_project.NSM';
const denied = 'org.freedesktop.DBus.Error.AccessDenied';
const properties = 'org.freedesktop.DBus.Properties';
const cap = 'xyz.openbmc_project.Control.Power.Cap';
const capPath = '/xyz/openbmc_project/inventory/system/accelerator/GPU_0';
const nobody = 65534;

// What is in force before our files are read.
const bases = {
  'a bus that allows everything, as on OpenBMC': '<allow own="*"/><allow send_destination="*"/>',
  'a bus that denies by default, as on Debian': `<allow send_destination="org.freedesktop.DBus"/>
    <allow send_type="signal"/><allow send_type="method_return"/><allow send_type="error"/>`,
};

const configuration = (address, base) => `<busconfig>
  <listen>${address}</listen>
  <auth>EXTERNAL</auth>
  <policy context="default"><allow user="*"/><allow receive_sender="*"/>${base}</policy>
  <includedir>${root}/systemd</includedir>
</busconfig>`;

// Takes a list of calls, and prints the name of each one's error, or null.
const caller = `
import dbus, json, sys
bus = dbus.bus.BusConnection(sys.argv[1])
def outcome(service, path, interface, member, signature="", body=()):
    try:
        body = [dbus.UInt32(each) if type(each) is int else each for each in body]
        bus.call_blocking(service, path, interface, member, signature, body)
    except dbus.DBusException as error:
        return error.get_dbus_name()
print(json.dumps([outcome(*call) for call in json.loads(sys.argv[2])]))`;

const canTest = process.getuid() === 0 && canRun(python, '-c', 'import dbus');

describe.skipIf(!canTest).each(Object.entries(bases))('on %s (needs root)', (_, base) => {
  const folder = join(tmpdir(), `nsmd-policy-${randomUUID()}`);
  const address = `unix:path=${folder}/socket`;
  const bus = joinBus(address);
  const programs = [];
  let busDaemon, client;

  const callAs = (uid, ...calls) =>
    new Promise((settle, reject) => {
      const args = ['-c', caller, address, JSON.stringify(calls)];
      execFile(python, args, { uid, gid: uid, cwd: '/' }, (error, stdout) =>
        error ? reject(error) : settle(JSON.parse(stdout)),
      );
    });
  const powerCap = () => client.get(capPath, cap, 'PowerCap').catch(() => 0);
  const setCap = (service = nsm, name = properties) => {
    return [service, capPath, name, 'Set', 'ssv', [cap, 'PowerCap', 500]];
  };
  const driver = ['org.freedesktop.DBus', '/org/freedesktop/DBus', 'org.freedesktop.DBus'];

  beforeAll(async () => {
    mkdirSync(folder);
    chmodSync(folder, 0o755);
    const file = join(folder, 'bus.conf');
    writeFileSync(file, configuration(address, base));
    busDaemon = spawn('dbus-daemon', [`--config-file=${file}`, '--nofork', '--print-address'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    await once(busDaemon.stdout, 'data');
    programs.push(
      startProgram('nsmMockupResponder', ['--transport', `demux:${randomUUID()}`], bus.env),
      startProgram('nsmd', ['--config', `${root}/examples/board`], bus.env),
    );
    client = await bus.client();
    await vi.waitUntil(async () => (await powerCap()) === 1100, { timeout: 30_000 });
  });

  afterAll(async () => {
    await Promise.all([bus, ...programs].map((each) => each.stop()));
    busDaemon.kill('SIGKILL');
    rmSync(folder, { recursive: true });
  });

  it('refuses a user a write however it is addressed, and lets root make it', async () => {
    const [owner] = await client
      .of(driver[0])
      .call(driver[1], driver[2], 'GetNameOwner', 's', [nsm]);
    const writes = [
      setCap(),
      setCap(owner),
      setCap(nsm, null),
      setCap(nsm, 'com.nvidia.Async.Set'),
    ];
    expect(await callAs(nobody, ...writes)).toEqual(writes.map(() => denied));
    expect(await powerCap()).toBe(1100);
    expect(await callAs(0, setCap())).toEqual([null]);
    await expect.poll(powerCap).toBe(500);
  });

  it('lets a user read', async () => {
    const reads = [
      [nsm, capPath, properties, 'Get', 'ss', [cap, 'PowerCap']],
      [nsm, capPath, properties, 'GetAll', 's', [cap]],
      [nsm, '/', 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects'],
      [nsm, '/xyz/openbmc_project/NSM', `${nsm}.Status`, 'GetStatus'],
    ];
    expect(await callAs(nobody, ...reads)).toEqual(reads.map(() => null));
  });

  it("refuses a user each of the daemon's methods but those that only read", async () => {
    const calls = new Map();
    for (const path of ['/', ...Object.keys(await client.managedValues())]) {
      const xml = await client.introspect(path);
      for (const [, name, body] of xml.matchAll(/<interface name="(.*?)">(.*?)<\/interface>/gs)) {
        for (const [, member] of body.matchAll(/<method name="(.*?)"/g)) {
          calls.set(`${name}.${member}`, [nsm, path, name, member]);
        }
      }
    }
    expect([...calls.keys()]).toContain(`${nsm}.Debug.Capture`);
    const outcomes = await callAs(nobody, ...calls.values());
    expect([...calls.keys()].filter((_, index) => outcomes[index] !== denied).sort()).toEqual([
      'com.nvidia.Dump.Counters.GetFd',
      'org.freedesktop.DBus.Introspectable.Introspect',
      'org.freedesktop.DBus.ObjectManager.GetManagedObjects',
      'org.freedesktop.DBus.Peer.Ping',
      `${properties}.Get`,
      `${properties}.GetAll`,
      `${nsm}.Status.GetStatus`,
    ]);
  });

  it("keeps the names for root, and lets root call the simulator's", async () => {
    const names = [nsm, `${nsm}.eid_9`, 'xyz.openbmc_project.MCTP.Control.Mockup.eid_9'];
    const requests = names.map((name) => [...driver, 'RequestName', 'su', [name, 0]]);
    expect(await callAs(nobody, ...requests)).toEqual([denied, denied, denied]);
    expect(await callAs(0, ...requests)).toEqual([null, null, null]);
    expect(await client.of(`${nsm}.eid_30`).introspect('/xyz/openbmc_project/NSM/30')).toContain(
      'Misbehave',
    );
  });
});
