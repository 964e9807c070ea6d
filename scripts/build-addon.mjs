// Compiles native/*.cpp against the headers beside the running Node, so nothing is downloaded.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const [compiler, ...compilerArguments] = (process.env.CXX ?? 'c++').split(' ');
const nodeHeaders = join(dirname(process.execPath), '../include/node');
const addonApi = dirname(createRequire(import.meta.url).resolve('node-addon-api/package.json'));
const flags = [
  ...['-std=c++20', '-O2', '-fPIC', '-fvisibility=hidden', '-Wall', '-Wextra'],
  ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-D_FILE_OFFSET_BITS=64'],
  ...['-isystem', nodeHeaders, '-isystem', addonApi],
];

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

async function make(output, inputs, args) {
  if (inputs.every((input) => modified(input) < modified(output))) return;
  mkdirSync(dirname(output), { recursive: true });
  try {
    const run = promisify(execFile);
    const { stderr } = await run(compiler, [...compilerArguments, ...args, '-o', output]);
    process.stderr.write(stderr);
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    throw new Error(`${compiler} is missing. Run: sudo apt-get install g++`, { cause: error });
  }
}

export async function buildAddon() {
  if (!existsSync(join(nodeHeaders, 'node_api.h'))) {
    throw new Error(`no Node headers in ${nodeHeaders}. Run: sudo apt-get install libnode-dev`);
  }
  const names = readdirSync(join(root, 'native'), { recursive: true });
  const headers = names.filter((name) => name.endsWith('.hpp')).map((n) => join(root, 'native', n));
  const sources = names.filter((name) => name.endsWith('.cpp'));
  const objectOf = (name) => join(root, 'build/native', `${name}.o`);

  const waiting = [...sources];
  const compileWaiting = async () => {
    for (let name; (name = waiting.pop());) {
      const source = join(root, 'native', name);
      await make(objectOf(name), [source, ...headers], [...flags, '-c', source]);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, compileWaiting));

  const objects = sources.map(objectOf);
  await make(join(root, 'dist/nsmd.node'), objects, ['-shared', '-s', ...objects]);
}
