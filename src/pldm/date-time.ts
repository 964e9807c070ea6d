import type { DateTime } from './commands';

export function dateTimeOf(date: Date): DateTime {
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  const [hour, minute, second] = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  return { second, minute, hour, day, month, year };
}

/** `2026-12-31 23:59:00` */
export function formatDateTime({ year, month, day, hour, minute, second }: DateTime): string {
  const two = (...parts: number[]): string[] => parts.map((part) => String(part).padStart(2, '0'));
  return `${year}-${two(month, day).join('-')} ${two(hour, minute, second).join(':')}`;
}

/** In UTC. Undefined for a time that no calendar has, such as 30 February. */
export function dateOf(time: DateTime): Date | undefined {
  const { year, month, day, hour, minute, second } = time;
  const date = new Date(Date.UTC(year, month - 1, day, hour, minute, second));
  return formatDateTime(dateTimeOf(date)) === formatDateTime(time) ? date : undefined;
}
