import { watchEntityManager } from '../../daemon/config/entity-manager';
import { watchConfigDirectory } from '../../daemon/config/files';
import { BoardInventory } from '../../daemon/config/inventory';
import { busName, createDaemon, type RunningDaemon } from '../../daemon/daemon';
import { watchEndpoints } from '../../daemon/devices/endpoint-sources';
import type { Log } from '../../daemon/log';
import { serveStatus } from '../../daemon/status';
import { reportToSystemd } from '../../daemon/systemd';
import { connectBus } from '../../dbus/connection';
import { features } from '../../features';
import { systemClock as clock } from '../../system/clock';
import { keepHeapTrimmed } from '../../system/heap';
import { problemWith } from '../probe';
import type { Flags } from './flags';

/** With neither there, it is the demux daemon that can still turn up. */
async function defaultTransport(): Promise<string> {
  return (await problemWith('demux')) && !(await problemWith('kernel')) ? 'kernel' : 'demux';
}

function followFiles(directory: string, daemon: RunningDaemon): void {
  const inventory = new BoardInventory(daemon);
  let reported = new Set<string>();
  watchConfigDirectory(directory, ({ records, boards, problems }) => {
    for (const problem of problems) if (!reported.has(problem)) daemon.log.error(problem);
    reported = new Set(problems);
    daemon.catalogue.hasGaps = problems.length > 0;
    daemon.catalogue.set(directory, records);
    inventory.set(boards);
  });
}

/** Resolves once the daemon has its name. `fail` is called if it cannot go on after that. */
export async function runDaemon(
  flags: Flags,
  log: Log & { level: string },
  fail: (cause: Error) => void,
): Promise<void> {
  const { config, eids, transports, settings } = flags;
  const bus = await connectBus();
  bus.onClose(fail);
  const daemon = createDaemon(bus, features, { clock, log, settings });
  serveStatus(daemon, log);
  if (config !== undefined) followFiles(config, daemon);
  // Before any device is spoken to, so that a second daemon disturbs nothing.
  await bus.requestName(busName);

  if (config === undefined)
    watchEntityManager(bus, (records) => daemon.catalogue.set(bus, records));
  const eidTransport = transports[0] ?? (eids.length > 0 ? await defaultTransport() : 'demux');
  watchEndpoints({ ...daemon, bus }, { eids, transports, eidTransport }, (endpoints) =>
    daemon.fleet.setEndpoints(endpoints),
  );
  log.info(`serving ${busName}`);
  reportToSystemd(daemon, process.env);
  keepHeapTrimmed(clock, settings.priorityInterval);
}
