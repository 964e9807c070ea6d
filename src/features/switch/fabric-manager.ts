// Each switch reports what it has heard from the fabric manager. The manager's object sums them up.
import { optional, record, text } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { GroupKind } from '../../daemon/groups';
import type { Row } from '../../dbus/store';
import { dbusInterface, enumeration, type Properties } from '../../dbus/schema';
import { getFabricManagerState } from '../../nsm/commands/ports';
import { fabricManagerStateEvent } from '../../nsm/events';
import { item, operationalStatus } from '../decorators';
import { pathOf, place } from './interfaces';

const managementService = dbusInterface('~Inventory.Item.ManagementService', {});

const managerState = dbusInterface('com.nvidia.State.FabricManager', {
  FMState: enumeration('com.nvidia.State.FabricManager.FabricManagerState', 'Unknown'),
  ReportStatus: enumeration(
    'com.nvidia.State.FabricManager.FabricManagerReportStatus',
    'NotReceived',
  ),
  LastRestartTime: 't',
  LastRestartDuration: 't',
});

type Report = Properties<typeof managerState>;
type Names = Partial<Record<string, string>>;

const reportStatuses: Names = {
  notReceived: 'NotReceived',
  received: 'Received',
  timeout: 'Timeout',
};
const managerStates: Names = {
  offline: 'Offline',
  standby: 'Standby',
  configured: 'Configured',
  timeout: 'Timeout',
  error: 'Error',
};
const operationalStates: Names = {
  Offline: 'Starting',
  Configured: 'Enabled',
  Timeout: 'UnavailableOffline',
  Error: 'UnavailableOffline',
};

const blank = { FMState: 'Unknown', LastRestartTime: 0, LastRestartDuration: 0 };

function reportOf(heard: ReturnType<typeof getFabricManagerState.response.read>): Report {
  const ReportStatus = reportStatuses[heard.report] ?? 'Unknown';
  if (ReportStatus !== 'Received') return { ...blank, ReportStatus };
  return {
    ReportStatus,
    FMState: managerStates[heard.state] ?? 'Unknown',
    LastRestartTime: heard.lastRestartTime,
    LastRestartDuration: heard.secondsSinceRestart,
  };
}

/** The first report that was received. Its state counts only if the others agree. */
function sumUp(reports: readonly Report[]): Report | undefined {
  if (reports.length === 0) return undefined;
  const [first, ...others] = reports.filter(({ ReportStatus }) => ReportStatus === 'Received');
  if (!first) return { ...blank, ReportStatus: 'Unknown' };
  const agreed = others.every(({ FMState }) => FMState === first.FMState);
  return agreed ? first : { ...first, FMState: 'Unknown' };
}

/** Without a report, no switch has answered. */
function show(
  state: Row<typeof managerState>,
  status: Row<typeof operationalStatus>,
  report: Report | undefined,
): void {
  state.update(report ?? { ...blank, ReportStatus: 'NotReceived' });
  const State = report && (operationalStates[report.FMState] ?? 'StandbyOffline');
  status.set('State', State ?? 'UnavailableOffline');
}

const switchesOf = new GroupKind<{ report?: Report | undefined }>();

export const fabricManager = feature({
  types: ['NSM_NVSwitch'],
  part: 'FabricManager',
  keys: { ...place, FabricManager: record({ ...place, Description: optional(text) }) },
  build(config, scope) {
    const manager = pathOf(config.FabricManager);
    scope.share(manager, managementService);
    scope.share(manager, item, { Description: config.FabricManager.Description });
    const summary = [
      scope.share(manager, managerState),
      scope.share(manager, operationalStatus),
    ] as const;
    scope.watchGroup(switchesOf, manager, (switches) => {
      show(...summary, sumUp([...switches].flatMap(({ report }) => report ?? [])));
    });

    const path = pathOf(config);
    const own = [
      scope.publish(path, managerState),
      scope.publish(path, operationalStatus),
    ] as const;
    const self: { report?: Report | undefined } = {};
    const changed = scope.join(switchesOf, manager, self);
    const hear = (heard?: Parameters<typeof reportOf>[0]): void => {
      show(...own, (self.report = heard && reportOf(heard)));
      changed();
    };
    hear();
    const reading = scope.poll(getFabricManagerState, {}, 'roundRobin', hear, () => hear());
    scope.onEvent(fabricManagerStateEvent, (heard) => reading.overtake(heard));
  },
});
