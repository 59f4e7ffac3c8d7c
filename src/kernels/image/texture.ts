import { type Int, int } from "../../jit/build/mod.ts";
import type { ImageType } from "../../shader/shader.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import { LevelRecord, type LevelView } from "../abi/descriptors.ts";
import type { KnownDescriptor } from "./descriptor-reader.ts";

/** How many indices name a texel within a layer. */
export const AXES: Readonly<Record<ImageType["dimension"], number>> = {
  buffer: 1,
  "1d": 1,
  "2d": 2,
  cube: 2,
  subpass: 2,
  "3d": 3,
};

/** An image with its sampler, as a shader declares it. */
export interface Texture extends KnownDescriptor, Pick<ImageType, "dimension" | "arrayed"> {
  readonly format: Format;
  readonly sampler: SamplerState;
  readonly axes: number;
}

/**
 * The level at an index, which must be in range in every lane, or the one `after` it. `byQuad` promises that the lanes
 * of a quad agree on it.
 */
export function levelOf(
  { record }: Pick<KnownDescriptor, "record">,
  index: Int = int(0),
  { after = 0, byQuad = false } = {},
): LevelView {
  const address = record.address.get().add(index.mul(LevelRecord.bytes));
  return LevelRecord[byQuad ? "constantByQuad" : "constantAt"](address, after * LevelRecord.bytes);
}
