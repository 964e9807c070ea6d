import { hex } from '../system/text';
import type { Codes } from '../wire';

/** A well-formed response, in any protocol, whose completion code is not success. */
export abstract class Refusal extends Error {}

export function nameOf(codes: Codes, code: number): string | undefined {
  return Object.keys(codes).find((name) => codes[name] === code);
}

/** `0x04 (not ready)` */
export function describeCode(codes: Codes, code: number): string {
  const words = nameOf(codes, code)?.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return `${hex(code)} (${words ?? 'unknown'})`;
}
