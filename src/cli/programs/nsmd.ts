import { createLog } from '../../daemon/log';
import { messageOf } from '../../system/text';
import { parseFlags } from '../nsmd/flags';
import { runDaemon } from '../nsmd/run';

const flags = parseFlags(process.argv);
const log = createLog(flags.logLevel);

function fail(cause: unknown): never {
  log.fatal(messageOf(cause));
  process.exit(1);
}

// Leaving the bus withdraws every object, so there is nothing to undo first.
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit(0));
runDaemon(flags, log, fail).catch(fail);
