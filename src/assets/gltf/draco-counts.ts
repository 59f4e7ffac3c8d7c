import { startsWith } from "../signatures.ts";

/** Where things lie in the header of a Draco stream. */
const HEADER = { major: 5, minor: 6, method: 8, flags: 10, size: 11 };
const HAS_METADATA = 0x80;
const EDGEBREAKER = 1;

/**
 * The counts that a Draco mesh declares of itself, which are what the decoder allocates by. Nothing for bytes that are
 * not of version 2.2, the one that glTF names.
 */
export function dracoCounts(bytes: Uint8Array): { vertices: number; triangles: number } | undefined {
  if (!startsWith(bytes, "DRACO") || bytes[HEADER.major] !== 2 || bytes[HEADER.minor] !== 2) return undefined;
  let at = HEADER.size;
  const varint = () => {
    let value = 0;
    for (let unit = 1; at < bytes.length; unit *= 128) {
      value += (bytes[at] & 127) * unit;
      if (bytes[at++] < 128) break;
    }
    return value;
  };
  const skip = (length: number) => {
    at += length;
  };
  const skipName = () => skip(bytes[at] + 1);
  /** Entries, then named groups that are laid out alike. */
  const skipMetadata = () => {
    for (let groups = 1; groups > 0 && at < bytes.length; ) {
      for (let entries = varint(); entries > 0 && at < bytes.length; entries--) {
        skipName();
        skip(varint());
      }
      groups += varint() - 1;
      if (groups > 0) skipName();
    }
  };
  if (bytes[HEADER.flags] & HAS_METADATA) {
    for (let attributes = varint(); attributes > 0 && at < bytes.length; attributes--) {
      varint();
      skipMetadata();
    }
    skipMetadata();
  }
  if (bytes[HEADER.method] !== EDGEBREAKER) return { triangles: varint(), vertices: varint() };
  skip(1);
  return { vertices: varint(), triangles: varint() };
}
