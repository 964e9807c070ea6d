// The types of dist/nsmd.node, and its loader. Close a descriptor with `fs.closeSync`.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const pollEvents = { readable: 1, writable: 2, priority: 8 } as const;

/** `futureWrite` leaves existing writable mappings alone; `seal` forbids further seals. */
export const seals = { seal: 1, shrink: 2, grow: 4, write: 8, futureWrite: 16 } as const;

/** Keeps the process alive while it waits for events. Close it before its descriptor. */
export interface Watcher {
  /** Replaces the set of `pollEvents` to wait for. An error or a hang-up counts as all of them. */
  watch(events: number): void;
  close(): void;
}

/** A one-shot timer that is never freed. It keeps the process alive while it runs. */
export interface Alarm {
  start(milliseconds: number): void;
  stop(): void;
}

export interface PacketReader {
  /** Reads now, and returns what the callback would have been given. */
  read(): number;
  /** See native/js/chains.hpp. It ends after `time` ms, and no packet waits longer than that. */
  chain(head: Uint8Array, bodies: readonly Uint8Array[], success: Uint8Array, time: number): void;
  close(): void;
}

/**
 * No call blocks: one that would returns undefined. One that fails throws an error whose `code`
 * names the errno. Descriptors are non-blocking and close on exec.
 */
export interface Addon {
  socket(family: number, type: number): number;
  /** `address` is a whole sockaddr of exactly the length to pass. */
  bind(fd: number, address: Uint8Array): void;
  connect(fd: number, address: Uint8Array): void;
  listen(fd: number): void;
  accept(fd: number): number | undefined;
  /** Returns how many bytes went. The descriptors go with the first, and stay the caller's. */
  send(fd: number, data: Uint8Array, descriptors?: readonly number[]): number | undefined;
  /** Returns how many bytes came, 0 at the end. Appends to `descriptors`; the caller closes them. */
  receive(fd: number, into: Uint8Array, descriptors?: number[]): number | undefined;
  sendPacket(fd: number, data: Uint8Array, length: number, to?: Uint8Array): number | undefined;
  ioctl(fd: number, request: number, argument: Uint8Array): number;
  duplicate(fd: number): number;
  createMemfd(name: string): number;
  /** Adds a sum of `seals` to a memfd. */
  seal(fd: number, seals: number): void;
  /** Gives malloc's free pages back to the kernel. */
  trimHeap(): void;
  Watcher: new (fd: number, onReady: (events: number) => void) => Watcher;
  Alarm: new (ring: () => void) => Alarm;
  /**
   * The callback gets the number of packets, or a negative errno. They lie in `storage` back to
   * back, each after its sender's address. `entries` has three numbers for each: its length (0 if
   * over `longest`), its age in µs, and 1 if it continued a chain. Both need room for 8 packets.
   */
  PacketReader: new (
    fd: number,
    onBatch: (count: number) => void,
    storage: Uint8Array,
    entries: Int32Array,
    addressSize: number,
    longest: number,
  ) => PacketReader;
}

/** RTLD_LAZY and RTLD_NODELETE: libuv still calls into the addon after a worker thread has ended. */
const lazyAndForGood = 0x1001;

let loaded: Addon | undefined;

export function addon(): Addon {
  return (loaded ??= load());
}

function load(): Addon {
  // Beside a bundle, or in dist/ when this file runs from source.
  const places = [join(__dirname, 'nsmd.node'), join(__dirname, '../../dist/nsmd.node')];
  const path = places.find((place) => existsSync(place));
  const remedy = 'Run: npm run build (or, outside a checkout, npm rebuild node-nsmd)';
  if (!path) throw new Error(`the addon nsmd.node is missing. ${remedy}`);
  const module = { exports: {} as Addon };
  process.dlopen(module, path, lazyAndForGood);
  return module.exports;
}

/** The errno name of an error from the addon or from Node, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
