/** Somewhere that speaks NSM, whoever found it. */
export interface Endpoint {
  readonly eid: number;
  /** As `--transport` spells it. */
  readonly transport: string;
  readonly online: boolean;
  readonly uuid?: string | undefined;
  /** Our own EID, as this endpoint sees it. */
  readonly localEid?: number | undefined;
  /** The target of its `configured_by` association. */
  readonly configuredBy?: string | undefined;
}
