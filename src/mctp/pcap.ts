// Captures: pcap files of MCTP messages, framed as tcpdump frames a Linux MCTP interface.

export interface CapturedMessage {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly direction: 'tx' | 'rx';
  /** The device's. */
  readonly eid: number;
  readonly localEid: number;
  readonly tag: number;
  readonly messageType: number;
  /** Without its type byte. It is shorter than `size` where the rest was left out. */
  readonly body: Buffer;
  readonly size: number;
  /** Rebuilt from what the daemon knows of a device, since it is older than the recorder's ring. */
  readonly recalled?: boolean;
}

export const largestCapture = 64 * 2 ** 20;

const magic = 0xa1b2c3d4;
const linuxCookedLink = 113;
const snapLength = 0x40000;
const sizes = { file: 24, record: 16, frame: 21 };
const cooked = { incoming: 0, outgoing: 4, mctpHardware: 290, mctpProtocol: 0xfa };
/** In place of the link-layer address, which no message has. */
const recalledMark = 'recalled';
/** Start and end of message: a whole message is one packet. */
const wholeMessage = 0xc0;

export function writeCapture(messages: readonly CapturedMessage[]): Buffer {
  const framing = sizes.record + sizes.frame;
  const file = Buffer.alloc(
    messages.reduce((n, { body }) => n + framing + body.length, sizes.file),
  );
  let at = 0;
  const put = (...words: number[]): void => {
    for (const word of words) at = file.writeUInt32LE(word, at);
  };
  put(magic, 0x0004_0002, 0, 0, snapLength, linuxCookedLink);
  for (const {
    time,
    direction,
    eid,
    localEid,
    tag,
    messageType,
    body,
    size,
    recalled,
  } of messages) {
    const isSent = direction === 'tx';
    const microseconds = Math.max(Math.round(time * 1000), 0);
    put(Math.floor(microseconds / 1e6), microseconds % 1e6);
    put(sizes.frame + body.length, sizes.frame + size);
    file.writeUInt16BE(isSent ? cooked.outgoing : cooked.incoming, at);
    file.writeUInt16BE(cooked.mctpHardware, at + 2);
    if (recalled) file.writeUInt16BE(file.write(recalledMark, at + 6), at + 4);
    file.writeUInt16BE(cooked.mctpProtocol, at + 14);
    const [to, from] = isSent ? [eid, localEid] : [localEid, eid];
    file.set([1, to, from, wholeMessage | (tag & 0x0f), messageType], at + 16);
    file.set(body, at + sizes.frame);
    at += sizes.frame + body.length;
  }
  return file;
}

/** Whether `file` starts as some pcap or pcapng does. */
export function looksLikeCapture(file: Buffer): boolean {
  return /^(d4c3b2a1|4d3cb2a1|a1b2|0a0d0d0a)/.test(file.toString('hex', 0, 4));
}

export const readCapture = (file: Buffer): CapturedMessage[] => [...messagesIn(file)];

/** Throws on reaching a fault. Packets that are not whole MCTP messages are passed over. */
export function* messagesIn(file: Buffer): Generator<CapturedMessage> {
  if (!looksLikeCapture(file) || file.length < sizes.file) throw new Error('it is not a pcap file');
  if (file.readUInt32LE(0) !== magic) {
    throw new Error('it is another form of pcap. Convert it with: editcap -F pcap IN OUT');
  }
  const link = file.readUInt32LE(20);
  if (link !== linuxCookedLink) throw new Error(`its link type is ${link}, not ${linuxCookedLink}`);

  for (let at = sizes.file, number = 1; at < file.length; number++) {
    const start = at + sizes.record;
    const end = start > file.length ? start : start + file.readUInt32LE(at + 8);
    if (end > file.length) throw new Error(`it ends in the middle of packet ${number}`);
    const time = file.readUInt32LE(at) * 1000 + file.readUInt32LE(at + 4) / 1000;
    const message = readFrame(file.subarray(start, end), time, file.readUInt32LE(at + 12));
    if (message) yield message;
    at = end;
  }
}

function readFrame(frame: Buffer, time: number, size: number): CapturedMessage | undefined {
  if (frame.length < sizes.frame || frame.readUInt16BE(14) !== cooked.mctpProtocol) return;
  const [to = 0, from = 0, flags = 0, messageType = 0] = frame.subarray(17, sizes.frame);
  if ((flags & wholeMessage) !== wholeMessage) return;
  const isSent = frame.readUInt16BE(0) === cooked.outgoing;
  return {
    time,
    direction: isSent ? 'tx' : 'rx',
    eid: isSent ? to : from,
    localEid: isSent ? from : to,
    tag: flags & 0x0f,
    messageType,
    body: frame.subarray(sizes.frame),
    size: Math.max(size, frame.length) - sizes.frame,
    recalled: frame.toString('latin1', 6, 14) === recalledMark,
  };
}
