import { Buffer } from "node:buffer";

/** How many bytes are looked at to recognise UTF-16 that has no byte-order mark. */
const SAMPLE_BYTES = 512;

/** The kind of UTF-16 that the bytes are in, if any. Without a mark, the zero halves of ASCII characters tell. */
export function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Binary data behind an ASCII header can have such zeros too, but not this early.
  if (!bytes.subarray(0, 16).includes(0)) return undefined;
  const units = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let littleEndianLead = 0;
  for (let i = 0; i < units; i++) littleEndianLead += Number(bytes[2 * i + 1] === 0) - Number(bytes[2 * i] === 0);
  if (Math.abs(littleEndianLead) * 4 <= units) return undefined;
  return littleEndianLead > 0 ? "utf-16le" : "utf-16be";
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. What is neither is taken as Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeCharacters(bytes);
  // Where lines end in CR alone, a parser would take all that follows the first comment for a part of it.
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}

function decodeCharacters(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(withoutUtf8Mark(bytes)).toString("latin1");
  }
}

/** The bytes after a UTF-8 byte-order mark, or all of them. */
export function withoutUtf8Mark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
