import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import type { DeviceStatus, Status } from '../../../daemon/status/interface';
import { type Bus, connectBus, toolPatience } from '../../../dbus/connection';
import type { TransportSpec } from '../../../mctp/open';
import { messageOf, printable } from '../../../system/text';
import { addTransportFlag } from '../../device';
import { exitStatus } from '../../errors';
import { print, printJson } from '../../output';
import { problemWith } from '../../probe';
import { readStatus } from '../../running-daemon';
import { broken, type Finding, findingsOf } from './findings';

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
    const [link, advice] = bus
      ? (['daemon', 'Start or restart nsmd, and read its log: journalctl -u nsmd'] as const)
      : (['bus', 'Start D-Bus, or correct DBUS_SYSTEM_BUS_ADDRESS.'] as const);
    return [...passed, { subject: link, ...broken(link, messageOf(error), advice) }];
  } finally {
    bus?.close();
  }
}

const labels = { ok: 'ok', note: 'note', warning: 'WARN', broken: 'FAIL' };
const indent = ' '.repeat(6);

/** Within 80 columns, unless one word is longer. */
const wrapped = (text: string): string[] =>
  (printable(text).match(/\S.{0,72}(?= |$)|\S+/g) ?? []).map((line) => indent + line);

function linesOf({ subject, verdict, link, problem = '', advice }: Finding): string[] {
  const title = labels[verdict].padEnd(indent.length) + printable(subject);
  return link
    ? [title, ...wrapped(`${link}: ${problem}`), ...wrapped(`-> ${advice ?? ''}`)]
    : [title];
}

async function doctor(flags: Flags): Promise<void> {
  const findings = await examine(flags);
  const count = findings.filter(
    ({ verdict }) => verdict === 'broken' || verdict === 'warning',
  ).length;
  const summary = count === 0 ? 'All is well.' : `${count} problem${count > 1 ? 's' : ''}.`;
  if (flags.json) printJson({ healthy: count === 0, findings });
  else print([...findings.flatMap(linesOf), '', summary].join('\n'));
  if (count > 0) process.exitCode = exitStatus.failure;
}

export function define(command: Command): void {
  addTransportFlag(command).option('--json', 'print the findings as JSON').action(doctor);
}
