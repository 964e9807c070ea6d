import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { configDirectory } from '../support/config';
import { startProgram } from '../support/daemon';

const demo = resolve(__dirname, '../../bin/nsmd-demo');
const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/** A folder that is the demo's only place for files, and whose name marks its processes. */
function sandbox() {
  const folder = configDirectory();
  const processes = () =>
    readdirSync('/proc').filter((pid) => {
      try {
        return /^\d+$/.test(pid) && read(`/proc/${pid}/environ`).includes(`TMPDIR=${folder}\0`);
      } catch {
        return false;
      }
    });
  const env = { ...process.env, TMPDIR: folder, HOME: folder, XDG_RUNTIME_DIR: '' };
  return { folder, env, processes, leftovers: () => [...processes(), ...readdirSync(folder)] };
}

/** Runs the demo on a pseudo-terminal, until its table is on the screen. */
async function onTerminal(env) {
  const terminal = spawn('script', ['-qec', `exec ${demo}`, '/dev/null'], { env });
  onTestFinished(() => void terminal.kill('SIGKILL'));
  let screen = '';
  terminal.stdout.on('data', (text) => (screen += text));
  const powers = () => new Set(screen.match(/Total_GPU_Power +\d+\.\d W/g));
  await expect.poll(() => powers().size, { timeout: 50_000 }).toBeGreaterThan(1);
  return { terminal, screen: () => screen };
}

describe('nsmd-demo', () => {
  it('prints one table without a terminal, and leaves nothing', async () => {
    const { env, leftovers } = sandbox();
    const { exited, output, lines } = startProgram('nsmd-demo', [], env);
    expect({ status: await exited, lines }).toEqual({ status: 0, lines: [] });
    const units = output.join('\n').match(/(?<=\d )(°C|W|J|V|Pa)\b/g);
    expect(units).toHaveLength(33);
    expect(new Set(units).size).toBe(5);
    expect(Math.max(...output.map((line) => line.length))).toBeLessThan(80);
    expect(leftovers()).toEqual([]);
  });

  it('shows moving values on a terminal, until Ctrl-C gives the screen back', async () => {
    const { env, leftovers } = sandbox();
    const { terminal, screen } = await onTerminal(env);
    terminal.stdin.write('\x03');
    await expect.poll(leftovers).toEqual([]);
    await expect.poll(screen).toSatisfy((text) => text.endsWith('\x1b[?1049l'));
  });

  it('leaves nothing when its terminal closes', async () => {
    const { env, leftovers } = sandbox();
    (await onTerminal(env)).terminal.kill('SIGKILL');
    await expect.poll(leftovers).toEqual([]);
  });

  it('leaves nothing after SIGTERM', async () => {
    const { env, processes, leftovers } = sandbox();
    const { stop } = startProgram('nsmd-demo', [], env);
    await expect.poll(() => processes().length).toBeGreaterThan(1);
    expect(await stop('SIGTERM')).toBe(0);
    expect(leftovers()).toEqual([]);
  });

  it('names the package that is missing', () => {
    const PATH = configDirectory();
    symlinkSync(process.execPath, join(PATH, 'node'));
    expect(spawnSync(demo, { env: { PATH }, encoding: 'utf8' })).toMatchObject({
      status: 1,
      stderr: 'nsmd-demo: dbus-daemon is missing. Run: sudo apt-get install dbus-daemon\n',
    });
  });
});
