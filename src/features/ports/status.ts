import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { dbusInterface } from '../../dbus/schema';
import { DeviceError } from '../../nsm/codes';
import { getPortCharacteristics, getPortStatus } from '../../nsm/commands/ports';
import { portInfo, portState } from './interfaces';

const linkMetrics = dbusInterface('~Metrics.PortMetricsOem3', {
  RXNoProtocolBytes: 't',
  TXNoProtocolBytes: 't',
  RXWidth: 'q',
  TXWidth: 'q',
  RuntimeError: 'q',
  TrainingError: 'q',
});

type Names = Partial<Record<string, string>>;

const linkStates: Names = { disabled: 'Disabled', enabled: 'Enabled' };
const linkStatuses: Names = {
  down: 'LinkDown',
  sleep: 'LinkDown',
  downLocked: 'LinkDown',
  up: 'LinkUp',
  reserved: 'LinkUp',
  polling: 'LinkUp',
  training: 'Training',
  trainingFailed: 'Training',
};

const unknown = { LinkState: 'Unknown', LinkStatus: 'Starting' };

/** The state, speed and width of a GPU's port. */
export function publishStatus(scope: DeviceScope, path: string, port: number, pace: Pace): void {
  const state = scope.publish(path, portState, unknown);
  const info = scope.publish(path, portInfo);
  const metrics = scope.publish(path, linkMetrics);

  // A port that a fault has locked down refuses to give its characteristics, and says why.
  let lockedDown = false;
  let refusedWithReason = false;
  const showFault = (): void =>
    metrics.set('RuntimeError', Number(lockedDown && refusedWithReason));

  scope.poll(
    getPortStatus,
    { port },
    pace,
    (response) => {
      state.set('LinkState', linkStates[response.status] ?? 'Unknown');
      state.set('LinkStatus', linkStatuses[response.state] ?? 'NoLink');
      if (response.state === 'trainingFailed') metrics.set('TrainingError', 1);
      lockedDown = response.state === 'downLocked';
      showFault();
    },
    () => state.update(unknown),
  );

  const showLink = (speed: number, rate: number, width: number): void => {
    info.set('CurrentSpeed', speed);
    metrics.update({ RXNoProtocolBytes: rate, TXNoProtocolBytes: rate });
    metrics.update({ RXWidth: width, TXWidth: width });
    showFault();
  };
  scope.poll(
    getPortCharacteristics,
    { port },
    pace,
    ({ lineRateMbps, dataRateKbps, lanes }) => {
      const speed = Math.trunc(lineRateMbps / 1000);
      refusedWithReason = false;
      info.set('MaxSpeed', speed);
      showLink(speed, dataRateKbps, lanes.width);
    },
    (error) => {
      refusedWithReason = error instanceof DeviceError && error.reasonCode !== 0;
      showLink(0, 0, 0);
    },
  );
}
