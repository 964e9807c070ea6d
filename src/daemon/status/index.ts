import { invalidArgument } from '../../dbus/errors';
import { ping } from '../../nsm/commands/discovery';
import { encodeRequest } from '../../nsm/message';
import { sealedMemfd } from '../../system/memfd';
import type { RunningDaemon } from '../daemon';
import type { Device } from '../devices/device';
import { logLevels } from '../settings';
import { captureOf } from './capture';
import { debugInterface, statusInterface, statusObject } from './interface';
import { statusOf } from './report';

/** Ends when its state is up to date. A device that is seldom polled may have gone unnoticed. */
async function check(device: Device): Promise<void> {
  const send = async (): Promise<void> => {
    // In any other state the device has the line to itself, for its own pings.
    if (device.state !== 'online') return;
    await device.scheduler.call(encodeRequest(ping, {}), false, 'static');
  };
  // The second waits in the queue for the scheduler's verdict on the first.
  await send()
    .catch(send)
    .catch(() => undefined);
}

/** Serves nsmtool's top, doctor, capture and log-level. All is computed on request. */
export function serveStatus(daemon: RunningDaemon, logger: { level: string }): void {
  const { store } = daemon.publisher;
  store
    .add(statusObject.path, statusInterface)
    .onCall('GetStatus', () => JSON.stringify(statusOf(daemon, logger.level)));

  const debug = store.add(statusObject.path, debugInterface);
  debug.onCall('Capture', (_, call) =>
    call.closeAfterReply(sealedMemfd('nsmd-capture', captureOf(daemon))),
  );
  let round: Promise<unknown> | undefined;
  debug.onCall('PingAll', async () => {
    // Callers share a round, so that they cannot crowd out the polls.
    round ??= Promise.all(Array.from(daemon.fleet.devices.values(), check));
    await round;
    round = undefined;
  });
  debug.onCall('SetLogLevel', ([level]) => {
    if (!logLevels.some((known) => known === level)) {
      throw invalidArgument(`the log level must be one of ${logLevels.join(', ')}`);
    }
    logger.level = level;
    daemon.log.info(`the log level is now ${level}`);
  });
}
