import { writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import loader from './piece-loader.cjs';

/** V8 compiles a function when it is first called, and saves only what it has compiled. */
export function saveBytecode(path) {
  setFlagsFromString('--no-lazy');
  const script = loader.compile(path);
  setFlagsFromString('--lazy');
  writeFileSync(loader.cacheOf(path), script.createCachedData());
}
