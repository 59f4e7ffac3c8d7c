// What happens to one watched pixel. Only kernels made for an inspection contain this code.

import { type Bool, type Float, type Int, int, when } from "../../jit/build/mod.ts";
import { TAG } from "../abi/bins.ts";
import { BatchRecord } from "../abi/graphics.ts";
import { PIXEL_EVENTS, PixelEventRecord, PixelLogRecord } from "../abi/pixel-log.ts";
import { TileScratch } from "../abi/tile-scratch.ts";
import { primitiveOfTag } from "./pooled-triangle.ts";

/** Logs an event for the lanes in which it happens. `replaced` has the words that a written texel had before. */
export type PixelLog = (
  kind: (typeof PIXEL_EVENTS)[number],
  happens: Bool,
  details: readonly (Int | Float)[],
  replaced?: readonly Int[],
) => void;

/** The log for one sample of a triangle's quad. */
export function pixelLog(scratch: Int, tag: Int, [x, y]: readonly Float[], sample: Int | number): PixelLog {
  const address = BatchRecord.constantAt(TileScratch.constantAt(scratch).batch.get()).pixelLog.get();
  const { centre, layer, count, capacity } = PixelLogRecord.at(address);
  const isInLayer = TileScratch.constantAt(scratch).layer.get().eq(layer.get());
  return (kind, happens, details) =>
    when(
      happens
        .and(isInLayer)
        .and(x.eq(centre.get(0)))
        .and(y.eq(centre.get(1))),
      () => {
        const number = count.get();
        count.set(number.add(1));
        // Past the capacity, events are only counted: they all go to one spare place.
        const event = PixelEventRecord.at(
          address.add(number.min(capacity.get()).mul(PixelEventRecord.bytes)),
          PixelLogRecord.bytes,
        );
        const { chunk, instance, primitiveId } = primitiveOfTag(scratch, tag);
        event.kind.set(PIXEL_EVENTS.indexOf(kind));
        event.fragmentStage.set(chunk.fragmentStage.get());
        event.drawIndex.set(chunk.drawIndex.get());
        event.instance.set(instance);
        event.primitive.set(primitiveId);
        event.part.set(tag.and(TAG.primitiveMask));
        event.backFacing.set(tag.and(TAG.backFacing));
        event.sample.set(int(sample));
        details.forEach((word, i) => event.details.set("bits" in word ? word.bits : word, i));
      },
    );
}
