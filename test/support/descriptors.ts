// A client that passes descriptors, which dbus-next cannot: Python's binding of libdbus.
import { execFile } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

async function python({ bus }, name, ...args) {
  const command = [join(__dirname, 'descriptors.py'), name, JSON.stringify(args)];
  const { stdout } = await promisify(execFile)('/usr/bin/python3', command, { env: bus.env });
  return JSON.parse(stdout);
}

/** What a descriptor property holds, read from its offset on. */
export const download = async (daemon, path, name, property) =>
  Buffer.from(await python(daemon, 'download', path, name, property), 'hex');

/** Calls `SendRequest` with a file of hex `data`: a memfd, or `append`, `read-only`, `pipe`, `endless`. */
export const sendRaw = (daemon, target, data = '', kind = 'memfd') =>
  python(daemon, 'send_raw', target, data, kind);

/** What the daemon's descriptors refer to. */
export const openFiles = ({ pid }) =>
  readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    } catch {
      return [];
    }
  });
