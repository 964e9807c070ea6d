// Redfish log entries, in the forms that the two bmcwebs watch for.
import type { Bus } from '../../dbus/connection';
import type { Timer } from '../../system/clock';
import { writeJournal } from '../../system/journal';
import type { Environment } from '../environment';
import { Outbox } from './outbox';

/** In the order of the journal's priorities. */
export const severities = [
  'Emergency',
  'Alert',
  'Critical',
  'Error',
  'Warning',
  'Notice',
  'Informational',
  'Debug',
] as const;

export interface LogEntry {
  /** The device, for limits and messages. */
  readonly source: string;
  readonly message: string;
  readonly severity: (typeof severities)[number];
  readonly data: Readonly<Record<string, string>>;
}

/** Each source may log a burst, and then at a steady rate: entries end up in flash. */
const burst = 500;
const millisecondsPerEntry = 100;
const firstReportDelay = 1000;
const longestReportDelay = 600_000;
/** The errors of a log service that is away or still starting. */
const absence = /^org\.freedesktop\.DBus\.Error\.(?!InvalidArgs$|Failed$|AccessDenied$)/;

async function toLogService(bus: Bus, entry: LogEntry): Promise<string | undefined> {
  const logging = 'xyz.openbmc_project.Logging';
  try {
    await bus.call({
      destination: logging,
      path: '/xyz/openbmc_project/logging',
      interface: `${logging}.Create`,
      member: 'Create',
      signature: 'ssa{ss}',
      body: [entry.message, `${logging}.Entry.Level.${entry.severity}`, entry.data],
    });
    return undefined;
  } catch (error) {
    if (error instanceof Error && absence.test(error.name)) return error.message;
    throw error;
  }
}

function toJournal({ message, severity, data }: LogEntry): string | undefined {
  const outcome = writeJournal({
    MESSAGE: `${message}: ${data.REDFISH_MESSAGE_ARGS ?? ''}`,
    PRIORITY: String(severities.indexOf(severity)),
    SYSLOG_IDENTIFIER: 'nsmd',
    ...Object.fromEntries(Object.entries(data).filter(([key]) => key.startsWith('REDFISH_'))),
  });
  return outcome === 'busy' ? 'its socket is full' : undefined;
}

export class EventLog {
  private readonly outboxes: Outbox<LogEntry>[];
  /** When each source's allowance will be whole again. */
  private readonly restoredAt = new Map<string, number>();
  private readonly drops = new Map<string, number>();
  private readonly report: Timer;
  /** Undefined while no report is due. */
  private reportDelay: number | undefined;

  constructor(
    bus: Bus,
    private readonly environment: Environment,
  ) {
    const dropped = (reason: string): void => this.countDrop(reason);
    this.outboxes = [
      new Outbox('the log service', (entry) => toLogService(bus, entry), dropped, environment),
      new Outbox('the journal', toJournal, dropped, environment),
    ];
    this.report = environment.clock.timer(() => this.reportDrops());
  }

  /** `describe` is not called for an entry that is over its source's allowance. */
  add(source: string, describe: () => Omit<LogEntry, 'source'>): void {
    const now = this.environment.clock.now();
    const restoredAt = Math.max(this.restoredAt.get(source) ?? now, now) + millisecondsPerEntry;
    if (restoredAt > now + burst * millisecondsPerEntry) {
      this.countDrop(`${source} sends events too fast`);
      return;
    }
    this.restoredAt.set(source, restoredAt);
    const entry = { source, ...describe() };
    for (const outbox of this.outboxes) outbox.add(entry);
  }

  private countDrop(reason: string): void {
    this.drops.set(reason, (this.drops.get(reason) ?? 0) + 1);
    if (this.reportDelay === undefined) this.report.after((this.reportDelay = firstReportDelay));
  }

  /** Ever less often while the drops go on. */
  private reportDrops(): void {
    for (const [reason, count] of this.drops) {
      this.environment.log.warn(`dropped ${count} log entries: ${reason}`);
    }
    const longer = Math.min(4 * (this.reportDelay ?? 0), longestReportDelay);
    this.reportDelay = this.drops.size > 0 ? longer : undefined;
    if (this.reportDelay) this.report.after(this.reportDelay);
    this.drops.clear();
  }
}
