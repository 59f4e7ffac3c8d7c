import { builtIn } from "../../base/built-in.ts";
import type { Picture } from "../picture.ts";
import { headerOf } from "./header.ts";
import { StripFilter } from "./strip-filter.ts";
import { words, writePng } from "./write-png.ts";

/** Deflate with a 32 KiB window, at its fastest level. */
const ZLIB_HEADER = [0x78, 0x01];
const EMPTY_LAST_BLOCK = [0x03, 0x00];

let filter: StripFilter | undefined;

/** Reads all of the picture before it returns its promise. zlib's threads then compress the strips side by side. */
export async function encodeInStrips(picture: Picture): Promise<Uint8Array> {
  filter ??= new StripFilter();
  const strips: Promise<Uint8Array>[] = [];
  const checksum = filter.filter(picture, (strip) => strips.push(compress(strip)));
  const blocks = await Promise.all(strips);
  return writePng(headerOf(picture), [
    ["IDAT", Uint8Array.from(ZLIB_HEADER), ...blocks, Uint8Array.from(EMPTY_LAST_BLOCK), words(checksum)],
  ]);
}

/**
 * A sync flush ends the blocks on a byte without ending the stream, so strips can be joined. With room for any result,
 * zlib does all the work in one turn, even while this thread is too busy to answer it.
 */
function compress(strip: Uint8Array): Promise<Uint8Array> {
  const { constants, deflateRaw } = builtIn("node:zlib");
  const flush = constants.Z_SYNC_FLUSH;
  const chunkSize = strip.length + (strip.length >> 2) + 1024;
  const options = { level: 1, flush, finishFlush: flush, chunkSize };
  return new Promise((resolve, reject) =>
    deflateRaw(strip, options, (error, blocks) => (error ? reject(error) : resolve(blocks))),
  );
}
