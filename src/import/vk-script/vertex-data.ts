import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Problems } from "../../base/problems.ts";
import type { Format } from "../../vulkan/formats.ts";
import {
  type DataType,
  parseFormat,
  roundUp,
  type Slot,
  shifted,
  texelType,
  vectorFormat,
  vectorType,
} from "../script/data-type.ts";
import type { Pipeline } from "../script/pipeline.ts";
import { readInteger, type ScalarType } from "../script/scalars.ts";
import { quoted, type Scanner, type Word } from "../script/scanner.ts";
import { readLine } from "../script/statements.ts";
import type { Store } from "../script/store.ts";
import { slotAt, type Value } from "../script/values.ts";
import { parseGlslType, parseValue } from "./numbers.ts";

const GL_TYPES: Readonly<Record<string, ScalarType>> = {
  byte: { kind: "i", bits: 8 },
  ubyte: { kind: "u", bits: 8 },
  short: { kind: "i", bits: 16 },
  ushort: { kind: "u", bits: 16 },
  int: { kind: "i", bits: 32 },
  uint: { kind: "u", bits: 32 },
  half: { kind: "f", bits: 16 },
  float: { kind: "f", bits: 32 },
  double: { kind: "f", bits: 64 },
};

function parseColumn(word: Word): { location: number; format: Format; at: Span } {
  const { at } = word;
  const [, digits, first, second] = /^(\d{1,9})\/(\w+)(?:\/(\w+))?$/.exec(word.text) ?? [];
  if (digits === undefined || (second !== undefined && !Object.hasOwn(GL_TYPES, first))) {
    throw new InputError(`expected a column such as 0/R32G32_SFLOAT or 0/float/vec2, found ${quoted(word)}`, { at });
  }
  const format = second
    ? vectorFormat(GL_TYPES[first], parseGlslType({ text: second, at }).rows)
    : parseFormat({ text: first, at });
  return { location: Number(digits), format, at };
}

/** A line of columns, and then a line for each vertex. */
export function readVertexData(scanner: Scanner, problems: Problems, pipeline: Pipeline, at: Span): void {
  if (!scanner.nextLine()) return;
  const slots: Slot[] = [];
  let [size, alignment] = [0, 1];
  const columns = scanner.rest().map((word) => {
    const column = parseColumn(word);
    const offset = roundUp(size, column.format.alignment);
    slots.push(...shifted(texelType(column.format).slots, offset));
    [size, alignment] = [offset + column.format.bytes, Math.max(alignment, column.format.alignment)];
    return { ...column, offset };
  });
  const type: DataType = { slots, size, alignment, stride: roundUp(size, alignment) };
  const values: Value[] = [];
  while (scanner.nextLine() && !problems.full) {
    readLine(scanner, problems, () => {
      const words = scanner.rest();
      if (words.length !== slots.length) {
        throw new InputError(`this row has ${words.length} numbers, but the columns take ${slots.length}`, {
          at: words[0].at,
        });
      }
      for (const value of words.map((word, i) => parseValue(word, slotAt(type, values.length + i)))) values.push(value);
    });
  }
  const store: Store = { name: "vertices", at, type, count: values.length / slots.length, initial: { values } };
  for (const { location, ...column } of columns)
    pipeline.attributes.set(location, { ...column, store, stride: type.stride });
}

export function readIndices(scanner: Scanner, bits: number, at: Span): Store {
  const type = vectorType({ kind: "u", bits }, 1);
  const values: Value[] = [];
  while (scanner.nextLine()) {
    values.push({ ...slotAt(type, values.length), value: readInteger(scanner, "an index", 0, 2 ** bits - 1) });
  }
  return { name: "indices", at, type, count: values.length, initial: { values } };
}
