import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import {
  arrayType,
  asElement,
  type DataType,
  type Layout,
  matrixType,
  parseFormat,
  roundUp,
  type Slot,
  shifted,
  texelType,
  vectorType,
} from "../script/data-type.ts";
import { checkLimit } from "../script/limits.ts";
import { readInteger, type ScalarType } from "../script/scalars.ts";
import { quoted, type Word } from "../script/scanner.ts";
import { readLine } from "../script/statements.ts";
import type { Context } from "./context.ts";

/** By AmberScript's names. */
export const SCALARS: Readonly<Record<string, ScalarType>> = {
  int8: { kind: "i", bits: 8 },
  int16: { kind: "i", bits: 16 },
  int32: { kind: "i", bits: 32 },
  int64: { kind: "i", bits: 64 },
  uint8: { kind: "u", bits: 8 },
  uint16: { kind: "u", bits: 16 },
  uint32: { kind: "u", bits: 32 },
  uint64: { kind: "u", bits: 64 },
  float16: { kind: "f", bits: 16 },
  float: { kind: "f", bits: 32 },
  double: { kind: "f", bits: 64 },
};

/** What a struct may say of a member's place, in bytes. */
interface Placement {
  offset?: number;
  arrayStride?: number;
  matrixStride?: number;
}

function elementType({ structs }: Context, word: Word, layout: Layout, stride?: number): DataType {
  const { text, at } = word;
  if (structs.has(text)) return structs.read(word)[layout];
  const [, length = "1", columns, rows, inner = text] = /^(?:vec([234])|mat([234])x([234]))<(\w+)>$/.exec(text) ?? [];
  if (Object.hasOwn(SCALARS, inner)) {
    if (columns) return matrixType(SCALARS[inner], [Number(columns), Number(rows)], layout, { stride });
    return vectorType(SCALARS[inner], Number(length));
  }
  if (/^[A-Z]\d/.test(text)) return texelType(parseFormat(word));
  const help = suggest(inner, Object.keys(SCALARS));
  throw new InputError(`unknown data type ${quoted(word)}`, { at, help });
}

/** A scalar, a vector, a matrix, a format or a struct. With `[]` it is an array's element, and with `[N]` an array. */
export function parseType(context: Context, word: Word, layout: Layout, placement: Placement = {}): DataType {
  const [, text = word.text, digits] = /^(.+)\[([1-9]\d*|)\]$/.exec(word.text) ?? [];
  const type = elementType(context, { text, at: word.at }, layout, placement.matrixStride);
  if (digits === undefined) return type;
  const length = Number(digits || 1);
  checkLimit(length * type.slots.length, "numbers in a struct", word.at);
  return arrayType(asElement(type, layout), length, placement.arrayStride);
}

interface Member extends Placement {
  readonly type: Word;
}

function structType(context: Context, members: readonly Member[], layout: Layout, at: Span, stride?: number): DataType {
  const slots: Slot[] = [];
  let [end, alignment] = [0, layout === "std140" ? 16 : 1];
  for (const member of members) {
    const type = parseType(context, member.type, layout, member);
    const { offset = roundUp(end, type.alignment) } = member;
    checkLimit(slots.length + type.slots.length, "numbers in a struct", at);
    for (const slot of shifted(type.slots, offset)) slots.push(slot);
    end = offset + type.size;
    alignment = Math.max(alignment, type.alignment);
  }
  const size = stride ?? roundUp(end, alignment);
  return { slots, size, alignment, stride: size };
}

/** Whether each number ends before the next begins, and the last within the element. */
export function isOrderly({ slots, stride }: DataType): boolean {
  return slots.every(({ offset, type }, i) => offset + type.bits / 8 <= (slots[i + 1]?.offset ?? stride));
}

/** `STRUCT`. It is laid out both ways, since each buffer chooses its own layout. */
export function readStruct(context: Context, at: Span): void {
  const { scanner, problems, structs } = context;
  structs.declare((name) => {
    const stride = scanner.accept("STRIDE") && readInteger(scanner, "a stride", 1);
    const members: Member[] = [];
    scanner.endLine();
    while (scanner.nextLine() && scanner.peek()?.text !== "END") {
      readLine(scanner, problems, () => {
        const member: Member = { type: scanner.word("a type") };
        if (member.type.text.replace(/\[.*/, "") === name) {
          throw new InputError("a struct cannot contain itself", { at: member.type.at });
        }
        scanner.word("the member's name");
        scanner.options({
          OFFSET: () => (member.offset = readInteger(scanner, "an offset")),
          ARRAY_STRIDE: () => (member.arrayStride = readInteger(scanner, "a stride", 1)),
          MATRIX_STRIDE: () => (member.matrixStride = readInteger(scanner, "a stride", 1)),
        });
        members.push(member);
      });
    }
    if (!scanner.accept("END")) throw new InputError("this has no END", { at });
    if (members.length === 0) throw new InputError("a struct needs a member", { at });
    const laidOut = (layout: Layout) => structType(context, members, layout, at, stride);
    return { std140: laidOut("std140"), std430: laidOut("std430") };
  });
}
