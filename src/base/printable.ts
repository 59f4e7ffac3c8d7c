/** Replaces what could steer a terminal or reorder a line: control characters, but for tabs and line feeds, and bidi marks. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** JSON, which is YAML too, with escapes for what a terminal would obey or a reader could take for a line's end. */
export function printableJson(json: string): string {
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return json.replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff]/g, spell);
}
