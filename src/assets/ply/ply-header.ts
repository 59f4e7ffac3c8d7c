import type { TextScanner } from "../mesh/text-scanner.ts";

/** One of PLY's eight types of number. */
export interface ScalarType {
  readonly bytes: number;
  /** The value of a colour channel at full strength. */
  readonly full: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

/** A `property` line: one value, or one list, of each record. */
export interface Property {
  /** In lower case. */
  readonly name: string;
  readonly type: ScalarType;
  /** Only a list has one. */
  readonly lengthType?: ScalarType;
}

/** An `element` line: `count` records, such as the vertices or the faces. */
export interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
  /** Where the header declares it. */
  readonly at: number;
}

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

/** All that comes before `end_header`. */
export interface PlyHeader {
  readonly format: (typeof FORMATS)[number];
  readonly elements: readonly Element[];
  /** From MeshLab's "TextureFile" comments. */
  readonly textures: readonly string[];
}

const SCALAR_TYPES: readonly (ScalarType & { names: string[] })[] = [
  { names: ["char", "int8"], bytes: 1, full: 127, read: (view, at) => view.getInt8(at) },
  { names: ["uchar", "uint8"], bytes: 1, full: 255, read: (view, at) => view.getUint8(at) },
  { names: ["short", "int16"], bytes: 2, full: 32767, read: (view, at, little) => view.getInt16(at, little) },
  { names: ["ushort", "uint16"], bytes: 2, full: 65535, read: (view, at, little) => view.getUint16(at, little) },
  { names: ["int", "int32"], bytes: 4, full: 255, read: (view, at, little) => view.getInt32(at, little) },
  { names: ["uint", "uint32"], bytes: 4, full: 255, read: (view, at, little) => view.getUint32(at, little) },
  { names: ["float", "float32"], bytes: 4, full: 1, read: (view, at, little) => view.getFloat32(at, little) },
  { names: ["double", "float64"], bytes: 8, full: 1, read: (view, at, little) => view.getFloat64(at, little) },
];

/** Reads up to the first byte of the data. */
export function readPlyHeader(text: TextScanner): PlyHeader {
  if (!text.seekWord() || !text.accept("ply")) throw text.expected('"ply"');
  let format: PlyHeader["format"] | undefined;
  const elements: Element[] = [];
  const textures: string[] = [];
  let newlineBytes = 1;
  for (; text.seekWord(); text.rest()) {
    const { at } = text;
    if (text.accept("end_header")) {
      if (!format) throw text.expected('a "format" line', at);
      text.rest();
      // Binary data may begin with a line feed, so the header's own line endings tell how much to skip.
      text.at += text.bytes[text.at] === 13 ? newlineBytes : 1;
      return { format, elements, textures };
    }
    if (text.accept("format")) {
      format = FORMATS.find((name) => text.hasWord() && text.accept(name));
      if (!format) throw text.expected(FORMATS.join(" or "));
      text.rest();
      if (text.bytes[text.at + 1] === 10) newlineBytes = 2;
    } else if (text.accept("element")) {
      elements.push({ name: text.word().toLowerCase(), count: readCount(text), properties: [], at });
    } else if (text.accept("property")) {
      const element = elements.at(-1);
      if (!element) throw text.expected('an "element" line', at);
      const lengthType = text.hasWord() && text.accept("list") ? readType(text) : undefined;
      element.properties.push({ lengthType, type: readType(text), name: text.word().toLowerCase() });
    } else if (text.accept("comment")) {
      if (text.hasWord() && text.accept("texturefile")) textures.push(text.rest());
    } else if (!/^[a-z]/i.test(text.word())) {
      // Other words pass: some exporters forget "comment" before their name.
      throw text.expected('"end_header"', at);
    }
  }
  throw text.expected('"end_header"');
}

function readCount(text: TextScanner): number {
  const { at } = text;
  const count = text.hasWord() ? text.integer() : Number.NaN;
  if (!(count >= 0 && text.endsWord())) throw text.expected("a count", at);
  return count;
}

function readType(text: TextScanner): ScalarType {
  const { at } = text;
  const name = text.word().toLowerCase();
  const type = SCALAR_TYPES.find(({ names }) => names.includes(name));
  if (!type) throw text.expected("a type such as float, int or uchar", at);
  return type;
}
