// Libraries load these parts of Node for features that we do not use, at a cost in time and memory.
const unused = {
  commander: ['child_process'],
  pino: ['worker_threads', 'module'],
  'sonic-boom': ['assert'],
  'thread-stream': ['worker_threads', 'assert'],
};

/** An esbuild plugin that gives those libraries an empty module instead. */
export const withoutUnusedModules = {
  name: 'without unused modules',
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:)?\w+$/ }, ({ importer, path }) => {
      const library = /.*node_modules\/([^/]+)/.exec(importer)?.[1];
      const isUnused = unused[library]?.includes(path.replace('node:', ''));
      return isUnused ? { path, namespace: 'unused' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};
