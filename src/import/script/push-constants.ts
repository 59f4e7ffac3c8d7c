import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { roundUp } from "./data-type.ts";
import { bytesOf, extentOf, isAligned, runsOf, typedList, type Value } from "./values.ts";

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
