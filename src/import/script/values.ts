import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { writeTexel } from "../../vulkan/texel.ts";
import { type DataType, roundUp, type Slot, vectorFormat } from "./data-type.ts";
import { keyOf, type Numeric } from "./scalars.ts";

/** A number at its place in a buffer. */
export interface Value extends Slot {
  readonly value: Numeric;
}

/** Numbers of one type, with no gaps. */
interface Run extends Slot {
  readonly numbers: Numeric[];
}

/** The first byte after a run. */
export const endOf = ({ offset, type, numbers }: Run) => offset + (numbers.length * type.bits) / 8;

/** The first byte that none of the values reaches. */
export function extentOf(values: readonly Value[]): number {
  return values.reduce((end, { offset, type }) => Math.max(end, offset + type.bits / 8), 0);
}

/** Where number `index` goes, in elements of `type` that begin at byte `start`. */
export function slotAt({ slots, stride }: DataType, index: number, start = 0): Slot {
  const { offset, type } = slots[index % slots.length];
  return { offset: start + Math.floor(index / slots.length) * stride + offset, type };
}

/** The longest gap that zeros in a run fill: the padding of a `vec4`. */
const MOST_PADDING = 24;

/** In the order of memory. With `fillsGaps`, padding becomes zeros in the run before it. */
export function runsOf(values: readonly Value[], fillsGaps = false): Run[] {
  const runs: Run[] = [];
  for (const { offset, type, value } of values.toSorted((a, b) => a.offset - b.offset)) {
    const last = runs.at(-1);
    if (last && fillsGaps && offset - endOf(last) <= MOST_PADDING) {
      while (endOf(last) + last.type.bits / 8 <= offset) last.numbers.push(0);
    }
    if (last && endOf(last) === offset && keyOf(last.type) === keyOf(type)) last.numbers.push(value);
    else runs.push({ offset, type, numbers: [value] });
  }
  return runs;
}

/** A run in a scene's terms. `rowBytes` breaks its list into rows, for the reader. */
export function typedList({ type, numbers }: Run, rowBytes = 0): Record<string, unknown> {
  const width = (8 * rowBytes) / type.bits;
  const hasRows = Number.isInteger(width) && width > 1 && numbers.length > width && numbers.length <= 256 * width;
  if (!hasRows) return { [keyOf(type)]: numbers };
  const row = (_: unknown, i: number) => numbers.slice(i * width, (i + 1) * width);
  return { [keyOf(type)]: Array.from({ length: Math.ceil(numbers.length / width) }, row) };
}

/** Values that do not overlap, as a scene's contents of `size` bytes. */
export function contentsOf(values: readonly Value[], size: number, rowBytes = 0): Record<string, unknown> {
  const forms: Record<string, unknown>[] = [];
  let end = 0;
  for (const run of runsOf(values, true)) {
    if (run.offset > end) forms.push({ size: run.offset - end });
    forms.push(typedList(run, rowBytes));
    end = endOf(run);
  }
  return { ...(forms.length > 1 ? { data: forms } : forms[0]), size: end < size || end === 0 ? size : undefined };
}

/** A later value overwrites an earlier one. */
export function bytesOf(values: readonly Value[], size: number): Uint8Array {
  const view = new DataView(new ArrayBuffer(size));
  for (const { offset, type, value } of values) {
    if (typeof value === "bigint") view.setBigUint64(offset, value, true);
    else writeTexel(vectorFormat(type, 1), view, offset, [value]);
  }
  return new Uint8Array(view.buffer);
}

/** Whether a run is whole words, as `updateBuffer` and `pushConstants` want. */
export const isAligned = (run: Run) => run.offset % 4 === 0 && endOf(run) % 4 === 0;

/** Refuses more push constants than the device has. */
export function checkPushSize(bytes: number, at: Span): void {
  const most = LIMITS.maxPushConstantsSize;
  if (bytes > most) throw new InputError(`the push constants take ${bytes} bytes, but the most is ${most}`, { at });
}

/** The commands that push these values, of which a later one overwrites an earlier one. */
export function pushConstants(values: readonly Value[]): unknown[] {
  const latest = [...new Map(values.map((value) => [value.offset, value])).values()];
  const runs = runsOf(latest);
  if (runs.every(isAligned) && values.every(({ type }) => type.bits === values[0].type.bits)) {
    return runs.map((run) => ({ pushConstants: { offset: run.offset || undefined, ...typedList(run) } }));
  }
  return [{ pushConstants: { u8: [...bytesOf(values, roundUp(extentOf(values), 4))] } }];
}
