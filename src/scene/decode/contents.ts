import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { ALPHA, type Format, formatNamed } from "../../vulkan/formats.ts";
import { linearToSrgb, writeChannel, writeTexel } from "../../vulkan/texel.ts";
import { checkLimit } from "../limits.ts";
import { blockValue } from "./block-value.ts";
import { list } from "./collections.ts";
import { type Decoder, mapped, named, optional } from "./decoder.ts";
import { byteCount, type Numbers, numbers } from "./numbers.ts";
import { storable, storeInteger64 } from "./storable.ts";
import { type Fields, struct } from "./struct.ts";
import { binary, file, text } from "./text.ts";
import { format } from "./vulkan-types.ts";

/** Numbers of one type, as a format of one channel stores them. */
export interface TypedValues {
  readonly format: Format;
  readonly bytes: Uint8Array;
}

function typed(name: string, formatName: string): Decoder<TypedValues | undefined> {
  const encode = (given: Numbers): TypedValues => {
    const element = formatNamed(formatName);
    const [channel] = element.channels;
    const check = storable(element, name);
    const view = new DataView(new ArrayBuffer(given.values.length * element.bytes));
    mapAll(given.origins, (_, i) => {
      if (name === "u64" || name === "i64") storeInteger64(view, 8 * i, given, i, name === "i64");
      else writeChannel(element, channel, view, i * element.bytes, check(given, i, 0));
    });
    return { format: element, bytes: new Uint8Array(view.buffer) };
  };
  return optional(mapped(numbers, encode));
}

/** The forms such as `f32: [1, 2]`. */
export const TYPED_KEYS = {
  f16: typed("f16", "r16_sfloat"),
  f32: typed("f32", "r32_sfloat"),
  f64: typed("f64", "r64_sfloat"),
  u8: typed("u8", "r8_uint"),
  i8: typed("i8", "r8_sint"),
  u16: typed("u16", "r16_uint"),
  i16: typed("i16", "r16_sint"),
  u32: typed("u32", "r32_uint"),
  i32: typed("i32", "r32_sint"),
  u64: typed("u64", "r64_uint"),
  i64: typed("i64", "r64_sint"),
};

/** The forms that give bytes without the help of a shader. */
export const BYTES_KEYS = {
  ...TYPED_KEYS,
  layout: optional(list(format)),
  rows: optional(list(numbers)),
  file: optional(file),
  base64: optional(binary),
};

const FORM_KEYS = {
  ...BYTES_KEYS,
  block: optional(text),
  values: optional(blockValue),
  times: optional(byteCount),
  size: optional(byteCount),
};

/** Spelt out, since a type that holds itself cannot be inferred. */
export interface Contents extends Omit<Fields<typeof FORM_KEYS>, "at"> {
  readonly data: readonly Contents[] | undefined;
  readonly at: (key?: keyof typeof FORM_KEYS | "data", index?: number) => Span;
}

/** A map of `CONTENTS_KEYS`. */
export const contents: Decoder<Contents> = named("contents", () => struct(CONTENTS_KEYS));

/** All the forms of a buffer's contents. */
export const CONTENTS_KEYS = { ...FORM_KEYS, data: optional(list(contents)) };

const TYPES = Object.keys(TYPED_KEYS) as (keyof typeof TYPED_KEYS)[];

/** Refuses two forms in one map, since their order would be a guess. */
export function checkOneForm(fields: Readonly<Record<string, unknown>>, at: Span, others: readonly string[]): void {
  const given = [...TYPES, "rows", "file", "base64", ...others].filter((key) => fields[key] !== undefined);
  if (given.length < 2) return;
  const help = "put several forms one after another with data: [form, form]";
  throw new InputError(`"${given[0]}" and "${given[1]}" cannot go together`, { at, help });
}

/** Those of whichever of `TYPED_KEYS` is given. */
export function typedValues(fields: Fields<typeof TYPED_KEYS>): TypedValues | undefined {
  return TYPES.map((type) => fields[type]).find((values) => values !== undefined);
}

/** The bytes of whichever form is given. */
export function bytesOf(fields: Fields<typeof BYTES_KEYS>): Uint8Array | undefined {
  const { layout, rows, at } = fields;
  if (layout && rows) return interleave(layout, rows, at("layout"));
  if (layout || rows) throw new InputError(`"layout" and "rows" go together`, { at: at() });
  return typedValues(fields)?.bytes ?? fields.file?.bytes ?? fields.base64;
}

function interleave(layout: readonly Format[], rows: readonly Numbers[], at: Span): Uint8Array {
  const combined = layout.find(({ channels }) => channels.length === 0);
  if (combined) throw new InputError(`${combined.name} has two aspects, so it cannot be part of a row`, { at });
  const stride = layout.reduce((sum, { bytes }) => sum + bytes, 0);
  const width = layout.reduce((sum, { channels }) => sum + channels.length, 0);
  const checks = layout.map((element) => storable(element, element.name));
  checkLimit(stride * rows.length, "bytes of memory", at);
  const view = new DataView(new ArrayBuffer(stride * rows.length));
  mapAll(rows, (row, index) => {
    if (row.values.length !== width) {
      throw new InputError(`this row has ${row.values.length} numbers, but the layout takes ${width}`, { at: row.at });
    }
    let [offset, next] = [index * stride, 0];
    for (const [i, element] of layout.entries()) {
      const values = element.channels.map((_, channel) => {
        const value = checks[i](row, next++, channel);
        return element.numeric === "srgb" && channel !== ALPHA ? linearToSrgb(value) : value;
      });
      writeTexel(element, view, offset, values);
      offset += element.bytes;
    }
  });
  return new Uint8Array(view.buffer);
}
