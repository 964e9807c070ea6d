import { fstatSync } from 'node:fs';
import pino from 'pino';
import { loadPackage } from '../system/load-package';
import { printable } from '../system/text';
import { LogOutput } from './log-output';
import type { LogLevel } from './settings';

/** The part of pino that the daemon uses. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', (message: string) => void>;

const longestMessage = 4000;
const journalPriorities: Record<string, number> = { debug: 7, info: 6, warn: 4, error: 3 };

/** Turns pino's JSON line into the one that is written. */
type Format = (json: string, level: string, message: string) => string;

const formats = {
  json: (json) => json,
  journal: (_, level, message) => `<${journalPriorities[level] ?? 2}>${message}\n`,
  terminal: (_, level, message) =>
    `${new Date().toTimeString().slice(0, 8)} ${level.toUpperCase().padEnd(5)} ${message}\n`,
} satisfies Record<string, Format>;

function formatOfStderr(): Format {
  const stats = fstatSync(2, { bigint: true });
  // The variable is also inherited by programs whose stderr leads elsewhere.
  if (process.env.JOURNAL_STREAM === `${stats.dev}:${stats.ino}`) return formats.journal;
  if (!stats.isCharacterDevice()) return formats.json;
  const { isatty } = loadPackage('node:tty') as typeof import('node:tty');
  return isatty(2) ? formats.terminal : formats.json;
}

export function createLog(level: LogLevel): pino.Logger {
  const format = formatOfStderr();
  const output = new LogOutput((count) =>
    log.error(`${count} log lines were dropped, because stderr did not take them`),
  );
  const destination = {
    // This asks pino to fill in the next two before each write.
    [pino.symbols.needsMetadataGsym]: true,
    lastLevel: 0,
    lastMsg: '',
    write(json: string) {
      output.write(format(json, log.levels.labels[this.lastLevel] ?? '', this.lastMsg));
    },
  };
  const hooks: pino.LoggerOptions['hooks'] = {
    logMethod([message], method) {
      method.call(this, printable(String(message).slice(0, longestMessage)));
    },
  };
  const log: pino.Logger = pino({ level, base: null, hooks }, destination);
  return log;
}
