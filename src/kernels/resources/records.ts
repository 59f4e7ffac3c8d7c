import { defineRecord, type ViewOf } from "../../jit/build/record.ts";

/** One element of a binding. Zeros are a null descriptor. */
export const DescriptorRecord = defineRecord({
  /** A buffer's bytes, or an image's `LevelRecord`s, of which the last is there twice. */
  address: "int",
  size: "int",
  /** One more than the index of its `DescriptorKind`. */
  kind: "int",
  levelCount: "int",
  lastLevel: "float",
  /** A cube has six. */
  layerCount: "int",
  samples: "int",
});
export type DescriptorView = ViewOf<typeof DescriptorRecord>;

/** One mip level, with each number in the form that sampling needs. A texel buffer is a level of one row. */
export const LevelRecord = defineRecord({
  /** Of the view's first layer. */
  address: "int",
  /** The bytes of a row and of a slice. */
  pitch: ["int", 2],
  layerPitch: "int",
  /** The extent, as floats. */
  scale: ["float", 4],
  extent: ["int", 3],
  samplePitch: "int",
  /** A size that is a power of two makes indexing a shift. */
  padding: ["int", 4],
});
export type LevelView = ViewOf<typeof LevelRecord>;
