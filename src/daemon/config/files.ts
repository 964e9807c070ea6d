// Entity Manager's JSON files, read without Entity Manager.
import { readdirSync, readFileSync, realpathSync, statSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { getSystemErrorMap, isDeepStrictEqual } from 'node:util';
import { systemClock, type Clock } from '../../system/clock';
import { messageOf, printable } from '../../system/text';
import { assemble, type Config, type Declaration } from './assemble';
import { isObject, parseJson } from './json';
import { ConfigError } from './keys';

export type { Config } from './assemble';
export type { BoardObject } from './board';

const MiB = 1024 * 1024;
const largestFile = 4 * MiB;
const largestTotal = 16 * MiB;
const mostProblems = 100;
/** Long enough for an editor to finish saving. */
const settleTime = 200;
const longestWait = 2000;

/** Each file's bytes, or why it cannot be read. */
type Contents = ReadonlyMap<string, Buffer | string>;

const isConfigName = (name: string): boolean => /^[^.].*\.json$/i.test(name);

function causeOf(error: unknown): string {
  const { errno = 0 } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}

/** @throws ConfigError */
export function listConfigFiles(directory: string): string[] {
  try {
    const names = readdirSync(directory).filter(isConfigName).sort();
    return names.map((name) => join(directory, name));
  } catch (error) {
    throw new ConfigError(`cannot read the directory ${printable(directory)}: ${causeOf(error)}`);
  }
}

function readContents(files: readonly string[]): Contents {
  let room = largestTotal;
  const read = (file: string): Buffer | string => {
    try {
      const status = statSync(file);
      if (!status.isFile()) return 'not a regular file';
      if (status.size > largestFile) return `larger than ${largestFile / MiB} MiB`;
      if (status.size > room) return `the files exceed ${largestTotal / MiB} MiB in all`;
      room -= status.size;
      return readFileSync(file);
    } catch (error) {
      return causeOf(error);
    }
  };
  return new Map(files.map((file) => [file, read(file)]));
}

/** @throws ConfigError whose message can follow `file:` */
function declarationsIn(file: string, content: Buffer | string): Declaration[] {
  if (typeof content === 'string') throw new ConfigError(` ${content}`);
  return [parseJson(content)].flat().map((board, index) => {
    const fault = (cause: string): Error => new ConfigError(` board ${index + 1}: ${cause}`);
    if (!isObject(board)) throw fault('must be an object with a Name and Exposes');
    if (typeof board.Name !== 'string' || !board.Name) throw fault('Name is missing, or not text');
    if (!Array.isArray(board.Exposes ?? [])) throw fault('Exposes must be a list');
    return { file, board };
  });
}

/** `lastGood` stands in for a file that has turned bad, and is brought up to date. */
function load(contents: Contents, lastGood = new Map<string, Buffer | string>()): Config {
  const problems = new Set<string>();
  const report = (problem: string): void => {
    if (problems.size < mostProblems) problems.add(printable(problem.slice(0, 1000)));
    else problems.add(`more than ${mostProblems} problems; the rest are not listed`);
  };
  for (const file of lastGood.keys()) if (!contents.has(file)) lastGood.delete(file);
  const declarations = [...contents].flatMap(([file, content]) => {
    try {
      const declared = declarationsIn(file, content);
      lastGood.set(file, content);
      return declared;
    } catch (error) {
      const earlier = lastGood.get(file);
      report(`${file}:${messageOf(error)}${earlier ? '; its last good version stays in use' : ''}`);
      return earlier ? declarationsIn(file, earlier) : [];
    }
  });
  return { ...assemble(declarations, report), problems: [...problems] };
}

export function readConfigFiles(files: readonly string[]): Config {
  return load(readContents(files));
}

/** @throws ConfigError if the directory cannot be listed */
export function readConfigDirectory(directory: string): Config {
  return readConfigFiles(listConfigFiles(directory));
}

/** Watches the files, what they link to, and the directory's own name, which may be replaced. */
function watchAll(directory: string, changed: () => void, watchers: FSWatcher[]): void {
  const add = (folder: string, matters: (name: string) => boolean): void => {
    const watcher = watch(folder, (_, name) => {
      if (name === null || name === basename(folder) || matters(name)) changed();
    });
    watchers.push(watcher.on('error', changed));
  };
  const real = realpathSync(directory);
  add(real, isConfigName);
  add(dirname(resolve(directory)), (name) => name === basename(resolve(directory)));
  for (const file of listConfigFiles(real)) {
    const target = realpathSync(file);
    if (target !== file) add(dirname(target), (name) => name === basename(target));
  }
}

/**
 * Calls the listener at once, and after each change. Returns a function that ends the watch.
 * @throws ConfigError if the directory cannot be listed at first
 */
export function watchConfigDirectory(
  directory: string,
  listener: (config: Config) => void,
  clock: Clock = systemClock,
): () => void {
  const lastGood = new Map<string, Buffer | string>();
  const watchers: FSWatcher[] = [];
  const timer = clock.timer(refresh);
  let files = listConfigFiles(directory);
  let contents: Contents | undefined;
  let latestRefresh = Infinity;

  function changed(): void {
    latestRefresh = Math.min(latestRefresh, clock.now() + longestWait);
    timer.at(Math.min(clock.now() + settleTime, latestRefresh));
  }

  function close(): void {
    timer.cancel();
    for (const watcher of watchers.splice(0)) watcher.close();
  }

  function refresh(): void {
    close();
    latestRefresh = Infinity;
    try {
      watchAll(directory, changed, watchers);
    } catch {
      // The directory or a link's target is away, or inotify is used up: look again unasked.
      timer.after(longestWait);
    }
    try {
      files = listConfigFiles(directory);
    } catch {
      // Each known file is reported as unreadable below, and keeps its records.
    }
    const before = contents;
    contents = readContents(files);
    if (!isDeepStrictEqual(contents, before)) listener(load(contents, lastGood));
  }

  refresh();
  return close;
}
