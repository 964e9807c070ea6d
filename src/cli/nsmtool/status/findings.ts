// The doctor's reasoning: from the daemon's status to the first broken link of each chain.
import type { DeviceStatus, Lapse, Status } from '../../../daemon/status/interface';

export interface Finding {
  readonly subject: string;
  /** A note leaves all well. */
  readonly verdict: 'ok' | 'note' | 'warning' | 'broken';
  readonly link?:
    | 'bus'
    | 'daemon'
    | 'transport'
    | 'endpoint'
    | 'ping'
    | 'identity'
    | 'configuration'
    | 'commands'
    | 'freshness'
    | 'energy';
  readonly problem?: string;
  readonly advice?: string;
  /** A command line that goes with the advice. */
  readonly run?: string | undefined;
}

export const isProblem = ({ verdict }: Finding): boolean =>
  verdict === 'broken' || verdict === 'warning';

type Fault = Omit<Finding, 'subject'>;

export const broken = (
  link: Finding['link'],
  problem: string,
  advice: string,
  run?: string,
): Fault => ({ verdict: 'broken', link, problem, advice, run });

const capture = 'nsmtool capture /tmp/nsm.pcap && nsmtool decode /tmp/nsm.pcap';

/** Only a socket can be shared with nsmd. On any other link, its capture has to do. */
function ask(command: string, { eid, transport }: DeviceStatus): string {
  return /^(demux|kernel)(:[\w.-]+)?$/.test(transport)
    ? `nsmtool discovery ${command} -m ${eid} --transport ${transport}`
    : `${capture} -m ${eid}`;
}

const brokenTransport = (problem: string): Fault =>
  broken(
    'transport',
    problem,
    problem.includes('demux daemon')
      ? 'Start the MCTP demux daemon, or give nsmd the right --transport. nsmd reconnects by itself.'
      : "Check the link's device or driver, and nsmd's --transport. nsmd reopens it by itself.",
  );

const shown = 4;

function some(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length > shown ? ` and ${distinct.length - shown} more` : '';
  return distinct.slice(0, shown).join(', ') + more;
}

const commandsOf = (lapses: readonly Lapse[]): string => some(lapses.map((l) => l.command));

function reach(device: DeviceStatus, status: Status): Fault | undefined {
  const { transport, state, obstacle } = device;
  const problem = status.transports.find(({ name }) => name === transport)?.problem;
  if (problem) return broken('transport', `${transport} is down`, 'Mend the transport first.');
  if (state === 'offline') {
    const advice = "Check the device's power and reset, and the log of the MCTP control daemon.";
    return broken('endpoint', 'the control daemon has disabled its endpoint', advice);
  }
  if (state === 'online') return undefined;
  if (obstacle?.step === 'identity') {
    return broken(
      'identity',
      `it answers a ping, but does not say what it is: ${obstacle.problem}`,
      'It may still be booting. If this lasts, reset it. To see for yourself:',
      ask('QueryDeviceIdentification', device),
    );
  }
  return broken(
    'ping',
    `the device is silent: ${obstacle?.problem ?? 'no reply yet'}`,
    'Check its power, reset and firmware. nsmd keeps trying. To see for yourself:',
    ask('Ping', device),
  );
}

function configuration({ configured, displacedBy, uuid }: DeviceStatus): Fault | undefined {
  if (configured) return undefined;
  if (displacedBy !== null) {
    const problem = `EID ${displacedBy} is ${uuid ?? ''} too, and has its records`;
    return broken('configuration', problem, 'Tell them apart with an instance mapping record.');
  }
  const advice = `Add records with "UUID": "${uuid ?? ''}", check that Entity Manager has found the board, or run nsmd with --auto.`;
  return broken('configuration', 'no configuration record names this device', advice);
}

function commands({ eid, lapses }: DeviceStatus): Fault | undefined {
  const missing = lapses.filter(
    ({ kind, readOnce }) => kind === 'unlisted' || (kind === 'unsupported' && !readOnce),
  );
  if (missing.length > 0) {
    const advice =
      'Load the driver if it is a GPU, update the firmware, or remove the records that need them.';
    return broken(
      'commands',
      `unsupported commands are configured: ${commandsOf(missing)}`,
      advice,
    );
  }
  const unread = lapses.find(({ command }) => /^GetSupported(Message|Command)/.test(command));
  if (!unread) return undefined;
  const problem = `a command list cannot be read: ${unread.problem}`;
  const advice = 'Nothing on that list is polled. To see the messages:';
  return broken('commands', problem, advice, `${capture} -m ${eid}`);
}

/** Devices decline some of their inventory as a matter of course. */
const isDeclined = ({ kind, readOnce }: Lapse): boolean =>
  readOnce && (kind === 'refused' || kind === 'unsupported');

function freshness({ eid, lapses }: DeviceStatus): Fault | undefined {
  const serious = lapses.filter((lapse) => !isDeclined(lapse));
  // A command that fails is often why the others are late.
  const first = serious.find(({ kind }) => kind !== 'late') ?? serious[0];
  if (!first) return undefined;
  const names = commandsOf(serious.filter(({ kind }) => kind === first.kind));
  const problem = `no fresh reading from ${names}: ${first.problem}`;
  return first.kind === 'late'
    ? broken('freshness', problem, 'The device or its link is slow. Watch it:', 'nsmtool top')
    : broken('freshness', problem, 'To see the messages:', `${capture} -m ${eid}`);
}

/** Power is a sample and energy a mean, so only a gap far beyond any swing of load counts. */
const suspectFactor = 100;

function energy({ energy: meters }: DeviceStatus, { energyUnit }: Status): Fault | undefined {
  for (const { joulesPerSecond, watts } of meters) {
    const factor = joulesPerSecond / watts;
    const isFast = factor > suspectFactor;
    if (watts < 1 || !(isFast || (energyUnit === 'mJ' && factor < 1 / suspectFactor))) continue;
    const rates = `${Number(joulesPerSecond.toPrecision(3))} J/s at ${Math.round(watts)} W`;
    const problem = `energy grows ${Math.round(isFast ? factor : 1 / factor)} times ${isFast ? 'faster' : 'slower'} than power explains (${rates})`;
    const advice =
      isFast && energyUnit === 'mJ'
        ? 'Neither --energy-unit fits this device. Do not rely on its energy.'
        : `It seems to count ${isFast ? 'millijoules' : 'joules'}. Run nsmd with --energy-unit ${isFast ? 'mJ' : 'J'}.`;
    return { verdict: 'warning', link: 'energy', problem, advice };
  }
  return undefined;
}

function declined({ lapses }: DeviceStatus): Fault | undefined {
  const [first] = lapses;
  const problem = `it declines some read-once items: ${commandsOf(lapses)}`;
  return (
    first && {
      verdict: 'note',
      link: 'commands',
      problem,
      advice: `Their properties keep their defaults. The first has ${first.problem}.`,
    }
  );
}

const chain = [reach, configuration, commands, freshness, energy, declined];

function examine(device: DeviceStatus, status: Status): Finding {
  const subject = `EID ${device.eid}${device.name ? ` (${device.name})` : ''}`;
  const fault = chain.map((check) => check(device, status)).find(Boolean);
  return { subject, ...(fault ?? { verdict: 'ok' }) };
}

function vacancy({ uuid, records }: Status['vacancies'][number], { devices }: Status): Finding {
  const unknown = devices.filter(({ name }) => !name).map(({ eid }) => `EID ${eid}`);
  const advice =
    unknown.length > 0
      ? `It may be one that is not identified yet: ${some(unknown)}.`
      : "Check that the device is fitted and powered (nsmtool mctp list), and the records' UUID.";
  const problem = `no device matches the records ${some(records)}`;
  return { subject: `records for ${uuid}`, ...broken('endpoint', problem, advice) };
}

/** With no endpoint at all, every record lacks its device for the same reason. */
function allVacant({ vacancies }: Status): Finding[] {
  if (vacancies.length === 0) return [];
  const problem = `no device matches the records ${some(vacancies.flatMap((each) => each.records))}`;
  const subject = `records for ${some(vacancies.map(({ uuid }) => uuid))}`;
  return [{ subject, ...broken('endpoint', problem, 'Mend the endpoints first.') }];
}

export function findingsOf(status: Status): Finding[] {
  const { transports, devices, vacancies, skippedRecords } = status;
  const noEndpoint = broken(
    'endpoint',
    'no endpoint that speaks NSM is known',
    'Check that the MCTP control daemon runs and has found the devices (nsmtool mctp list), or name them with nsmd --eid.',
  );
  return [
    ...transports.map(({ name, problem }): Finding => ({
      subject: `transport ${name}`,
      ...(problem ? brokenTransport(problem) : { verdict: 'ok' }),
    })),
    ...devices.map((device) => examine(device, status)),
    ...(devices.length === 0
      ? [{ subject: 'endpoints', ...noEndpoint }, ...allVacant(status)]
      : vacancies.map((each) => vacancy(each, status))),
    ...skippedRecords.map(({ name, origin, problem }) => ({
      subject: `record ${name}`,
      ...broken(
        'configuration',
        `it is skipped: ${problem}`,
        `Correct it in ${origin}. nsmtool schema validate checks files.`,
      ),
    })),
  ];
}
