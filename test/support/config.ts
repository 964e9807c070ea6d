import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Writes text and bytes as they are, and anything else as JSON. */
export function writeConfig(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(directory, name), isRaw ? content : JSON.stringify(content));
  }
}

/** A directory of configuration files that lasts as long as the test. */
export function configDirectory(files = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'nsmd-config-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  writeConfig(directory, files);
  return directory;
}

export const board = (Name, Exposes, more = {}) => ({
  Name,
  Type: 'Board',
  Probe: 'TRUE',
  Exposes,
  ...more,
});
