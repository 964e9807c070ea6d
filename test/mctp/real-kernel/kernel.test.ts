// Boots a user-mode Linux with MCTP on this machine's files, and runs guest.ts in it.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';

const kernel = process.env.NSMD_UML_KERNEL;
const root = resolve(__dirname, '../../..');
const dist = join(root, 'dist');

const initScript = (guest) => `#!/bin/sh
export PATH=${root}/bin:${dirname(process.execPath)}:/usr/bin:/bin
mount -t proc proc /proc
mkdir -p /dev/pts
mount -t devpts devpts /dev/pts
mount -t tmpfs tmpfs /run
TMPDIR=/run node ${guest} 2>&1
echo o >/proc/sysrq-trigger
sleep 5
`;

async function boot() {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-uml-'));
  const [guest, init] = [join(folder, 'guest.js'), join(folder, 'init')];
  try {
    await build({
      entryPoints: [join(__dirname, 'guest.ts')],
      outfile: guest,
      bundle: true,
      platform: 'node',
      define: { __dirname: JSON.stringify(dist), __filename: JSON.stringify(join(dist, 'guest')) },
    });
    writeFileSync(init, initScript(guest), { mode: 0o755 });
    const options = 'mem=768M rootfstype=hostfs ro con=null con0=null,fd:1 quiet'.split(' ');
    const args = [...options, `init=${init}`, `uml_dir=${folder}`];
    return (await promisify(execFile)(kernel, args, { timeout: 280_000 })).stdout;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.skipIf(!kernel)('on the real kernel that NSMD_UML_KERNEL names', () => {
  let seen;
  beforeAll(async () => {
    const output = await boot();
    const lines = [...output.matchAll(/^SEEN (.*)/gm)];
    seen = Object.assign({}, ...lines.map(([, json]) => JSON.parse(json)));
    if (!seen.dropped) throw new Error(`the guest did not finish:\n${output}`);
  }, 300_000);

  test("mctp-client reaches our serial binding through the kernel's mctp-serial", () => {
    expect(seen.endpointId).toBe('00 02 00 1E 00 00');
    expect(seen.listed).toMatchObject([{ eid: 30, messageTypes: [0, 0x7e], transport: 'kernel' }]);
  });

  test('a long message of bytes that need escapes crosses both ways', () => {
    expect(seen.echoed).toBe(true);
    expect(seen.dropped).toEqual({});
  });

  test('an EID with no route is explained', () => {
    expect(seen.noRoute).toContain('cannot send to EID 99: the kernel has no route to it');
  });

  test('F9: 40 ignored requests leave tags for us and for others', () => {
    expect(seen.ignored).toEqual(['TimeoutError']);
    expect(seen.afterIgnored).toEqual(['answered', '00 02 00 1E 00 00']);
  });

  test('a tool gets events by itself, and from a daemon that starts later', () => {
    expect(seen.events).toEqual(['tool 1', 'daemon 2', 'tool 2', 'tool 3']);
  });

  test('nsmd polls a GPU, and nsmtool gets a long-running result meanwhile', () => {
    expect(seen.reading).toBe('d 42.5');
    expect(seen.longRunning).toMatch(/^nsmtool: Rx: 10 de .. 89 03 47 00/);
  });
});
