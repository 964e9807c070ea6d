// `npm run bench`. docs/performance.md describes the method.
import { join, resolve } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { hasReference } from '../test/support/reference';
import { idleMemory, measure, soak } from './measure';

function positive(text) {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function boardList(text) {
  const boards = text.split(',');
  const isKnown = (board) => (board === 'gb200' ? hasReference : board >= 4 && board <= 80);
  if (boards.every(isKnown)) return boards;
  throw new InvalidArgumentError(
    'A board is 4 to 80 GPUs, or gb200 where the reference is present.',
  );
}

const options = program
  .name('npm run bench --')
  .option('--boards <list>', 'gb200, or numbers of GPUs', boardList, [
    ...(hasReference ? ['gb200'] : []),
    '8',
    '80',
  ])
  .option('--peer <path>', 'another nsmd, to put through the same runs')
  .option('--seconds <n>', 'how long each run is measured', positive, 30)
  .option('--warm-up <n>', 'seconds between the first values and the measurement', positive, 60)
  .option('--soak <minutes>', 'instead, follow memory while devices come and go', positive)
  .parse()
  .opts();

const nsmd = join(__dirname, '../../bin/nsmd');
const peer = options.peer && resolve(process.env.INIT_CWD ?? '.', options.peer);
const titleOf = (board) => (board === 'gb200' ? 'GB200' : `${board} GPUs`);
const cell = (value) => (typeof value === 'number' ? value.toFixed(value < 10 ? 2 : 1) : value);
const print = (label, ...cells) =>
  console.log(label.padEnd(54) + cells.map((value) => cell(value).padStart(9)).join(''));

async function compare(board) {
  console.error(`${titleOf(board)}: warming up for ${options.warmUp} s, then measuring`);
  const [ours, theirs] = await measure(peer ? [nsmd, peer] : [nsmd], board, options);
  print(titleOf(board), 'nsmd', ...(theirs ? ['peer', 'ratio'] : []));
  for (const [label, value] of Object.entries(ours)) {
    const other = theirs?.[label];
    print(`  ${label}`, value, ...(other === undefined ? [] : [other, value / other]));
  }
  return ours;
}

async function main() {
  if (options.soak) {
    print(`${titleOf(options.boards[0])}, anonymous memory (MiB)`, 'least', 'median', 'most');
    const report = (minute, ...figures) => print(`  minute ${minute}`, ...figures);
    return soak(nsmd, options.boards[0], options.soak, report);
  }
  const results = {};
  for (const board of options.boards) results[board] = await compare(board);
  if (!results[8] || !results[80]) return;
  const idle = await idleMemory(nsmd);
  const growth = (label, base = 0) => (results[80][label] - base) / (results[8][label] - base);
  print('Anonymous memory when idle (MiB)', idle);
  print('80 GPUs against 8: CPU', growth('CPU (ms per s)'));
  print('80 GPUs against 8: anonymous memory above idle', growth('Anonymous memory (MiB)', idle));
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
