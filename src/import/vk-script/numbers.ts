import { InputError } from "../../base/errors.ts";
import { readTexel } from "../../vulkan/texel.ts";
import {
  asElement,
  type DataType,
  type Layout,
  matrixType,
  type Slot,
  vectorFormat,
  vectorType,
} from "../script/data-type.ts";
import { checkLimit } from "../script/limits.ts";
import { checkWholeElements } from "../script/probes.ts";
import { parseScalar, type ScalarType } from "../script/scalars.ts";
import { quoted, type Scanner, type Word } from "../script/scanner.ts";
import { bytesOf, slotAt, type Value } from "../script/values.ts";
import type { Tool } from "../script-tools.ts";

/** What a `layout` command sets. */
export interface BufferLayout {
  readonly layout: Layout;
  readonly isRowMajor: boolean;
}

/** GLSL's name for a scalar, a vector or a matrix, taken apart. */
export function parseGlslType(word: Word): { scalar: ScalarType; rows: number; columns?: number } {
  const text = word.text.replace(/^double$/, "float64_t");
  const scalar = /^(u|i|f)(?:(?<=u)int|(?<=i)nt|(?<=f)loat)(?:(8|16|32|64)_t)?$/.exec(text);
  const compound = /^(?:(d)|([uif])(8|16|32|64)?)?(?:vec([234])?|mat([234])(?:x([234]))?)$/.exec(text);
  const [, double, letter = scalar?.[1], bits = scalar?.[2], length = "1", columns, rows = columns] = compound ?? [];
  const kind = letter === "u" || letter === "i" ? letter : "f";
  if (!(scalar || compound) || (kind === "f" && bits === "8")) {
    throw new InputError(`unknown type ${quoted(word)}`, { at: word.at, help: "give one of GLSL's, such as vec4" });
  }
  const type = { kind, bits: double ? 64 : Number(bits ?? 32) } as const;
  return { scalar: type, rows: Number(rows ?? length), columns: columns ? Number(columns) : undefined };
}

/** VkRunner takes several values for an array, and pads each as the layout says. Amber pads only a matrix's columns. */
export function layOut(word: Word, { layout, isRowMajor }: BufferLayout, tool: Tool): DataType {
  const { scalar, rows, columns } = parseGlslType(word);
  if (columns) return matrixType(scalar, [columns, rows], layout, { isRowMajor });
  return asElement(vectorType(scalar, rows), tool === "vkrunner" ? layout : "std430");
}

/** A float in hexadecimal is its bits, so it becomes an unsigned integer. */
export function parseValue(word: Word, { offset, type }: Slot): Value {
  const stored: ScalarType = type.kind === "f" && /^0x/i.test(word.text) ? { kind: "u", bits: type.bits } : type;
  return { offset, type: stored, value: parseScalar(word, stored) };
}

/** The value as a number of its slot's type, even if it was given as bits. */
export function asNumber(value: Value, { type }: Slot): Value {
  if (value.type === type) return value;
  const { buffer } = bytesOf([{ ...value, offset: 0 }], 8);
  return { ...value, type, value: readTexel(vectorFormat(type, 1), new DataView(buffer), 0)[0] };
}

/** The rest of the line, as whole elements from byte `start` on. */
export function readValues(scanner: Scanner, type: DataType, start: number): Value[] {
  const { at } = scanner;
  const words = scanner.rest();
  checkLimit(words.length, "numbers in a buffer's data or series", at);
  checkWholeElements(words.length, type.slots.length, at);
  return words.map((word, i) => parseValue(word, slotAt(type, i, start)));
}
