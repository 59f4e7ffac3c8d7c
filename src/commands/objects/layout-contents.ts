import { InputError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { bytesOf, type Contents, checkOneForm } from "../../scene/decode/contents.ts";
import { checkLimit } from "../../scene/limits.ts";
import type { Moment } from "../../scene/staged.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import { BlockWriter } from "../block-writer.ts";
import type { ShaderLibrary } from "./shaders.ts";

/** Bytes at an offset. Those of a block are worked out anew by each call. */
export interface Piece {
  readonly offset: number;
  readonly isBlock: boolean;
  bytes(moment: Moment): Uint8Array;
}

/** What no piece covers is zero, and takes no memory here. */
export interface Layout {
  readonly size: number;
  readonly pieces: readonly Piece[];
}

/** A block is padded as a `vec4` would be. */
const BLOCK_ALIGNMENT = 16;

function layoutBlock({ block = "", values, at }: Contents, shaders: ShaderLibrary, first: Moment): Layout {
  const type = shaders.block(block, at("block"));
  const writer = values && new BlockWriter([type], values, first);
  const size = Math.ceil(Math.max(blockExtent(type), writer?.end ?? 0) / BLOCK_ALIGNMENT) * BLOCK_ALIGNMENT;
  checkLimit(size, "bytes of memory", at("block"));
  const bytes = (moment: Moment) => {
    const view = new DataView(new ArrayBuffer(size));
    writer?.writeTo(view, moment);
    return new Uint8Array(view.buffer);
  };
  return { size, pieces: [{ offset: 0, isBlock: true, bytes }] };
}

function layoutForm(contents: Contents, shaders: ShaderLibrary, first: Moment): Layout {
  if (contents.block !== undefined) return layoutBlock(contents, shaders, first);
  if (contents.values) throw new InputError(`"values" needs a "block" to go into`, { at: contents.at("values") });
  const bytes = bytesOf(contents);
  if (bytes) return { size: bytes.length, pieces: [{ offset: 0, isBlock: false, bytes: () => bytes }] };
  const pieces: Piece[] = [];
  let size = 0;
  for (const part of mapAll(contents.data ?? [], (each) => layoutContents(each, shaders, first))) {
    for (const piece of part.pieces) pieces.push({ ...piece, offset: size + piece.offset });
    size += part.size;
  }
  return { size, pieces };
}

function repeat(form: Layout, { times, at }: Contents): Layout {
  if (times === undefined) return form;
  const size = form.size * times;
  checkLimit(size, "bytes of memory", at("times"));
  const bytes = (moment: Moment) => {
    const all = new Uint8Array(size);
    if (size > 0) all.set(assemble(form, moment));
    for (let done = form.size; done < size; done *= 2) all.copyWithin(done, 0, done);
    return all;
  };
  return { size, pieces: [{ offset: 0, isBlock: form.pieces.some(({ isBlock }) => isBlock), bytes }] };
}

/** Works out the size of some contents and the places of their parts, without making the bytes. */
export function layoutContents(contents: Contents, shaders: ShaderLibrary, first: Moment): Layout {
  checkOneForm({ ...contents }, contents.at(), ["block", "data"]);
  const { size, pieces } = repeat(layoutForm(contents, shaders, first), contents);
  if (contents.size !== undefined && contents.size < size) {
    throw new InputError(`size ${contents.size} is less than the ${size} bytes that are given`, {
      at: contents.at("size"),
    });
  }
  return { size: contents.size ?? size, pieces };
}

/** All the bytes in one array. The caller has checked the size. */
export function assemble({ size, pieces }: Layout, moment: Moment): Uint8Array {
  const bytes = new Uint8Array(size);
  for (const piece of pieces) bytes.set(piece.bytes(moment), piece.offset);
  return bytes;
}
