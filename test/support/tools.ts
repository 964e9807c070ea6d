// Runs our tools, and outside programs, beside a daemon.
import { spawnSync } from 'node:child_process';
import { startProgram } from './daemon';

export const canRun = (program, ...args) => spawnSync(program, args).status === 0;

/** Runs a program of bin/, or one with an absolute path, to its end. */
export async function runTool(env, name, ...args) {
  const { exited, output, lines } = startProgram(name, args, env);
  return { status: await exited, stdout: output.join('\n'), stderr: lines.join('\n') };
}
