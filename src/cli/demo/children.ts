import { spawn, type ChildProcess } from 'node:child_process';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { codeOf } from '../../system/addon';

const keptOutput = 2000;

/** Processes that stand and fall together. */
export class Children {
  /** Rejects when the first of them ends, with what it last said. */
  readonly failure: Promise<never>;
  private readonly running = new Map<ChildProcess, Promise<unknown>>();
  private fail: (error: Error) => void = () => undefined;

  constructor(private readonly env: NodeJS.ProcessEnv) {
    this.failure = new Promise((_, reject) => (this.fail = reject));
    process.once('exit', () => this.kill());
  }

  /** Returns its standard output. */
  start(program: string, args: readonly string[], remedy: string): Readable {
    const child = spawn(program, args, { env: this.env, stdio: ['ignore', 'pipe', 'pipe'] });
    const name = basename(program);
    let said = '';
    child.stderr.on('data', (text) => (said = `${said}${text}`.slice(-keptOutput)));
    child.once('error', (error) => {
      this.fail(codeOf(error) === 'ENOENT' ? new Error(`${name} is missing. ${remedy}`) : error);
    });
    const closed = new Promise<void>((resolve) => {
      child.once('close', (status, signal) => {
        this.fail(new Error(`${name} ended with ${signal ?? `status ${status}`}\n${said}`.trim()));
        resolve();
      });
    });
    this.running.set(child, closed);
    return child.stdout.resume();
  }

  async stop(): Promise<void> {
    this.kill();
    await Promise.all(this.running.values());
  }

  /** None of them has a file or anything else to clean up. */
  private kill(): void {
    for (const child of this.running.keys()) child.kill('SIGKILL');
  }
}
