/** Replaces what could steer a terminal or reorder a line: control characters, but for tabs and line feeds, and bidi marks. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}
