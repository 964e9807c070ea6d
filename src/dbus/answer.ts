import { readFileSync } from 'node:fs';
import type { Call } from './call';
import {
  invalidArgs,
  propertyReadOnly,
  unknownInterface,
  unknownMethod,
  unknownObject,
  unknownProperty,
} from './errors';
import { introspect, standardInterfaces } from './introspection';
import type { StoredRow } from './row';
import type { Property, Variant } from './schema';
import { peer } from './standard';
import type { Node } from './tree';
import type { Writer } from './writer';

/** The rows that an interface name means: all of them if it is empty. */
function rowsNamed(node: Node, name: string): readonly StoredRow[] {
  const rows = node.rows.filter((row) => !name || row.schema.name === name);
  if (name && !rows.length && !standardInterfaces(node).some((schema) => schema.name === name)) {
    throw unknownInterface(`${node.path} has no interface ${name}`);
  }
  return rows;
}

function addressed(call: Call, node: Node): [StoredRow, Property] {
  const [interfaceName, name] = call.message.body as [string, string];
  for (const row of rowsNamed(node, interfaceName)) {
    const property = row.schema.propertyNamed.get(name);
    if (property) return [row, property];
  }
  throw unknownProperty(`${node.path} has no property ${name} in ${interfaceName}`);
}

function replyWithEntries(call: Call, signature: string, write: (writer: Writer) => void): void {
  call.reply(signature, (writer) => {
    const list = writer.beginArray();
    write(writer);
    writer.endArray(list);
  });
}

const standardMethods: Record<string, (call: Call, node: Node) => void> = {
  Ping: (call) => call.resolve('', undefined),
  GetMachineId: (call) => call.resolve('s', readFileSync('/etc/machine-id', 'utf8').trim()),
  Introspect: (call, node) => call.resolve('s', introspect(node)),
  GetManagedObjects(call, node) {
    replyWithEntries(call, 'a{oa{sa{sv}}}', (writer) => node.writeDescendants(writer));
  },
  GetAll(call, node) {
    const name = call.message.body[0] as string;
    const rows = rowsNamed(node, name);
    replyWithEntries(call, 'a{sv}', (writer) =>
      rows.forEach((row) => row.writeProperties(writer, name !== '')),
    );
  },
  Get(call, node) {
    const [row, { type, index }] = addressed(call, node);
    call.resolve('v', { signature: type.signature, value: row.values[index] });
  },
  Set(call, node) {
    const [row, { name, type }] = addressed(call, node);
    const { signature, value } = call.message.body[2] as Variant;
    const setter = row.setters?.[name];
    if (!setter) throw propertyReadOnly(`${name} of ${node.path} is read-only`);
    if (signature !== type.signature) {
      throw invalidArgs(`${name} has the type ${type.signature}, not ${signature}`);
    }
    call.resolve('', setter(value as never, call));
  },
};

/** Answers a call, or throws the error that it gets. Peer answers at every path. */
export function answer(call: Call, nodes: ReadonlyMap<string, Node>): void {
  const { path, interface: interfaceName, member, signature } = call.message;
  const node = nodes.get(interfaceName === peer.name ? '/' : path);
  if (!node) throw unknownObject(`There is no object ${path}`);
  const row = rowsNamed(node, interfaceName).find(({ schema }) => schema.methods.has(member));
  const schema =
    row?.schema ??
    standardInterfaces(node).find(
      ({ name, methods }) => methods.has(member) && (!interfaceName || name === interfaceName),
    );
  const method = schema?.methods.get(member);
  if (!method) throw unknownMethod(`${path} has no method ${member} in ${interfaceName}`);
  if (signature !== method.input) {
    throw invalidArgs(`${member} takes the arguments (${method.input}), not (${signature})`);
  }
  if (!row) return standardMethods[member]?.(call, node);
  const handler = row.methods?.[member];
  if (!handler) throw unknownMethod(`${path} does not implement ${member}`);
  call.resolve(method.output, handler(call.message.body as never, call));
}
