import { invalidArgument } from '../../dbus/errors';
import { sealedMemfd } from '../../system/memfd';
import type { RunningDaemon } from '../daemon';
import { logLevels } from '../settings';
import { captureOf } from './capture';
import { debugInterface, statusInterface, statusObject } from './interface';
import { statusOf } from './report';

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
  debug.onCall('SetLogLevel', ([level]) => {
    if (!logLevels.some((known) => known === level)) {
      throw invalidArgument(`the log level must be one of ${logLevels.join(', ')}`);
    }
    logger.level = level;
    daemon.log.info(`the log level is now ${level}`);
  });
}
