import { readFileSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { listConfigFiles, readConfigFiles } from '../../../daemon/config/files';
import { features } from '../../../features';
import { messageOf, printable } from '../../../system/text';
import { exitStatus, UsageError } from '../../errors';
import { matchName } from '../../names';
import { print, printJson } from '../../output';
import { jsonSchema, type Schema } from './json-schema';
import { differences, tree } from './outline';
import { recordTypes } from './types';
import { validate } from './validate';

const types = recordTypes(features);

function show(names: string[]): void {
  const advice = 'See nsmtool schema show';
  const wanted = names.map((name) => matchName('type', name, [...types.keys()], advice));
  const chosen = [...types].filter(([type]) => names.length === 0 || wanted.includes(type));
  print(tree(jsonSchema(new Map(chosen))));
}

function readSchema(file: string): Schema {
  try {
    const schema = JSON.parse(readFileSync(file, 'utf8')) as Schema | null;
    if (!schema?.$defs) throw new Error('it has no $defs');
    // Reading it through once finds any part that has the wrong form.
    tree(schema);
    return schema;
  } catch (error) {
    throw new UsageError(`cannot read ${file} as a schema: ${messageOf(error)}`);
  }
}

function diff(before: string, after: string | undefined): void {
  const lines = differences(readSchema(before), after ? readSchema(after) : jsonSchema(types));
  for (const line of lines) print(printable(line));
  if (lines.length > 0) process.exitCode = exitStatus.failure;
}

function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const files = listConfigFiles(path);
  if (files.length === 0) throw new Error(`${path} holds no .json file`);
  return files;
}

function check(paths: string[]): void {
  const config = readConfigFiles(paths.flatMap(filesAt));
  const { errors, warnings } = validate(config, features);
  for (const warning of warnings) print(`warning: ${warning}`);
  for (const error of errors) print(`error: ${error}`);
  print(
    `records: ${config.records.length}, errors: ${errors.length}, warnings: ${warnings.length}`,
  );
  if (errors.length > 0) process.exitCode = exitStatus.failure;
}

export function define(schema: Command): void {
  schema
    .command('show [types...]')
    .description('print the record types and their keys')
    .action(show);
  schema
    .command('json')
    .description('print the JSON Schema of a configuration file')
    .action(() => printJson(jsonSchema(types)));
  schema
    .command('diff <old> [new]')
    .description("compare two outputs of `schema json`, or one with this version's")
    .action(diff);
  schema
    .command('validate <paths...>')
    .description('check files and directories as one configuration')
    .action(check);
}
