import pino from 'pino';

/** The part of pino that the daemon uses. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', (message: string) => void>;

export const logLevels = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export function createLog(level: (typeof logLevels)[number]): pino.Logger {
  return pino({ level, base: null }, process.stderr);
}
