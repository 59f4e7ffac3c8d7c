import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import { FORMATS, type Format, formatNamed } from "../../vulkan/formats.ts";
import { isSigned } from "../../vulkan/texel.ts";
import type { ScalarType } from "./scalars.ts";
import { quoted, type Word } from "./scanner.ts";

/** The place of one number in an element. */
export interface Slot {
  readonly offset: number;
  readonly type: ScalarType;
}

/** How the elements of a buffer lie in it. Lengths are in bytes. */
export interface DataType {
  /** In the order in which a script gives the numbers. */
  readonly slots: readonly Slot[];
  /** Without the padding that follows a `vec3`. */
  readonly size: number;
  readonly alignment: number;
  /** From one element to the next. */
  readonly stride: number;
  /** That of an element, or of a matrix's column. A struct has none. */
  readonly format?: Format;
}

/** For a store whose elements have no one type. */
export const BYTE_TYPE: DataType = {
  slots: [{ offset: 0, type: { kind: "u", bits: 8 } }],
  size: 1,
  alignment: 1,
  stride: 1,
};

/** GLSL's rules for the padding in a block. */
export type Layout = "std140" | "std430";

/** The least multiple that is not below the value. */
export const roundUp = (value: number, multiple: number) => Math.ceil(value / multiple) * multiple;

const NUMERICS = { f: "sfloat", i: "sint", u: "uint" };

/** The format of one to four numbers of a type, as they are. */
export function vectorFormat({ kind, bits }: ScalarType, length: number): Format {
  return formatNamed(`${[..."rgba".slice(0, length)].map((name) => name + bits).join("")}_${NUMERICS[kind]}`);
}

/** A scalar is a vector of one. */
export function vectorType(type: ScalarType, length: number): DataType {
  const bytes = type.bits / 8;
  const alignment = bytes * (length === 3 ? 4 : length);
  const slots = Array.from({ length }, (_, i) => ({ offset: i * bytes, type }));
  return { slots, size: bytes * length, alignment, stride: alignment, format: vectorFormat(type, length) };
}

/** The same slots, `by` bytes further on. */
export function shifted(slots: readonly Slot[], by: number): Slot[] {
  return slots.map(({ offset, type }) => ({ offset: offset + by, type }));
}

/** The type as the element of an array, which std140 pads to a `vec4`. */
export function asElement(type: DataType, layout: Layout): DataType {
  const alignment = layout === "std140" ? roundUp(type.alignment, 16) : type.alignment;
  return { ...type, alignment, stride: roundUp(type.stride, alignment) };
}

/** `length` elements as one. */
export function arrayType(element: DataType, length: number, stride = element.stride): DataType {
  const slots = Array.from({ length }, (_, i) => shifted(element.slots, i * stride)).flat();
  return { ...element, slots, size: length * stride, stride: length * stride };
}

interface MatrixOptions {
  readonly isRowMajor?: boolean;
  readonly stride?: number;
}

/** Its numbers are given column by column, however they lie in memory. */
export function matrixType(
  type: ScalarType,
  [columns, rows]: readonly [number, number],
  layout: Layout,
  { isRowMajor, stride }: MatrixOptions = {},
): DataType {
  const [count, length] = isRowMajor ? [rows, columns] : [columns, rows];
  const matrix = arrayType(asElement(vectorType(type, length), layout), count, stride);
  if (!isRowMajor) return matrix;
  return { ...matrix, slots: matrix.slots.map((_, i) => matrix.slots[(i % rows) * columns + Math.floor(i / rows)]) };
}

/** Scripts give a format's stored numbers in the order of memory, and a packed format as one integer. */
export function texelType(format: Format): DataType {
  const { name, bytes, alignment, numeric } = format;
  // The element of a compressed image is a block, and a script gives its bytes.
  if (format.block) {
    const slots = Array.from({ length: bytes }, (_, offset) => ({ offset, type: { kind: "u", bits: 8 } as const }));
    return { slots, size: bytes, alignment, stride: bytes, format };
  }
  const kind = name.includes("_pack") ? "u" : numeric === "sfloat" ? "f" : isSigned(numeric) ? "i" : "u";
  const { slots } = vectorType({ kind, bits: 8 * alignment }, Math.floor(bytes / alignment));
  return { slots, size: bytes, alignment, stride: bytes, format };
}

/** A format's name in any letter case, with or without `VK_FORMAT_`. */
export function parseFormat(word: Word): Format {
  const name = word.text.toLowerCase().replace(/^vk_format_/, "");
  const format = FORMATS.get(name);
  if (format) return format;
  const { at } = word;
  const names = [...FORMATS.keys()].map((known) => known.toUpperCase());
  throw new InputError(`unknown format ${quoted(word)}`, { at, help: suggest(word.text, names) });
}
