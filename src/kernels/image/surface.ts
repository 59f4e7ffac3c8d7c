import type { Int } from "../../jit/build/mod.ts";
import type { AddressMode } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { LevelView } from "../abi/descriptors.ts";

/** A texel as it is stored. */
export type TexelWords = readonly Int[];

/** One layer of one level, and what lies beyond its edges. */
export interface Surface {
  readonly format: Format;
  readonly level: LevelView;
  /** Of a cube: the layer of its first face. */
  readonly layer: Int;
  /** Present for a cube, whose linear filter goes on to the next face. */
  readonly face?: Int;
  readonly addressModes: readonly AddressMode[];
  readonly border?: TexelWords;
  readonly normalized: boolean;
}

/** Takes as many indices as the image has dimensions, and checks nothing. */
export function texelAddress(format: Format, level: LevelView, layer: Int, [x, ...others]: readonly Int[]): Int {
  const start = level.address.get().add(layer.mul(level.layerPitch.get()));
  return others.reduce((sum, index, i) => sum.add(index.mul(level.pitch.get(i))), start.add(x.mul(format.bytes)));
}
