import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../limits.ts";
import type { Geometry, ModelFile } from "../mesh/geometry.ts";
import { List } from "../mesh/list.ts";
import { TextScanner } from "../mesh/text-scanner.ts";

const COMMENT_BYTES = 80;
const HEADER_BYTES = COMMENT_BYTES + 4;
/** Where things lie in a binary facet. */
const FACET = { normal: 0, corners: 12, attribute: 48, size: 50 };

/** Reads text or binary STL. Facets share no vertices, so one without a normal comes out flat too. */
export function loadStl(model: ModelFile): Geometry {
  const geometry = readFacets(model);
  // Many writers leave a facet's normal stale or constant, so its corners are the better witness of how it looks.
  return model.materials ? { ...geometry, normal: undefined } : geometry;
}

function readFacets({ path, bytes }: ModelFile): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const declared = bytes.length >= HEADER_BYTES ? view.getUint32(COMMENT_BYTES, true) : Number.NaN;
  const present = (bytes.length - HEADER_BYTES) / FACET.size;
  // A binary file's comment may begin with "solid" too, so the size decides, and then the zeros that no text has.
  if (declared !== present) {
    const text = new TextScanner(path, bytes);
    if (!text.bytes.subarray(0, HEADER_BYTES + FACET.size).includes(0)) return readText(text);
  }
  if (present < 0) throw new InputError(`${path} is cut short within its header`);
  if (declared > present) {
    throw new InputError(`${path} is cut short, or not STL: it declares ${declared} facets, but holds ${present | 0}`);
  }
  // A writer that cannot seek back leaves the count at zero.
  return readBinary(path, view, declared || Math.floor(present));
}

function readBinary(path: string, view: DataView, count: number): Geometry {
  checkLimit(path, 3 * count, "vertices");
  const position = new Float32Array(9 * count);
  const normal = new Float32Array(9 * count);
  for (let i = 0, at = HEADER_BYTES; i < 9 * count; at += FACET.size) {
    for (let k = 0; k < 9; k++, i++) {
      position[i] = view.getFloat32(at + FACET.corners + 4 * k, true);
      normal[i] = k < 3 ? view.getFloat32(at + FACET.normal + 4 * k, true) : normal[i - 3];
    }
  }
  return { ...facets(position, normal), color: readColors(view, count) };
}

/**
 * A facet's attribute may hold a colour of five bits a channel. Magics, which puts "COLOR=" and a default in the
 * comment, has red lowest and clears bit 15 to use it; VisCAM and SolidView have blue lowest and set bit 15.
 */
function readColors(view: DataView, count: number): Geometry["color"] {
  const comment = Buffer.from(view.buffer, view.byteOffset, HEADER_BYTES);
  const tag = comment.subarray(0, COMMENT_BYTES - 4).indexOf("COLOR=");
  const isMagics = tag >= 0;
  const fallback = [0, 1, 2].map((k) => (isMagics ? comment[tag + "COLOR=".length + k] / 255 : 1));
  let values: Float32Array | undefined;
  for (let facet = 0; facet < count; facet++) {
    const bits = view.getUint16(HEADER_BYTES + facet * FACET.size + FACET.attribute, true);
    // Many writers that tag the comment leave every attribute at zero, and do not mean black.
    const hasColor = isMagics ? bits > 0 && bits < 0x8000 : bits >= 0x8000;
    if (!hasColor && !isMagics) continue;
    values ??= new Float32Array(12 * count).fill(1);
    for (let k = 0; k < 3; k++) {
      const channel = hasColor ? ((bits >> (5 * (isMagics ? k : 2 - k))) & 31) / 31 : fallback[k];
      for (let corner = 0; corner < 3; corner++) values[12 * facet + 4 * corner + k] = channel;
    }
  }
  return values && { values };
}

function readText(text: TextScanner): Geometry {
  const position = new List(Float64Array);
  const normal = new List(Float32Array);
  const facetNormal = new Float32Array(3);
  const accept = (keyword: string) => text.seekWord() && text.accept(keyword);
  const expect = (keyword: string) => {
    if (!accept(keyword)) throw text.expected(`"${keyword}"`);
  };
  expect("solid");
  text.rest();
  while (text.seekWord()) {
    if (text.accept("facet")) {
      checkLimit(text.path, position.length / 3 + 3, "vertices");
      const hasNormal = accept("normal") && text.hasWord();
      for (let k = 0; k < 3; k++) facetNormal[k] = hasNormal ? text.number() : 0;
      expect("outer");
      expect("loop");
      for (let corner = 0; corner < 3; corner++) {
        expect("vertex");
        for (let k = 0; k < 3; k++) {
          position.push(text.number());
          normal.push(facetNormal[k]);
        }
      }
      expect("endloop");
      expect("endfacet");
    } else if (["solid", "endsolid", "end", "color"].some((keyword) => text.accept(keyword))) {
      text.rest();
    } else {
      throw text.expected('"facet" or "endsolid"');
    }
  }
  return facets(position.view(), normal.view());
}

function facets(position: Float32Array | Float64Array, normal: Float32Array): Geometry {
  const indices = new Uint32Array(position.length / 3);
  for (let i = 0; i < indices.length; i++) indices[i] = i;
  return { position: { values: position }, normal: { values: normal }, indices };
}
