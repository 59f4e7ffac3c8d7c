export const MARKER = {
  baseline: 0xc0,
  progressive: 0xc2,
  huffman: 0xc4,
  restart: 0xd0,
  start: 0xd8,
  end: 0xd9,
  scan: 0xda,
  /** The first of the markers for applications and comments. */
  jfif: 0xe0,
  adobe: 0xee,
};

export interface Segment {
  readonly marker: number;
  /** Without its length. */
  readonly body: Uint8Array;
  /** What follows the header of a scan, with its restart markers, in the pieces that lie between fill bytes. */
  readonly coded?: Uint8Array[];
}

/** Takes a JPEG apart, up to its first end marker. Fill bytes, and stray ones between segments, are dropped. */
export function splitJpeg(bytes: Uint8Array): { segments: Segment[]; hasEnd: boolean } {
  const segments: Segment[] = [];
  let pieceStart = 2;
  const endPiece = (end: number, nextStart: number) => {
    segments.at(-1)?.coded?.push(bytes.subarray(pieceStart, end));
    pieceStart = nextStart;
  };
  for (let at = bytes.indexOf(0xff, 2); at >= 0; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[at + 1] ?? 0xff;
    if (marker === 0xff) endPiece(at, ++at);
    // These have no length: an escaped 0xff, and the markers of restarts and of the start.
    else if (marker < MARKER.baseline || (marker >= MARKER.restart && marker <= MARKER.start)) at += 2;
    else {
      const end = at + 2 + Math.max((bytes[at + 2] << 8) | bytes[at + 3], 2);
      endPiece(at, end);
      if (marker === MARKER.end || end > bytes.length) return { segments, hasEnd: marker === MARKER.end };
      segments.push({ marker, body: bytes.subarray(at + 4, end), coded: marker === MARKER.scan ? [] : undefined });
      at = end;
    }
  }
  endPiece(bytes.length, bytes.length);
  return { segments, hasEnd: false };
}
