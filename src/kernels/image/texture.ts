import { type Int, int } from "../../shader/ir/mod.ts";
import type { ImageType } from "../../shader/shader.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import type { KnownDescriptor } from "../resources/descriptor-reader.ts";
import { LevelRecord, type LevelView } from "../resources/records.ts";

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

/** The level at an index, which must be in range in every lane, or the one `after` it. */
export function levelOf({ record }: Pick<KnownDescriptor, "record">, index: Int = int(0), after = 0): LevelView {
  // The first level's fields can leave the loop. Another's are loaded where they are used, which spares registers.
  return LevelRecord[index.constant === 0 ? "constantAt" : "at"](
    record.address.get().add(index.mul(LevelRecord.bytes)),
    after * LevelRecord.bytes,
  );
}
