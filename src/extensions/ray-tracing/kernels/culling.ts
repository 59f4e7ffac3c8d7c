import { type Bool, type Int, int } from "../../../jit/build/mod.ts";
import { HIT_KINDS, INSTANCE_FLAGS, RAY_FLAGS } from "../constants.ts";
import { OPAQUE_BIT } from "./tree.ts";

/** Whether any bit of `flag` is set. */
export const hasFlag = (flags: Int, flag: Int | number): Bool => flags.and(flag).ne(0);

/** What the flags make of a primitive that a ray meets. */
interface Judgement {
  readonly isCulled: Bool;
  readonly isOpaque: Bool;
  /** As a hit's state has them. */
  readonly geometry: Int;
  readonly kind: Int;
}

/** `isFront` is a triangle's, in the space of its instance; a box has none. */
export function judge(rayFlags: Int, instanceFlags: Int, geometry: Int, isFront?: Bool): Judgement {
  const override = (before: Bool, flags: Int, on: number, off: number) =>
    hasFlag(flags, on).or(before.and(hasFlag(flags, off).not()));
  const { force_opaque, force_no_opaque, triangle_flip_facing, triangle_facing_cull_disable } = INSTANCE_FLAGS;
  const inInstance = override(geometry.lt(0), instanceFlags, force_opaque, force_no_opaque);
  const isOpaque = override(inInstance, rayFlags, RAY_FLAGS.opaque, RAY_FLAGS.noOpaque);
  let culledBy = isOpaque.select(int(RAY_FLAGS.cullOpaque), int(RAY_FLAGS.cullNoOpaque));
  let kind = int(0);
  if (isFront) {
    const faces = isFront.xor(hasFlag(instanceFlags, triangle_flip_facing));
    const byFacing = faces.select(int(RAY_FLAGS.cullFrontFacing), int(RAY_FLAGS.cullBackFacing));
    culledBy = culledBy.or(hasFlag(instanceFlags, triangle_facing_cull_disable).select(int(0), byFacing));
    kind = faces.select(int(HIT_KINDS.frontFacing), int(HIT_KINDS.backFacing));
  }
  return {
    isCulled: hasFlag(rayFlags, culledBy.or(isFront ? RAY_FLAGS.skipTriangles : RAY_FLAGS.skipBoxes)),
    isOpaque,
    geometry: geometry.and(~OPAQUE_BIT).or(isOpaque.mask.and(OPAQUE_BIT)),
    kind,
  };
}
