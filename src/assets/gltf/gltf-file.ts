import { Buffer } from "node:buffer";
import { unescape as decodePercents } from "node:querystring";
import { decodeText } from "../../base/decode-text.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { ModelFile } from "../mesh/geometry.ts";
import { readCompanion } from "../mesh/read-companion.ts";
import { startsWith } from "../signatures.ts";
import { Field } from "./field.ts";

const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/** The extensions that we follow, and those that change only the shading, which a base colour does without. */
const KNOWN_EXTENSIONS = [
  /^KHR_(draco_mesh_compression|mesh_quantization|node_visibility|lights_punctual)$/,
  /^EXT_mesh_gpu_instancing$/,
  /^(KHR|EXT)_(meshopt_compression|materials_\w+|texture_\w+|techniques?_webgl)$/,
];

/** A glTF or GLB file's JSON, and the bytes that it refers to. */
export class GltfFile {
  readonly model: ModelFile;
  readonly root: Field;
  private readonly binaryChunk?: Uint8Array;
  private readonly buffers = new Map<number, Uint8Array>();

  constructor(model: ModelFile) {
    const [json, binaryChunk] = startsWith(model.bytes, "glTF") ? splitGlb(model) : [model.bytes];
    this.model = model;
    this.binaryChunk = binaryChunk;
    this.root = Field.parse({ path: model.path, text: decodeText(json) });
    const version = this.root.get("asset").get("version");
    if (!/^2(\.|$)/.test(typeof version.value === "number" ? `${version.value}` : version.string("1"))) {
      throw version.error("is not 2.0", "only glTF 2 is supported: export the model again", UnsupportedError);
    }
    for (const extension of this.root.get("extensionsRequired").items()) {
      if (KNOWN_EXTENSIONS.some((pattern) => pattern.test(extension.string()))) continue;
      throw extension.error(`is ${extension.string()}, which is not supported`, undefined, UnsupportedError);
    }
  }

  /** The bytes that an object's `buffer`, `byteOffset` and `byteLength` name. */
  range(view: Field): Uint8Array {
    const buffer = this.buffer(view.get("buffer").follow("buffers"));
    const start = view.get("byteOffset").count(0);
    const end = start + view.get("byteLength").count();
    if (end > buffer.length) throw view.error(`ends at byte ${end}, but its buffer has ${buffer.length}`);
    return buffer.subarray(start, end);
  }

  /** The bytes of a data URI or of a file. */
  resolve(uri: Field): Uint8Array {
    const text = uri.string();
    const [prefix] = /^data:[^,]*,/i.exec(text) ?? [];
    if (prefix) return dataOf(uri, prefix);
    if (/^(?!file:)[a-z][\w+.-]+:|^\/\//i.test(text)) {
      throw uri.error("is not a local file, and nothing is fetched", "put the file beside the model, and name it here");
    }
    try {
      const name = text.replace(/^file:(\/\/)?/i, "");
      // Some exporters do not escape a name that has a percent sign.
      return readCompanion(this.model, this.model.path, decodePercents(name), name).bytes;
    } catch (error) {
      throw error instanceof InputError ? uri.error(`cannot be read: ${error.message}`) : error;
    }
  }

  private buffer(buffer: Field): Uint8Array {
    const isChunk = buffer.index === 0 && !buffer.get("uri").exists;
    const bytes = this.buffers.get(buffer.index) ?? ((isChunk && this.binaryChunk) || this.resolve(buffer.get("uri")));
    this.buffers.set(buffer.index, bytes);
    return bytes;
  }
}

/** RFC 2397. A percent escape is one byte, in base64 too. */
function dataOf(uri: Field, prefix: string): Uint8Array {
  const escaped = uri.string().slice(prefix.length);
  const text = escaped.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  if (!/;\s*base64\s*,$/i.test(prefix)) return Buffer.from(text, "latin1");
  // Node would pass over these, and shift all that follows.
  const [stray] = /[^\w+/=\s-]|=(?=[^=\s])/.exec(text) ?? [];
  if (stray) throw uri.error(`has ${JSON.stringify(stray)} within its base64`);
  return Buffer.from(text, "base64");
}

function splitGlb({ path, bytes }: ModelFile): [json: Uint8Array, binary?: Uint8Array] {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.length >= GLB_HEADER_BYTES && file.readUInt32LE(4) !== 2) {
    throw new UnsupportedError(`${path} is GLB version ${file.readUInt32LE(4)}; only version 2 is supported`);
  }
  const chunkAt = (at: number) => {
    const start = at + CHUNK_HEADER_BYTES;
    const end = start + (start <= file.length ? file.readUInt32LE(at) : 0);
    if (end > file.length) throw new InputError(`${path} is cut short`);
    return { type: file.toString("latin1", at + 4, start), data: file.subarray(start, end), end };
  };
  const json = chunkAt(GLB_HEADER_BYTES);
  if (json.type !== "JSON") throw new InputError(`${path} does not begin with a JSON chunk`);
  const next = json.end + CHUNK_HEADER_BYTES <= file.length ? chunkAt(json.end) : undefined;
  return [json.data, next?.type === "BIN\0" ? next.data : undefined];
}
