import { OFF, subresource } from "../../commands/phrases.ts";
import type { LinkContext } from "../../device/link-context.ts";
import type { Extension } from "../extension.ts";
import { packRate, ShadingRateRecord } from "./kernels/rates.ts";
import { rasterizeAtRatesKernel, shadeBlocksKernel } from "./kernels/shade-blocks.ts";
import type { RatedDraw, ShadingRateImage } from "./palette.ts";
import { RATE_RECORDING } from "./record.ts";

/** Gives the address of a `ShadingRateRecord`. */
function writeShadingRate({ heap, session }: LinkContext, { plane, palette }: ShadingRateImage): number {
  const { address = 0, width = 0, height = 0, rowPitch = 0 } = plane ? session.locate(plane) : {};
  const record = heap.allocate(ShadingRateRecord.bytes);
  ShadingRateRecord.write(heap, record, { address, extent: [width, height], rowPitch, palette: palette.map(packRate) });
  return record;
}

export const extension: Extension = {
  ...RATE_RECORDING,
  linker: ({ context }) => ({
    draws: {
      coarseShadingOf({ extras }: RatedDraw) {
        const image = extras?.shadingRate;
        return (
          image && {
            rasterize: rasterizeAtRatesKernel,
            shade: shadeBlocksKernel,
            writeOwn: () => writeShadingRate(context, image),
          }
        );
      },
    },
  }),
  describeDraw({ extras }: RatedDraw) {
    const image = extras?.shadingRate;
    return { "shading rate image": !image ? OFF : image.plane ? subresource(image.plane) : "null" };
  },
};
