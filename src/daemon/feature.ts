import type { Keys, Parsed } from './config/keys';
import { DeviceScope } from './device-scope';
import type { Member } from './devices/fleet';
import { selector } from './devices/selector';
import type { Scope } from './scope';

/** Serves configuration records. Several features may serve one type, each with its own keys. */
export interface RecordFeature {
  readonly kind: 'record';
  readonly types: readonly string[];
  readonly keys: Keys;
  /** The sub-record without which the feature is not built. */
  readonly part?: string | undefined;
  build(config: never, scope: Scope): void;
}

export type Feature =
  | RecordFeature
  | { readonly kind: 'device'; build(member: Member, scope: DeviceScope): void }
  | { readonly kind: 'daemon'; build(scope: Scope): void };

interface Declaration<K extends Keys, S> {
  readonly types: readonly string[];
  readonly keys: K;
  readonly part?: keyof K & string;
  readonly build: (config: Parsed<K>, scope: S) => void;
}

/** Serves records that are about one device, which their `UUID` key names. */
export function feature<K extends Keys>(declaration: Declaration<K, DeviceScope>): RecordFeature {
  return boardFeature({
    ...declaration,
    keys: { UUID: selector, ...declaration.keys },
    build(config, scope) {
      const { UUID } = config as Parsed<{ UUID: typeof selector }>;
      declaration.build(config, DeviceScope.of(scope, UUID));
    },
  });
}

/** Serves records that name no device. */
export function boardFeature<K extends Keys>(declaration: Declaration<K, Scope>): RecordFeature {
  return { kind: 'record', ...declaration };
}

/** Built for each identified device, configured or not, and again when it is renumbered. */
export function perDevice(build: (member: Member, scope: DeviceScope) => void): Feature {
  return { kind: 'device', build };
}

/** Built once. */
export function perDaemon(build: (scope: Scope) => void): Feature {
  return { kind: 'daemon', build };
}
