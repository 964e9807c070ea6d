import { discoveryColumns } from '../daemon/counters/discovery';
import { countersInterface, countersRoot } from '../daemon/counters/interface';
import { pollingColumns } from '../daemon/counters/polling';
import { perDaemon } from '../daemon/feature';

const kinds = [
  ['polling', 'Polling', 'UINT32', Object.keys(pollingColumns)],
  ['discovery', 'Discovery', 'INT8', discoveryColumns],
] as const;

export const progressCounters = perDaemon((scope) => {
  const { fleet } = scope.daemon;
  const published = new Set<number>();
  const publishNew = (): void => {
    for (const [eid, counters] of fleet.counters) {
      if (published.has(eid)) continue;
      published.add(eid);
      for (const [kind, title, CounterType, CountersHeaders] of kinds) {
        const Description = `${title} Progress Counters for device EID=${eid}`;
        const properties = { CountersHeaders, CounterType, Description };
        scope
          .publish(`${countersRoot}/${kind}/${eid}`, countersInterface, properties)
          .onCall('GetFd', (_, call) => call.closeAfterReply(counters[kind].table.snapshot()));
      }
    }
  };
  scope.onClose(fleet.changes.add(publishNew));
});
