// A private bus with a board and a BMC's services on it, and a daemon to measure.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectBus } from '../src/dbus/connection';
import { startBus } from '../test/support/bus';
import * as services from '../test/support/services';
import { configurationOf } from './boards';

const sensorTypes = /\.NSM_(Temp|Power|Energy|Voltage|AltitudePressure|NumericCompositeSensor)$/;

/** Without a board, there is no device and no configuration. */
export async function setStage(board?) {
  // NVIDIA's inventory listing holds descriptors for each GPU, and the bus drops a sender above 16.
  const bus = await startBus({ max_message_unix_fds: 253 });
  const devices = fork(join(__dirname, 'devices.js'), [board ?? '0']);
  const [{ socket, endpoints }] = await once(devices, 'message');
  const objects = board ? configurationOf(board) : {};
  const standIns = await Promise.all([
    services.startMctpControl(bus, { socket, endpoints: board ? endpoints : [] }),
    services.startEntityManager(bus, objects),
    services.startMctpReadiness(bus),
    services.startLogService(bus),
  ]);
  standIns.push(await services.startMapper(bus));
  const client = await connectBus(bus.address);
  let daemon;

  return {
    client,
    endpoints,
    control: standIns[0],
    sensorCount: Object.values(objects)
      .flatMap(Object.keys)
      .filter((name) => sensorTypes.test(name)).length,
    async tell(...order) {
      devices.send(order);
      return (await once(devices, 'message'))[0];
    },
    start(program) {
      daemon = spawn(program, { env: bus.env, stdio: ['ignore', 'ignore', 'pipe'] });
      // A socket that is read, as the journal's is.
      daemon.stderr.resume();
      daemon.once('error', (error) => console.error(`cannot run ${program}: ${error.message}`));
    },
    /** CPU time in ms over all threads, and memory in MiB. */
    usage() {
      if (daemon.exitCode !== null || daemon.signalCode)
        throw new Error(`${daemon.spawnfile} has ended`);
      const read = (file) => readFileSync(`/proc/${daemon.pid}/${file}`, 'utf8');
      const threads = readdirSync(`/proc/${daemon.pid}/task`);
      const nanoseconds = threads.reduce(
        (sum, id) => sum + parseInt(read(`task/${id}/schedstat`)),
        0,
      );
      const mebibytes = (key) => parseInt(read('status').split(`${key}:`)[1]) / 1024;
      return { cpu: nanoseconds / 1e6, anonymous: mebibytes('RssAnon'), rss: mebibytes('VmRSS') };
    },
    async clear() {
      daemon?.kill('SIGKILL');
      devices.disconnect();
      client.close();
      await Promise.all(standIns.map((service) => service.stop()));
      await bus.stop();
    },
  };
}
