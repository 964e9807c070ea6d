import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import { debugInterface, type DeviceStatus, type Status } from '../../../daemon/status/interface';
import { type Bus, connectBus, toolPatience } from '../../../dbus/connection';
import type { TransportSpec } from '../../../mctp/open';
import { messageOf } from '../../../system/text';
import { addTransportFlag } from '../../device';
import { exitStatus } from '../../errors';
import { print, printJson } from '../../output';
import { problemWith } from '../../probe';
import { askDaemon, readStatus } from '../../running-daemon';
import { reportOf } from './doctor-report';
import { broken, type Finding, findingsOf, isProblem } from './findings';

interface Flags {
  readonly json?: boolean;
  readonly transport?: TransportSpec;
}

/** How long a daemon that has just started, or a device that has just come, is waited for. */
const patience = 3000;
const startingTime = 1500;

const isStarting = ({ state, settled, obstacle }: DeviceStatus): boolean =>
  state === 'online' ? !settled : state !== 'offline' && !obstacle;

async function steadyStatus(bus: Bus): Promise<Status> {
  await readStatus(bus);
  // A user who may not ask this still gets what the polls have shown.
  await askDaemon(bus, { interface: debugInterface.name, member: 'PingAll' }).catch(() => null);
  const deadline = performance.now() + patience;
  for (;;) {
    const status = await readStatus(bus);
    const isSteady = status.uptimeMs > startingTime && !status.devices.some(isStarting);
    if (isSteady || performance.now() > deadline) return status;
    await delay(100);
  }
}

/** A daemon that knows no endpoint has opened no transport, so the usual ones are tried from here. */
async function probe(chosen: TransportSpec | undefined): Promise<Status['transports']> {
  const names = chosen ? [chosen.name] : ['demux', 'kernel'];
  const all = await Promise.all(
    names.map(async (name) => ({ name, problem: (await problemWith(name)) ?? null })),
  );
  const usable = all.filter(({ problem }) => !problem);
  return usable.length > 0 ? usable : all;
}

async function examine({ transport }: Flags): Promise<Finding[]> {
  const passed: Finding[] = [];
  let bus: Bus | undefined;
  try {
    bus = await connectBus(undefined, toolPatience);
    passed.push({ subject: 'bus', verdict: 'ok' });
    const status = await steadyStatus(bus);
    passed.push({ subject: 'daemon', verdict: 'ok' });
    const transports = status.transports.length > 0 ? status.transports : await probe(transport);
    return [...passed, ...findingsOf({ ...status, transports })];
  } catch (error) {
    const problem = messageOf(error);
    const fault = bus
      ? broken('daemon', problem, 'Start or restart nsmd, and read its log:', 'journalctl -u nsmd')
      : broken('bus', problem, 'Start D-Bus, or correct DBUS_SYSTEM_BUS_ADDRESS.');
    return [...passed, { subject: bus ? 'daemon' : 'bus', ...fault }];
  } finally {
    bus?.close();
  }
}

async function doctor(flags: Flags): Promise<void> {
  const findings = await examine(flags);
  const healthy = !findings.some(isProblem);
  if (flags.json) printJson({ healthy, findings });
  else print(reportOf(findings).join('\n'));
  if (!healthy) process.exitCode = exitStatus.failure;
}

export function define(command: Command): void {
  addTransportFlag(command).option('--json', 'print the findings as JSON').action(doctor);
}
