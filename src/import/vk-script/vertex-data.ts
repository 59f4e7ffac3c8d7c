import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Problems } from "../../base/problems.ts";
import type { Format } from "../../vulkan/formats.ts";
import { parseFormat, texelType, vectorFormat, vectorType } from "../script/data-type.ts";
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

/** A line of columns, and then a line for each vertex. Each column becomes a buffer. */
export function readVertexData(scanner: Scanner, problems: Problems, pipeline: Pipeline): void {
  if (!scanner.nextLine()) return;
  const columns = scanner.rest().map((word) => {
    const column = parseColumn(word);
    const values: Value[] = [];
    return { ...column, type: texelType(column.format), values };
  });
  const owners = columns.flatMap((column) => column.type.slots.map(() => column));
  let count = 0;
  for (; scanner.nextLine() && !problems.full; count++) {
    readLine(scanner, problems, () => {
      const words = scanner.rest();
      if (words.length !== owners.length) {
        const message = `this row has ${words.length} numbers, but the columns take ${owners.length}`;
        throw new InputError(message, { at: words[0].at });
      }
      for (const [i, { type, values }] of owners.entries())
        values.push(parseValue(words[i], slotAt(type, values.length)));
    });
  }
  for (const { location, format, type, values, at } of columns) {
    const store = { name: `location${location}`, at, type, count, initial: { values } };
    pipeline.attributes.set(location, { store, format, offset: 0, stride: type.stride, at });
  }
}

/** An `[indices]` section, as integers of that many bits. */
export function readIndices(scanner: Scanner, bits: number, at: Span): Store {
  const type = vectorType({ kind: "u", bits }, 1);
  const values: Value[] = [];
  while (scanner.nextLine()) {
    values.push({ ...slotAt(type, values.length), value: readInteger(scanner, "an index", 0, 2 ** bits - 1) });
  }
  return { name: "indices", at, type, count: values.length, initial: { values } };
}
