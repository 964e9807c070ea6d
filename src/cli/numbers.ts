import { UsageError } from './errors';

/** Decimal or 0x hex. */
export function parseBigInt(text: string, min: bigint, max: bigint): bigint {
  const [, sign, digits] = /^(-?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  const value = digits === undefined ? undefined : BigInt(digits) * (sign ? -1n : 1n);
  if (value !== undefined && value >= min && value <= max) return value;
  throw new UsageError(`"${text}" is not a whole number from ${min} to ${max}`);
}

/** A parser for a flag's value: `option('--count <n>', '…', integer(1, 100))`. */
export function integer(min: number, max: number): (text: string) => number {
  return (text) => Number(parseBigInt(text, BigInt(min), BigInt(max)));
}

/** Like `integer`, with a fraction allowed. */
export function decimal(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^(-?\d*\.?\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    throw new UsageError(`"${text}" is not a number from ${min} to ${max}`);
  };
}

export const byte = integer(0, 0xff);

/** A parser for a flag that takes several bytes. */
export const appendByte = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  byte(text),
];
