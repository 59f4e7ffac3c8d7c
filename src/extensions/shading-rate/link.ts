import type { ShadingRateImage } from "../../commands/command-buffer.ts";
import type { LinkContext } from "../../device/link-context.ts";
import { packRate, ShadingRateRecord } from "./kernels/rates.ts";

/** Gives the address of a `ShadingRateRecord`. */
export function writeShadingRate({ heap, session }: LinkContext, { plane, palette }: ShadingRateImage): number {
  const { address = 0, width = 0, height = 0, rowPitch = 0 } = plane ? session.locate(plane) : {};
  const record = heap.allocate(ShadingRateRecord.bytes);
  ShadingRateRecord.write(heap, record, { address, extent: [width, height], rowPitch, palette: palette.map(packRate) });
  return record;
}
