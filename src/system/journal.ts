import { codeOf } from './addon';
import { sendDatagram } from './unix-socket';

const socket = process.env.NSMD_JOURNAL_SOCKET ?? '/run/systemd/journal/socket';

function field([name, text]: [string, string]): Buffer {
  if (!text.includes('\n')) return Buffer.from(`${name}=${text}\n`);
  const length = Buffer.alloc(8);
  length.writeUInt32LE(Buffer.byteLength(text));
  return Buffer.concat([Buffer.from(`${name}\n`), length, Buffer.from(`${text}\n`)]);
}

/** Writes an entry with fields of its own, without waiting. `busy` is worth another try. */
export function writeJournal(fields: Readonly<Record<string, string>>): 'sent' | 'busy' | 'absent' {
  try {
    return sendDatagram(socket, Buffer.concat(Object.entries(fields).map(field))) ? 'sent' : 'busy';
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ECONNREFUSED') return 'absent';
    throw error;
  }
}
