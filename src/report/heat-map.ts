import type { Picture } from "../assets/picture.ts";

/** The colour of each band of overdraw, from the least count in it. The bands are fixed, so that reports compare. */
export const HEAT_BANDS = [
  { from: 0, color: [12, 10, 30] },
  { from: 1, color: [42, 54, 128] },
  { from: 2, color: [32, 128, 160] },
  { from: 3, color: [64, 180, 120] },
  { from: 4, color: [200, 214, 64] },
  { from: 8, color: [250, 150, 40] },
  { from: 16, color: [226, 52, 52] },
  { from: 32, color: [255, 235, 240] },
] as const;

/** The number of the band that a count is in. */
export function heatBand(count: number): number {
  let band = 0;
  while (band + 1 < HEAT_BANDS.length && count >= HEAT_BANDS[band + 1].from) band++;
  return band;
}

/** Such as `2`, or `8+` for a band of several counts. */
export function heatBandLabel(band: number): string {
  const { from } = HEAT_BANDS[band];
  return `${from}${HEAT_BANDS.at(band + 1)?.from === from + 1 ? "" : "+"}`;
}

/** Colours a count for each pixel. */
export function heatMap({ width, height, counts }: { width: number; height: number; counts: Uint32Array }): Picture {
  const data = new Uint8Array(3 * counts.length);
  for (let pixel = 0; pixel < counts.length; pixel++) {
    const band = heatBand(counts[pixel]);
    for (let i = 0; i < 3; i++) data[3 * pixel + i] = HEAT_BANDS[band].color[i];
  }
  return { width, height, channels: 3, data };
}
