import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// What each folder of src/ may import. `cli` and `library` may import anything.
const mayImport = {
  system: [],
  wire: [],
  mctp: ['system', 'wire'],
  nsm: ['system', 'wire', 'mctp'],
  pldm: ['system', 'wire', 'mctp'],
  dbus: ['system'],
  daemon: ['system', 'wire', 'mctp', 'nsm', 'dbus'],
  features: ['system', 'wire', 'nsm', 'dbus', 'daemon'],
  sim: ['system', 'wire', 'mctp', 'nsm', 'pldm', 'dbus'],
};
const layers = [...Object.keys(mayImport), 'cli', 'library'];

const importDirections = Object.entries(mayImport).map(([layer, allowed]) => {
  const forbidden = layers.filter((other) => other !== layer && !allowed.includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`,
    message: `${layer} may import only: ${allowed.join(', ') || 'its own files'}.`,
  };
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

export default defineConfig(
  { ignores: ['bin', 'build', 'dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { __dirname: false, process: false } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: { console: false, process: false } } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importDirections,
);
