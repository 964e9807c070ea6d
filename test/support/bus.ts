// A private dbus-daemon, and a client that shares no code with src/dbus.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import dbus from 'dbus-next';

export const { Variant } = dbus;

/** A session bus with a system bus's limits, so that what would be refused on a BMC is here too. */
const configuration = (socket, limits) => `<busconfig>
  <listen>unix:path=${socket}</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow own="*"/><allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/>
  </policy>
  ${Object.entries({ max_replies_per_connection: 8192, ...limits })
    .map(([name, value]) => `<limit name="${name}">${value}</limit>`)
    .join('')}
</busconfig>`;

/** `stop()` also disconnects the clients that `client()` has made. */
export async function startBus(limits = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-bus-'));
  const file = join(folder, 'bus.conf');
  const address = `unix:path=${join(folder, 'socket')}`;
  writeFileSync(file, configuration(join(folder, 'socket'), limits));
  const daemon = spawn('dbus-daemon', [`--config-file=${file}`, '--nofork', '--print-address'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = new Promise((resolve) => daemon.once('close', resolve));
  const end = () => {
    daemon.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', end);
  await new Promise((resolve, reject) => {
    daemon.stdout.once('data', resolve);
    daemon.once('exit', (code) => reject(new Error(`dbus-daemon exited with status ${code}`)));
    daemon.once('error', () => reject(new Error('Run: sudo apt-get install dbus-daemon')));
  });
  const bus = joinBus(address);
  return {
    ...bus,
    pid: daemon.pid,
    async stop() {
      await bus.stop();
      process.off('exit', end);
      end();
      await exited;
    },
  };
}

/** A bus that is already running, and that `stop()` leaves so. */
export function joinBus(address) {
  const clients = [];
  return {
    address,
    // Simulated XIDs must not reach the journal of the machine that runs the tests.
    env: { ...process.env, DBUS_SYSTEM_BUS_ADDRESS: address, NSMD_JOURNAL_SOCKET: '/nonexistent' },
    async client(service?) {
      clients.push(await connectClient(address, service));
      return clients.at(-1);
    },
    async stop() {
      for (const client of clients) client.close();
    },
  };
}

/** Variants are unwrapped, bytes become a list, and a 64-bit integer is a number if that is exact. */
export function plain(value) {
  if (value instanceof Variant) return plain(value.value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (Array.isArray(value) || Buffer.isBuffer(value)) return Array.from(value, plain);
  return typeof value === 'object' && value ? mapValues(value, plain) : value;
}

const mapValues = (record, convert) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value)]));

const typed = (variant) => ({ type: variant.signature, value: plain(variant) });

/**
 * The bus withholds a message with descriptors from a client that has not asked for them, and
 * dbus-next cannot receive any. This asks all the same: the kernel drops them, and each reads as -1.
 */
function acceptDescriptors(stream) {
  const [read, write] = [stream.read.bind(stream), stream.write.bind(stream)];
  stream.supportsUnixFd = true;
  stream.write = (chunk) => write(chunk.data ?? chunk);
  stream.read = (size) => {
    const chunk = read(size);
    return chunk && Object.assign(chunk, { fds: Array(16).fill(-1) });
  };
}

const expand = (name) => name.replace(/^~/, 'xyz.openbmc_project.');
const propertiesInterface = 'org.freedesktop.DBus.Properties';

/**
 * A client of `service`; `of(name)` gives the same connection aimed at another. Interface names may
 * start with `~`. A failed call rejects with an error whose `name` is the D-Bus error's.
 */
export async function connectClient(
  address,
  service = 'xyz.openbmc_project.NSM',
  { descriptors = true } = {},
) {
  const connection = dbus.sessionBus({ busAddress: address });
  if (descriptors) acceptDescriptors(connection._connection.stream);
  await once(connection, 'connect');
  connection.on('error', () => {});

  const send = async (destination, path, name, member, signature = '', body = []) => {
    const message = { destination, path, interface: expand(name), member, signature, body };
    try {
      return (await connection.call(new dbus.Message(message))).body;
    } catch (error) {
      throw Object.assign(error, { name: error.type ?? error.name });
    }
  };
  const driver = (member, ...body) => {
    const name = 'org.freedesktop.DBus';
    return send(name, '/org/freedesktop/DBus', name, member, 's'.repeat(body.length), body);
  };

  const of = (destination) => {
    const call = (...request) => send(expand(destination), ...request);
    const property = async (path, name, key) =>
      typed((await call(path, propertiesInterface, 'Get', 'ss', [expand(name), key]))[0]);
    const managed = async (path, convert) => {
      const [tree] = await call(path, 'org.freedesktop.DBus.ObjectManager', 'GetManagedObjects');
      return mapValues(tree, (object) => mapValues(object, (values) => mapValues(values, convert)));
    };
    return {
      of,
      connection,
      close: () => connection.disconnect(),
      /** `(path, interface, member, signature?, body?)` gives the reply's body as plain values. */
      call: async (...request) => plain(await call(...request)),
      /** `{ type, value }` */
      property,
      get: async (path, name, key) => (await property(path, name, key)).value,
      getAll: async (path, name = '') =>
        plain((await call(path, propertiesInterface, 'GetAll', 's', [expand(name)]))[0]),
      set: (path, name, key, type, value) =>
        call(path, propertiesInterface, 'Set', 'ssv', [
          expand(name),
          key,
          new Variant(type, value),
        ]),
      /** Path → interface → property → `{ type, value }`. */
      managedObjects: (path = '/') => managed(path, typed),
      /** Path → interface → property → value. */
      managedValues: (path = '/') => managed(path, plain),
      introspect: async (path) =>
        (await call(path, 'org.freedesktop.DBus.Introspectable', 'Introspect'))[0],
      isRunning: async () => (await driver('NameHasOwner', expand(destination)))[0],
      /** A list that fills with `{ path, interface, member, body }` for each signal of anyone's. */
      async recordSignals(member?) {
        const signals = [];
        connection.on('message', (message) => {
          if (message.type !== dbus.MessageType.SIGNAL) return;
          if (member ? message.member !== member : message.sender === 'org.freedesktop.DBus')
            return;
          const { path, interface: name, body } = message;
          signals.push({ path, interface: name, member: message.member, body: plain(body) });
        });
        await driver('AddMatch', `type='signal'${member ? `,member='${member}'` : ''}`);
        return signals;
      },
    };
  };
  return of(service);
}
