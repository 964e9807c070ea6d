/** The device cannot be asked: it is absent, offline or unresponsive. */
export class OfflineError extends Error {
  override readonly name = 'OfflineError';
}

/** A bounded queue is full. */
export class BusyError extends Error {
  override readonly name = 'BusyError';
}
