// What Entity Manager would publish for one board whose templates are filled.
import { associationsInterface, configurationPrefix, foldRecords, isRecordInterface } from './fold';
import { isObject, type Json, type JsonObject } from './json';
import { ConfigError, objectName, objectPath, text } from './keys';
import type { ConfigRecord } from './record';

/** The value of a `t` or an `x` is a bigint. */
export interface BoardProperty {
  readonly signature: string;
  readonly value: Json;
}

export type BoardInterface = Readonly<Record<string, BoardProperty>>;

export interface BoardObject {
  readonly path: string;
  readonly interfaces: Readonly<Record<string, BoardInterface>>;
}

export type Report = (problem: string) => void;

const inventory = '/xyz/openbmc_project/inventory/system';
export /** Entity Manager lets clients write these, and so publishes their numbers as doubles. */
const settable = /^xyz\.openbmc_project\.(Inventory\.Decorator\.Asset(Tag)?|Common\.UUID)$/;

const isMemberName = (name: string): boolean => /^[A-Za-z_]\w{0,254}$/.test(name);
const isInterfaceName = (name: string): boolean =>
  name.length < 256 &&
  /^(?!org\.freedesktop\.DBus).*\./.test(name) &&
  name.split('.').every(isMemberName);
const isNested = (value: Json): boolean =>
  isObject(value) || (Array.isArray(value) && value.length > 0 && value.every(isObject));

function signatureOf(value: Json): string | undefined {
  if (typeof value === 'string') return 's';
  if (typeof value === 'boolean') return 'b';
  if (typeof value === 'number') return 'd';
  if (typeof value === 'bigint') return value < 0 ? 'x' : 't';
  if (!Array.isArray(value)) return undefined;
  const [kind, ...others] = new Set(value.map(signatureOf));
  return kind?.length === 1 && others.length === 0 ? `a${kind}` : undefined;
}

/** The keys that fit in a D-Bus property. An empty list has no type, and counts as left out. */
export function propertiesOf(object: JsonObject, report: Report): Record<string, BoardProperty> {
  const properties: Record<string, BoardProperty> = {};
  for (const [key, value] of Object.entries(object)) {
    if (isNested(value) || (Array.isArray(value) && value.length === 0)) continue;
    const signature = signatureOf(value);
    if (!isMemberName(key)) report(`'${key}' is left out: a key has only letters, digits and _`);
    else if (signature) properties[key] = { signature, value };
    else report(`${key} is left out: it must be text, a number, a flag or a list of one of these`);
  }
  return properties;
}

function asDouble({ signature, value }: BoardProperty): BoardProperty {
  if (!/[tx]/.test(signature)) return { signature, value };
  if (Array.isArray(value)) return { signature: 'ad', value: value.map(Number) };
  return { signature: 'd', value: Number(value) };
}

function associationsOf(board: JsonObject, report: Report): Json[] {
  const declared = isObject(board[associationsInterface])
    ? board[associationsInterface].Associations
    : [];
  const parent = board.Parent_Chassis;
  const all = [
    ...(parent === undefined ? [] : [['parent_chassis', 'all_chassis', parent]]),
    ...(Array.isArray(declared) ? declared : []),
  ];
  return all.filter((entry) => {
    const fits = Array.isArray(entry) && entry.length === 3 && signatureOf(entry) === 'as';
    if (!fits) report('an association is left out: it must be [forward, backward, path]');
    return fits;
  });
}

/** @throws ConfigError */
export function boardObject(board: JsonObject, report: Report): BoardObject {
  const type = typeof board.Type === 'string' ? objectName.parse(board.Type) : 'Chassis';
  const name = board.Custom_Name === true ? text.parse(board.Name) : objectName.parse(board.Name);
  const item = `xyz.openbmc_project.Inventory.Item.${type}`;
  if (!isInterfaceName(item)) throw new ConfigError('must start with a letter', 'Type');

  const own = propertiesOf({ ...board, Exposes: [] }, report);
  delete own.Parent_Chassis;
  const interfaces: Record<string, BoardInterface> = { [item]: own };
  for (const [key, value] of Object.entries(board)) {
    if (!isObject(value) || key === associationsInterface) continue;
    if (!isInterfaceName(key)) {
      report(`'${key}' is left out: it is not a name for a D-Bus interface`);
      continue;
    }
    const properties = Object.entries(propertiesOf(value, (what) => report(`${key}: ${what}`)));
    const typed = properties.map(([n, p]) => [n, settable.test(key) ? asDouble(p) : p] as const);
    interfaces[key] = { ...interfaces[key], ...Object.fromEntries(typed) };
  }
  const value = associationsOf(board, report);
  if (value.length > 0)
    interfaces[associationsInterface] = { Associations: { signature: 'a(sss)', value } };
  return { path: objectPath.parse(`${inventory}/${type.toLowerCase()}/${name}`), interfaces };
}

/**
 * One entry of `Exposes`, if it is for this daemon. It is flattened as Entity Manager does and
 * folded back, so that a file can say no more and no less than the bus.
 * @throws ConfigError
 */
export function exposedRecord(
  entry: Json,
  boardPath: string,
  origin: string,
  report: Report,
): ConfigRecord | undefined {
  if (!isObject(entry)) throw new ConfigError('a record must be an object');
  if (typeof entry.Type !== 'string') throw new ConfigError('is missing, or is not text', 'Type');
  if (/^(nsm|nms)_/i.test(entry.Type) && !entry.Type.startsWith('NSM_')) {
    throw new ConfigError(`must start with NSM_, not ${entry.Type.slice(0, 4)}`, 'Type');
  }
  const base = configurationPrefix + objectName.parse(entry.Type);
  if (!isRecordInterface(base) || entry.Status === 'disabled') return undefined;
  if (!entry.Name && entry.Name !== 0n) throw new ConfigError('is missing', 'Name');

  const flat = (object: JsonObject, prefix: string): object => {
    const properties = Object.entries(propertiesOf(object, (what) => report(prefix + what)));
    return Object.fromEntries(properties.map(([key, { value }]) => [key, value]));
  };
  const interfaces = new Map([[base, flat(entry, '')]]);
  for (const [key, value] of Object.entries(entry).filter(([, value]) => isNested(value))) {
    for (const [index, part] of ([value].flat() as JsonObject[]).entries()) {
      const name = Array.isArray(value) ? `${key}${index}` : key;
      interfaces.set(`${base}.${name}`, flat(part, `${name}: `));
      const deeper = Object.entries(part).find(([, inner]) => isNested(inner));
      if (deeper) report(`${name}: ${deeper[0]} is left out: a sub-record cannot hold another`);
    }
  }
  return foldRecords(`${boardPath}/${objectName.parse(entry.Name)}`, origin, interfaces)[0];
}
