import { hex } from '../system/text';
import { DecodeError } from '../wire';

/** As in Ethernet. Node has `zlib.crc32` only from 20.15 on. */
export function crc32(data: Uint8Array): number {
  let crc = ~0;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** As in SMBus. */
export function crc8(data: Uint8Array): number {
  let crc = 0;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}

export function checkCrc(stated: number, computed: number): void {
  if (stated === computed) return;
  throw new DecodeError(`the CRC is ${hex(stated)}, but the data has ${hex(computed)}`);
}
