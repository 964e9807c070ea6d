import type { StoredRow } from './row';
import { holdsDescriptor } from './row';
import type { Interface } from './schema';
import { typesOf } from './signature';
import { everywhere, objectManager, signals } from './standard';
import type { Node } from './tree';

// Names and signatures have been validated, so none needs escaping.
const args = (signature: string, attributes = ''): string =>
  typesOf(signature)
    .map((type) => `<arg type="${type.signature}"${attributes}/>`)
    .join('');

const unsignalled =
  '<annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>';

function describe(schema: Interface, row?: StoredRow): string[] {
  const members = [
    ...Array.from(
      schema.methods,
      ([name, { input, output }]) =>
        `<method name="${name}">${args(input, ' direction="in"')}${args(output, ' direction="out"')}</method>`,
    ),
    ...Object.values(signals)
      .filter((signal) => signal.interface === schema.name)
      .map(({ member, signature }) => `<signal name="${member}">${args(signature)}</signal>`),
    ...schema.properties.map((property) => {
      const access = row?.setters?.[property.name] ? 'readwrite' : 'read';
      const start = `<property name="${property.name}" type="${property.type.signature}" access="${access}"`;
      return holdsDescriptor(property) ? `${start}>${unsignalled}</property>` : `${start}/>`;
    }),
  ];
  return [
    ` <interface name="${schema.name}">`,
    ...members.map((line) => `  ${line}`),
    ' </interface>',
  ];
}

export function standardInterfaces(node: Node): Interface[] {
  return node.alsoLists ? [...everywhere, objectManager] : everywhere;
}

export function introspect(node: Node): string {
  return [
    '<node>',
    ...standardInterfaces(node).flatMap((schema) => describe(schema)),
    ...node.rows.flatMap((row) => describe(row.schema, row)),
    ...Array.from(node.children ?? [], ({ path }) => ` <node name="${path.replace(/.*\//, '')}"/>`),
    '</node>\n',
  ].join('\n');
}
