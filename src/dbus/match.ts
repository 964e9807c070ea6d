import type { Message } from './message';
import { isWithin } from './values';

/** Which signals to receive. Every key that is given must match. */
export interface Match {
  /** A unique name, or a well-known one, which is followed from owner to owner. */
  readonly sender?: string;
  readonly path?: string;
  /** This path and all below it. */
  readonly pathNamespace?: string;
  readonly interface?: string;
  readonly member?: string;
  readonly arg0?: string;
  /** A first argument that is this dotted name or starts with its elements. */
  readonly arg0namespace?: string;
  /** A first argument that is this path or, if it ends in a slash, lies below it. */
  readonly arg0path?: string;
}

export function matchRule({ pathNamespace, ...others }: Match): string {
  return Object.entries({ type: 'signal', ...others, path_namespace: pathNamespace })
    .flatMap(([key, value]) => (value ? [`${key}='${value.replaceAll("'", "'\\''")}'`] : []))
    .join(',');
}

export const isInNamespace = (name: string, namespace: string): boolean =>
  `${name}.`.startsWith(`${namespace}.`);

/** Compares all but the sender, whose unique name only the connection knows. */
export function matches(match: Match, signal: Message): boolean {
  const { path, pathNamespace, member, arg0, arg0namespace, arg0path } = match;
  if (match.interface && match.interface !== signal.interface) return false;
  if ((member && member !== signal.member) || (path && path !== signal.path)) return false;
  if (pathNamespace && !isWithin(signal.path, pathNamespace)) return false;
  if (!arg0 && !arg0namespace && !arg0path) return true;
  if (!/^[so]/.test(signal.signature)) return false;
  const first = signal.body[0] as string;
  if (arg0path && !(arg0path.endsWith('/') ? first.startsWith(arg0path) : first === arg0path)) {
    return false;
  }
  return (!arg0 || first === arg0) && (!arg0namespace || isInNamespace(first, arg0namespace));
}
