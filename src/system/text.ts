export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

/** Bytes as `10 de 80`. */
export function hexBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

/** Replaces whatever could move a cursor, start a line or reorder text in a terminal or a log. */
export function escapeControls(text: string, escape: (character: string) => string): string {
  if (/^[ -~]*$/.test(text)) return text;
  // As a literal, it would load Unicode's tables at every start, which takes milliseconds.
  return text.replace(new RegExp(String.raw`[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]`, 'gu'), escape);
}

export function printable(text: string): string {
  return escapeControls(text, (found) => `\\u{${(found.codePointAt(0) ?? 0).toString(16)}}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
