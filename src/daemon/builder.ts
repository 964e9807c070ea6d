import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../system/text';
import { record as recordKey } from './config/keys';
import type { ConfigRecord } from './config/record';
import { DeviceScope } from './device-scope';
import { labelOf, type Member } from './devices/fleet';
import { Slot } from './devices/slot';
import type { Device } from './devices/device';
import type { Feature, RecordFeature } from './feature';
import { type Daemon, Holdings, Scope } from './scope';

interface Entry {
  record: ConfigRecord;
  holdings?: Holdings | undefined;
  /** Why it is skipped. */
  problem?: string | undefined;
}

const keyOf = ({ path, type }: ConfigRecord): string => `${path} ${type}`;

/** Keeps what the features have built in step with the configuration and the devices. */
export class Builder {
  private readonly byType = new Map<string, RecordFeature[]>();
  private readonly entries = new Map<string, Entry>();
  private readonly perDevice = new Map<Device, { label: string; holdings: Holdings }>();
  private readonly unknownTypes = new Set<string>();
  private readonly own: Holdings;

  constructor(
    private readonly daemon: Daemon,
    private readonly features: readonly Feature[],
  ) {
    this.own = new Holdings(daemon, () => undefined);
    this.own.undo.push(
      daemon.catalogue.changes.add(() => this.followRecords()),
      daemon.fleet.changes.add(() => this.followDevices()),
    );
    for (const feature of features) {
      if (feature.kind !== 'record') continue;
      for (const type of feature.types) {
        this.byType.set(type, [...(this.byType.get(type) ?? []), feature]);
      }
    }
    for (const feature of features)
      if (feature.kind === 'daemon') feature.build(new Scope(this.own));
  }

  /** The records that are skipped, and why. */
  get skipped(): { record: ConfigRecord; problem: string }[] {
    const all = [...this.entries.values()];
    return all.flatMap(({ record, problem }) => (problem ? { record, problem } : []));
  }

  close(): void {
    this.own.release();
    for (const { holdings } of [...this.entries.values(), ...this.perDevice.values()]) {
      holdings?.release();
    }
  }

  private followRecords(): void {
    const wanted = new Map(this.daemon.catalogue.records.map((record) => [keyOf(record), record]));
    for (const [key, entry] of this.entries) {
      const record = wanted.get(key);
      if (record && isDeepStrictEqual(record.values, entry.record.values)) {
        entry.record = record;
      } else {
        entry.holdings?.release();
        this.entries.delete(key);
      }
    }
    for (const [key, record] of wanted) {
      const entry = this.entries.get(key) ?? { record };
      this.entries.set(key, entry);
      // A skipped record is tried again, since what it clashed with may be gone.
      if (!entry.holdings) this.build(entry);
    }
  }

  private build(entry: Entry): void {
    const { type, values, origin, path } = entry.record;
    const rebuild = (): void => {
      if (entry.holdings !== holdings || this.entries.get(keyOf(entry.record)) !== entry) return;
      holdings.release();
      this.build(entry);
    };
    const holdings = new Holdings(this.daemon, () => queueMicrotask(rebuild), path);
    entry.holdings = holdings;
    try {
      for (const feature of this.featuresOf(type)) {
        if (feature.part !== undefined && values[feature.part] === undefined) continue;
        feature.build(recordKey(feature.keys).parse(values) as never, new Scope(holdings));
      }
      entry.problem = undefined;
    } catch (error) {
      holdings.release();
      entry.holdings = undefined;
      if (entry.problem === messageOf(error)) return;
      entry.problem = messageOf(error);
      const name = typeof values.Name === 'string' ? values.Name : path;
      this.daemon.log.error(`${origin}: ${type} record "${name}" is skipped: ${entry.problem}`);
    }
  }

  private featuresOf(type: string): readonly RecordFeature[] {
    const features = this.byType.get(type);
    if (!features && type.startsWith('NSM_') && !this.unknownTypes.has(type)) {
      this.unknownTypes.add(type);
      this.daemon.log.warn(`records of type ${type} are ignored: no feature serves it`);
    }
    return features ?? [];
  }

  private followDevices(): void {
    const members = new Map(this.daemon.fleet.members.map((member) => [member.device, member]));
    for (const [device, { label, holdings }] of this.perDevice) {
      const member = members.get(device);
      if (member && labelOf(member) === label) continue;
      holdings.release();
      this.perDevice.delete(device);
    }
    for (const [device, member] of members) if (!this.perDevice.has(device)) this.adopt(member);
  }

  private adopt(member: Member): void {
    const { device, identity } = member;
    const holdings = new Holdings(this.daemon, () => undefined);
    const slot = new Slot({ text: device.name, identity, matches: () => false });
    this.perDevice.set(device, { label: labelOf(member), holdings });
    slot.fill(device);
    holdings.undo.push(() => slot.fill(undefined));
    for (const feature of this.features) {
      try {
        if (feature.kind === 'device') feature.build(member, new DeviceScope(holdings, slot));
      } catch (error) {
        this.daemon.log.error(`${device.name}: ${messageOf(error)}`);
      }
    }
  }
}
