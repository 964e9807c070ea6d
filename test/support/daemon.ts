// The real bin/nsmd on a private bus, with simulated devices and the services of a BMC around it.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished, vi } from 'vitest';
import type { SimulatedDevice } from '../../src/sim/device';
import { joinBus, startBus } from './bus';
import { board, writeConfig } from './config';
import { referenceJson, referencePath } from './reference';
import * as services from './services';
import { gb200Devices, modelled, startSimulator } from './simulator';

export { faults, modelled, modelledBoard } from './simulator';

export interface Setup {
  /** By default one modelled GPU: instance 0, EID 30. */
  devices?: SimulatedDevice[];
  /** The `Exposes` of a board named `Board`, given through `--config`. */
  records?: object[];
  /** A folder for `--config`. */
  config?: string;
  /** Objects for the Entity Manager stand-in, as in entity-manager-objects.json. */
  objects?: object;
  /** Options for `startMctpControl`. With false there is no control daemon, and `--eid` is given. */
  control?: object | false;
  /** The address of a running bus that has a real object mapper, in place of a private one. */
  bus?: string;
  /** More flags for nsmd. */
  args?: (string | number)[];
  env?: Record<string, string>;
  /** With false, the daemon waits for `launch()`. */
  launch?: boolean;
}

/** The GB200 reference, as in `startDaemon(gb200())`. */
export const gb200 = (source: 'entity-manager' | 'files' = 'entity-manager'): Setup => ({
  devices: gb200Devices(),
  ...(source === 'files'
    ? { config: referencePath('gb200/config') }
    : { objects: referenceJson('gb200/entity-manager-objects.json') }),
});

/** NSMD_BIN puts an installed tree under test. */
export const binFolder = process.env.NSMD_BIN ?? resolve(__dirname, '../../bin');

/** Runs a program of bin/. `lines` fills with its stderr, and `exited` gives its status or signal. */
export function startProgram(name, args, env) {
  const child = spawn(resolve(binFolder, name), args.map(String), { env });
  const [output, lines] = [child.stdout, child.stderr].map((input) => {
    const all: string[] = [];
    createInterface({ input }).on('line', (line) => {
      all.push(line);
      if (process.env.SHOW_LOGS) console.error(`${name}: ${line}`);
    });
    return all;
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = new Promise<number | string>((settle) => {
    child.once('error', (error) => settle(error.message));
    child.once('close', (status, signal) => settle(signal ?? status));
  }).finally(() => process.off('exit', kill));
  const stop = (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), exited);
  return { child, output, lines, exited, stop };
}

/** Resolves once the daemon owns its name. Its objects follow, so read them with `expect.poll`. */
export async function startDaemon(setup: Setup = {}) {
  const simulator = startSimulator(setup.devices ?? [modelled()]);
  const bus = setup.bus ? joinBus(setup.bus) : await startBus();
  const socket = simulator.demux.name.slice(1);
  const endpoints = simulator.devices.map(({ eid, uuid }) => ({ eid, uuid }));
  const [client, mapper, logService, readiness, entityManager, control] = await Promise.all([
    bus.client(),
    setup.bus ? undefined : services.startMapper(bus),
    services.startLogService(bus),
    services.startMctpReadiness(bus),
    setup.objects && services.startEntityManager(bus, setup.objects),
    setup.control === false
      ? undefined
      : services.startMctpControl(bus, { socket, endpoints, ...setup.control }),
  ]);
  const standIns = { mapper, logService, readiness, entityManager, control };

  const ownFolder = setup.records && mkdtempSync(join(tmpdir(), 'nsmd-config-'));
  const setRecords = (records) => writeConfig(ownFolder, { 'board.json': board('Board', records) });
  if (ownFolder) setRecords(setup.records);
  const config = ownFolder ?? setup.config;
  const eids = endpoints.map(({ eid }) => eid).join();
  const args = [
    ...(config ? ['--config', config] : []),
    ...(control ? [] : ['--transport', simulator.transport, '--eid', eids]),
    ...(setup.args ?? []),
  ];

  let nsmd: ReturnType<typeof startProgram> | undefined;
  const daemon = {
    ...standIns,
    bus,
    /** Aimed at the daemon. */
    client,
    simulator,
    devices: simulator.devices,
    device: simulator.device,
    /** Replaces `records` while the daemon runs. */
    setRecords,
    get pid() {
      return nsmd.child.pid;
    },
    /** Resolves to the exit status, or to the signal's name. */
    get exited() {
      return nsmd.exited;
    },
    /** Each line of stderr so far, parsed. One that is not JSON, such as a crash, is `{ msg }`. */
    get logs() {
      return (nsmd?.lines ?? []).map((msg) => (msg.startsWith('{') ? JSON.parse(msg) : { msg }));
    },
    /** The text of each log line so far, or of those that match. */
    messages: (pattern = /^/) =>
      daemon.logs.map(({ msg }) => msg).filter((msg) => pattern.test(msg)),
    /** Starts the daemon, in place of any that is running. */
    async launch(moreArgs = []) {
      await nsmd?.stop('SIGTERM');
      const { exited, lines } = (nsmd = startProgram('nsmd', [...args, ...moreArgs], {
        ...bus.env,
        ...setup.env,
      }));
      let status;
      void exited.then((outcome) => (status = outcome));
      await vi.waitUntil(() => status !== undefined || client.isRunning(), {
        timeout: 30_000,
        interval: 20,
      });
      if (status !== undefined) throw new Error(`nsmd ended with ${status}:\n${lines.join('\n')}`);
    },
    async stop() {
      await nsmd?.stop();
      simulator.stop();
      await Promise.all(Object.values(standIns).map((service) => service?.stop()));
      await bus.stop();
      if (ownFolder) rmSync(ownFolder, { recursive: true, force: true });
    },
  };
  try {
    if (setup.launch !== false) await daemon.launch();
  } catch (error) {
    await daemon.stop();
    throw error;
  }
  return daemon;
}

/** `startDaemon` for one test: it stops with the test, and shows its log if the test fails. */
export async function daemonForTest(setup?: Setup) {
  const daemon = await startDaemon(setup);
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.error(daemon.messages().join('\n'));
    await daemon.stop();
  });
  return daemon;
}
