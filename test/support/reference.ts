import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** The recordings of NVIDIA's programs. They are not part of the project, and are read in place. */
export const referencePath = (...parts) =>
  resolve(process.env.NSMD_REFERENCE ?? resolve(__dirname, '../../../shared/reference'), ...parts);

/** For `describe.skipIf(!hasReference)`. */
export const hasReference = existsSync(referencePath());

export const referenceJson = (file) => JSON.parse(readFileSync(referencePath(file), 'utf8'));

/** The records of a JSON Lines file; none where the reference is absent. */
export const referenceLines = (file) =>
  hasReference
    ? readFileSync(referencePath(file), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
