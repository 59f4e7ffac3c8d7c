import { LimitError } from "../base/errors.ts";
import { LIMITS } from "../vulkan/limits.ts";

/** The most that one file may decode to. */
const ASSET_LIMITS = {
  "pixels along a side": LIMITS.maxImageDimension,
  "bytes of pixels": 1 << 30,
  "bytes of textures": 2 ** 31,
  vertices: 30_000_000,
  triangles: 30_000_000,
  "corners in a polygon": 65535,
  "bytes of glTF data": 1 << 30,
} as const;

/** Refuses an amount that is past its limit. Called before the memory for it is allocated. */
export function checkLimit(subject: string, amount: number, unit: keyof typeof ASSET_LIMITS): void {
  const limit = ASSET_LIMITS[unit];
  if (amount > limit) throw new LimitError(`${subject} has ${amount} ${unit}; the limit is ${limit}`);
}

/** Refuses a picture whose four channels would be past a limit. */
export function checkPictureSize(width: number, height: number, bytesPerSample: number): void {
  const subject = `the ${width}×${height} picture`;
  checkLimit(subject, Math.max(width, height), "pixels along a side");
  checkLimit(subject, width * height * 4 * bytesPerSample, "bytes of pixels");
}
