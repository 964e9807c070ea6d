// Entity Manager's scan, offline: every probe passes, once for each declared board that it finds.
import { isDeepStrictEqual } from 'node:util';
import { boardObject, exposedRecord, propertiesOf, type BoardObject, type Report } from './board';
import { associationsInterface, configurationPrefix, inOrder, withParentChassis } from './fold';
import { isObject, type Json, type JsonObject } from './json';
import { ConfigError } from './keys';
import type { ConfigRecord } from './record';
import { fillObject, parseProbe, type Variables } from './templates';

export interface Config {
  readonly records: readonly ConfigRecord[];
  /** The inventory that Entity Manager itself would publish. */
  readonly boards: readonly BoardObject[];
  /** Each names a file, a place in it and a cause. */
  readonly problems: readonly string[];
}

/** A board as a file has it. */
export interface Declaration {
  readonly file: string;
  readonly board: JsonObject;
}

/** A board with its templates filled. */
interface Instance extends Declaration {
  readonly object: BoardObject;
  readonly report: Report;
}

const mostValues = 500_000;
const mostBoards = 4096;

const listed = (value: Json | undefined): Json[] => (value === undefined ? [] : [value].flat());
const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

function countValues(value: Json): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, inner) => sum + countValues(inner), 1);
}

function variablesOf(found: BoardObject | undefined, index: number): Variables {
  const properties = Object.entries(found?.interfaces ?? {})
    .sort(byKey)
    .flatMap(([, members]) => Object.entries(members).sort(byKey));
  return [['index', BigInt(index + 1)], ...properties.map(([n, p]) => [n, p.value] as const)];
}

function attempt<T>(report: Report, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    report(error.message);
    return undefined;
  }
}

/** The entries of `Exposes` that Entity Manager publishes with this interface. */
function entriesWith(name: string, board: JsonObject): JsonObject[] {
  const entries = listed(board.Exposes).filter(isObject);
  return entries.filter(
    ({ Type }) => typeof Type === 'string' && configurationPrefix + Type === name,
  );
}

/** A probe finds records as well as boards. */
function objectsWith(name: string, { board, object }: Instance): BoardObject[] {
  if (isObject(board[name])) return [object];
  return entriesWith(name, board).map((entry) => ({
    path: `${object.path}/${typeof entry.Name === 'string' ? entry.Name : ''}`,
    interfaces: { [name]: propertiesOf(entry, () => undefined) },
  }));
}

function instantiate(declarations: readonly Declaration[], report: Report): Instance[] {
  const done = new Map<Declaration, Instance[]>();
  const room = { values: mostValues, boards: mostBoards };

  function foundBy({ board }: Declaration, report: Report, depth: number): BoardObject[] {
    const statements = listed(board.Probe).filter((statement) => typeof statement === 'string');
    const found = statements.flatMap((statement) => {
      const probe = attempt(report, () => parseProbe(statement));
      if (!probe) return [];
      const name = probe.interfaceName;
      const objects = declarations
        .filter(({ board }) => isObject(board[name]) || entriesWith(name, board).length > 0)
        .flatMap((other) => instancesOf(other, depth + 1))
        .flatMap((instance) => objectsWith(name, instance))
        .filter(({ interfaces }) => probe.matches(interfaces[name] ?? {}));
      return objects.sort((a, b) => (a.path < b.path ? -1 : 1));
    });
    return [...new Set(statements.includes('MATCH_ONE') ? found.slice(-1) : found)];
  }

  function expand(declaration: Declaration, report: Report, depth: number): Instance[] {
    const found = foundBy(declaration, report, depth);
    const sources = found.length > 0 ? found : [undefined];
    const values = sources.length * countValues(declaration.board);
    if (values > room.values || sources.length > room.boards) {
      throw new ConfigError(`goes beyond ${mostBoards} boards or ${mostValues} values in all`);
    }
    room.values -= values;
    room.boards -= sources.length;
    return sources
      .map((source, index) => fillObject(declaration.board, variablesOf(source, index)))
      .filter((board, index, all) => !isDeepStrictEqual(board, all[index - 1]))
      .map((board) => ({ ...declaration, board, object: boardObject(board, report), report }));
  }

  function instancesOf(declaration: Declaration, depth = 0): Instance[] {
    if (!done.has(declaration) && depth < 32) {
      // Probes that find each other in a ring end here.
      done.set(declaration, []);
      const { file, board } = declaration;
      const here: Report = (what) => report(`${file}: board '${board.Name as string}': ${what}`);
      done.set(declaration, attempt(here, () => expand(declaration, here, depth)) ?? []);
    }
    return done.get(declaration) ?? [];
  }

  return declarations.flatMap((declaration) => instancesOf(declaration));
}

function recordsOf(instances: readonly Instance[]): ConfigRecord[] {
  const records = new Map<string, ConfigRecord>();
  for (const { file, board, object, report } of instances) {
    const associations = object.interfaces[associationsInterface]?.Associations?.value;
    for (const [index, entry] of listed(board.Exposes).entries()) {
      const name = isObject(entry) && typeof entry.Name === 'string' ? ` '${entry.Name}'` : '';
      const here: Report = (what) => report(`Exposes[${index}]${name}: ${what}`);
      const record = attempt(here, () => exposedRecord(entry, object.path, file, here));
      if (!record) continue;
      const identity = `${record.path} ${record.type}`;
      const first = records.get(identity);
      if (first) here(`left out: ${first.origin} has the same board, name and type`);
      else records.set(identity, withParentChassis(record, associations));
    }
  }
  return inOrder(records.values());
}

/** Boards of one name and type share an object, and the first to declare an interface keeps it. */
function boardsOf(instances: readonly Instance[]): BoardObject[] {
  const boards = new Map<string, BoardObject>();
  for (const { path, interfaces } of instances.map(({ object }) => object)) {
    const own = Object.entries(interfaces).filter(([n]) => !n.startsWith(configurationPrefix));
    const earlier = boards.get(path)?.interfaces;
    boards.set(path, { path, interfaces: { ...Object.fromEntries(own), ...earlier } });
  }
  return [...boards.values()];
}

export function assemble(
  declarations: readonly Declaration[],
  report: Report,
): Omit<Config, 'problems'> {
  const instances = instantiate(declarations, report);
  return { records: recordsOf(instances), boards: boardsOf(instances) };
}
