import type { DeviceStatus, Status } from '../../../daemon/status/interface';

type Shown = 'eid' | 'transport' | 'name' | 'state' | 'celsius' | 'watts' | 'capWatts';

/** Rates are null until there are two samples. Counts are since the daemon started. */
export interface Row extends Pick<DeviceStatus, Shown> {
  readonly requestsPerSecond: number | null;
  readonly latencyMs: number | null;
  readonly errors: number;
  readonly timeouts: number;
}

const ratio = (amount: number, per: number): number | null =>
  amount >= 0 && per > 0 ? Math.round((amount / per) * 100) / 100 : null;

export function rowsOf(status: Status, earlier: Status | undefined): Row[] {
  const seconds = (status.uptimeMs - (earlier?.uptimeMs ?? NaN)) / 1000;
  return status.devices.map(({ eid, transport, name, state, celsius, watts, capWatts, totals }) => {
    const before = earlier?.devices.find((device) => device.eid === eid)?.totals;
    const growth = (key: keyof typeof totals): number => totals[key] - (before?.[key] ?? NaN);
    return {
      ...{ eid, transport, name, state, celsius, watts, capWatts },
      requestsPerSecond: ratio(growth('requests'), seconds),
      latencyMs: ratio(growth('waited'), growth('timed')),
      errors: totals.errors,
      timeouts: totals.timeouts,
    };
  });
}

/** Five characters at most, however absurd the value. */
function figure(value: number | null, decimals = 0): string {
  if (value === null) return '-';
  const scaled = ['k', 'M', 'G', 'T'].map((unit, n) => (value / 1000 ** (n + 1)).toFixed(0) + unit);
  const forms = [value.toFixed(decimals), value.toFixed(0), ...scaled];
  return forms.find((form) => form.length <= 5) ?? 'huge';
}

function load({ watts, capWatts }: Row): string {
  return watts !== null && capWatts
    ? `${Math.min(Math.round((100 * watts) / capWatts), 999)}%`
    : '-';
}

/** A negative width aligns to the left. All is ASCII, for serial consoles. */
const columns: readonly [title: string, width: number, cell: (row: Row) => string][] = [
  ['EID', 3, (row) => String(row.eid)],
  ['DEVICE', -14, (row) => row.name ?? '?'],
  ['STATE', -12, (row) => row.state],
  ['DEG C', 5, (row) => figure(row.celsius, 1)],
  ['WATTS', 5, (row) => figure(row.watts)],
  ['CAP', 5, (row) => figure(row.capWatts)],
  ['LOAD', 4, load],
  ['REQ/S', 5, (row) => figure(row.requestsPerSecond)],
  ['MS', 5, (row) => figure(row.latencyMs, 1)],
  ['ERRS', 5, (row) => figure(row.errors)],
  ['T/OUT', 5, (row) => figure(row.timeouts)],
];

function line(row: Row | undefined): string {
  const cells = columns.map(([title, width, cell]) => {
    const text = row ? cell(row) : title;
    return width < 0 ? text.slice(0, -width).padEnd(-width) : text.padStart(width);
  });
  return cells.join(' ');
}

function duration(milliseconds: number): string {
  const days = Math.floor(milliseconds / 86_400_000);
  return (days > 0 ? `${days} d ` : '') + new Date(milliseconds).toISOString().slice(11, 19);
}

/** Where not all fit, those that are not online come first, then those with failures. */
function fitted(rows: readonly Row[], room: number): string[] {
  if (rows.length <= room) return rows.map(line);
  const rank = (row: Row): number =>
    row.state === 'online' ? Number(row.errors + row.timeouts > 0) : 2;
  const kept = rows.toSorted((a, b) => rank(b) - rank(a)).slice(0, Math.max(room - 1, 0));
  const more = `... and ${rows.length - kept.length} more, which --once lists`;
  return [...rows.filter((row) => kept.includes(row)).map(line), more];
}

export function linesOf(status: Status, earlier: Status | undefined, height = Infinity): string[] {
  const { devices, vacancies, uptimeMs } = status;
  const online = devices.filter(({ state }) => state === 'online').length;
  const isWell =
    online > 0 &&
    online === devices.length &&
    vacancies.length === 0 &&
    devices.every(({ configured, lapses }) => configured && lapses.every((l) => l.readOnce));
  const summary = [
    `nsmd up ${duration(uptimeMs)}, ${online} of ${devices.length} online`,
    vacancies.length > 0 ? `, ${vacancies.length} not found` : '',
    isWell ? '' : '. See nsmtool doctor',
  ];
  const head = [summary.join(''), '', line(undefined)];
  return [...head, ...fitted(rowsOf(status, earlier), height - head.length)];
}
