export type ConfigValue =
  string | number | bigint | boolean | readonly ConfigValue[] | ConfigValues;

export interface ConfigValues {
  readonly [key: string]: ConfigValue;
}

/** One entry of a board's `Exposes`, in the same form whether it came from a file or the bus. */
export interface ConfigRecord {
  /** Entity Manager's object path for it. With `type`, this is the record's identity. */
  readonly path: string;
  /** Such as `NSM_Temp`. */
  readonly type: string;
  /** The file or the service that it came from, for messages. */
  readonly origin: string;
  /** Its keys, with sub-records nested as they are in a file. */
  readonly values: ConfigValues;
}

/** Gives every record, at first and again after each change. */
export type RecordListener = (records: readonly ConfigRecord[]) => void;
