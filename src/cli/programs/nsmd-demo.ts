import { runDemo } from '../demo/demo';
import { parseAndRun } from '../program';

void parseAndRun(
  'nsmd-demo',
  {
    summary: 'Runs nsmd on a private bus with a simulated board, and shows its sensors',
    define: (program) =>
      program
        .option('--once', 'print one table and exit, as happens without a terminal')
        .action(({ once }: { once?: true }) => runDemo(process.stdout.isTTY && !once)),
  },
  process.argv.slice(2),
  // Whatever the demo was waiting for when it ended must not keep it alive.
).then((status) => process.exit(status));
