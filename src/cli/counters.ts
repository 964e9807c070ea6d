// nsmProgressCountersReader
import { endianness } from 'node:os';
import { countersInterface, countersRoot } from '../daemon/counters/interface';
import { rowHeadSize } from '../daemon/counters/table';
import type { Bus } from '../dbus/connection';
import type { Variant } from '../dbus/schema';
import { introspectable, properties } from '../dbus/standard';
import { takeContents } from '../system/memfd';
import { printable } from '../system/text';
import { print } from './output';
import type { Subcommand } from './program';
import { withBus } from './bus';
import { askDaemon } from './running-daemon';

const largestTable = 16 * 2 ** 20;
const isLittleEndian = endianness() === 'LE';

/** As `%FT%T%z` gives it, with microseconds. */
function localTime(monotonicMicroseconds: number): string {
  const age = Number(process.hrtime.bigint() / 1000n) - monotonicMicroseconds;
  const microseconds = Math.round((performance.timeOrigin + performance.now()) * 1000 - age);
  const date = new Date(microseconds / 1000);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  const fraction = String(microseconds % 1e6).padStart(6, '0');
  return `${shifted.toISOString().slice(0, 19)}.${fraction}${date.toTimeString().slice(12, 17)}`;
}

/** Oldest first. */
function rowsOf(bytes: Buffer, columns: number, width: 1 | 4): string[] {
  const rowSize = rowHeadSize + columns * width;
  const rows = Array.from({ length: Math.floor(bytes.length / rowSize) }, (_, index) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset + index * rowSize, rowSize);
    const counters = Array.from({ length: columns }, (_, column) => {
      const at = rowHeadSize + column * width;
      return width === 1 ? view.getInt8(at) : view.getUint32(at, isLittleEndian);
    });
    const time = Number(view.getBigUint64(4, isLittleEndian));
    return { key: view.getUint32(0, isLittleEndian), time, counters };
  });
  return rows
    .sort((a, b) => a.time - b.time)
    .map(({ key, time, counters }) => [key, localTime(time), ...counters].join());
}

async function printTable(bus: Bus, path: string): Promise<void> {
  const { name } = countersInterface;
  const getAll = { path, interface: properties.name, member: 'GetAll', signature: 's' };
  const about = (await askDaemon(bus, { ...getAll, body: [name] })) as Record<string, Variant>;
  const description = printable(about.Description?.value as string);
  const headers = (about.CountersHeaders?.value as string[]).map(printable);
  const width = (about.CounterType?.value as string).endsWith('.INT8') ? 1 : 4;
  const descriptor = await askDaemon(bus, { path, interface: name, member: 'GetFd' });
  const rows = rowsOf(takeContents(descriptor as number, largestTable), headers.length, width);
  if (rows.length === 0) {
    print(`No dump data available for ${description} at path ${path}`);
    return;
  }
  const size = `${rows.length} entries, ${headers.length} counters`;
  const title = `====== Dump data (${size}) for path (...${path.slice(countersRoot.length)}) ======`;
  const head = [title, `Description: ${description}`, `DumpIteration,Timestamp,${headers.join()}`];
  print([...head, ...rows, '='.repeat(title.length), ''].join('\n'));
}

async function childrenOf(bus: Bus, path: string): Promise<string[]> {
  const xml = await askDaemon(bus, { path, interface: introspectable.name, member: 'Introspect' });
  return Array.from((xml as string).matchAll(/<node name="(\w+)"/g), ([, name = '']) => name)
    .sort((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1))
    .map((name) => `${path}/${name}`);
}

async function printTables(bus: Bus, name: string): Promise<void> {
  const roots = await childrenOf(bus, countersRoot.replace(/\/\w+$/, ''));
  const kinds = roots.includes(countersRoot) ? await childrenOf(bus, countersRoot) : [];
  const all = await Promise.all(kinds.map((kind) => childrenOf(bus, kind)));
  const isEid = /^(\d+|0x[\da-f]+)$/i.test(name);
  const paths = all
    .flat()
    .filter((path) => (isEid ? path.endsWith(`/${Number(name)}`) : path.includes(name)));
  if (paths.length === 0) {
    throw new Error(name ? `nsmd has no counters for "${name}"` : 'nsmd has seen no device yet');
  }
  for (const path of paths) await printTable(bus, path);
}

export const countersReader: Subcommand = {
  summary: "Prints nsmd's progress counters as CSV",
  define: (program) =>
    program
      .argument('[eid]', 'only this EID, or only the paths that contain this text, such as polling')
      .action((name?: string) => withBus((bus) => printTables(bus, name ?? ''))),
};
