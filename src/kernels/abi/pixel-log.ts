import { defineRecord } from "../../jit/build/record.ts";

/** The events follow it. One tile holds the pixel, so one thread writes at a time. */
export const PixelLogRecord = defineRecord({ centre: ["float", 2], layer: "int", count: "int", capacity: "int" });

export const PixelEventRecord = defineRecord({
  kind: "int",
  fragmentStage: "int",
  drawIndex: "int",
  instance: "int",
  primitive: "int",
  /** The number in the tag, which tells apart what shaders have made of one primitive. */
  part: "int",
  backFacing: "int",
  sample: "int",
  /**
   * - `covered`: the depth.
   * - `tested`: the depth; whether the bounds, stencil and depth tests passed; the stored depth and stencil.
   * - `shaded`: whether the shader kept the sample.
   * - `written`: the location, the shader's colour, and the stored words.
   */
  details: ["int", 9],
});

export const PIXEL_EVENTS = ["covered", "tested", "shaded", "written"] as const;
