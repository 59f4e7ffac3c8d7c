import { type Bool, type Float, float, type Int, int } from "../../jit/build/mod.ts";
import type { InterpolationPoint, ResourceEnvironment, ShaderEnvironment } from "../../shader/environment.ts";
import { TAG } from "../abi/bins.ts";
import { BatchRecord } from "../abi/graphics.ts";
import { TileScratch } from "../abi/tile-scratch.ts";
import { type OutputWord, PRIMITIVE_ID, sameWord } from "../abi/vertex-layout.ts";
import type { BuiltIns } from "../run-shader.ts";
import { builtInFrom } from "../run-shader.ts";
import type { Triangle } from "../tile/pooled-triangle.ts";
import { primitiveOfTag } from "../tile/pooled-triangle.ts";
import { type Offset, type Sample, sampleAt } from "../tile/samples.ts";
import type { FragmentState } from "./fragment-state.ts";
import { Interpolator } from "./interpolate.ts";

/** The quads that one run of a fragment shader works on. */
export interface Fragments {
  readonly scratch: Int;
  readonly triangle: Triangle;
  /** Whether w is the same all over the triangle, if that is worth a branch. */
  readonly isAffine?: Bool;
  readonly centre: readonly [Float, Float];
  /** The samples that the run stands for, and who covers each: all of the pixel's, or one when shading by sample. */
  readonly samples: readonly Sample[];
  readonly covered: readonly Bool[];
  /** Where the run is: at the pixel's centre, or at its one sample. */
  readonly own: Sample;
  readonly depth: Float;
}

export function fragmentEnvironment(
  { varyings, framebuffer }: FragmentState,
  resources: ResourceEnvironment,
  fragments: Fragments,
): ShaderEnvironment {
  const { scratch, triangle, isAffine, centre, samples, covered, own } = fragments;
  const interpolator = new Interpolator(triangle, varyings, centre, isAffine && { isAffine, offset: own.offset });
  const isHelper = () => covered.reduce((a, b) => a.or(b)).not();

  /** The centre of a pixel that is wholly covered, or not at all; else its first covered sample. */
  const centroid = (): Offset => {
    const whole = covered.reduce((a, b) => a.and(b));
    const along = (axis: number) =>
      samples.reduceRight((so, { offset }, i) => covered[i].select(offset[axis], so), own.offset[axis]);
    return samples.length === 1 ? own.offset : [whole.select(float(0), along(0)), whole.select(float(0), along(1))];
  };
  const offsetOf = (at: InterpolationPoint): Offset => {
    if (at === "center" || at === "ownSample") return own.offset;
    if (at === "centroid") return centroid();
    return "offset" in at ? at.offset : sampleAt(framebuffer.samples, at.sample).offset;
  };
  const varying = (from: OutputWord, at: InterpolationPoint = "center") => {
    const word = varyings.findIndex((each) => sameWord(each.from, from));
    return word < 0 ? int(0) : interpolator.varying(word, offsetOf(at));
  };

  const { layer, batch } = TileScratch.constantAt(scratch);
  const hasViews = BatchRecord.constantAt(batch.get()).hasViews.get();
  const builtIns: BuiltIns = {
    Layer: () => layer.get().andNot(hasViews),
    ViewIndex: () => layer.get().and(hasViews),
    ViewportIndex: () => varying({ builtIn: "ViewportIndex", index: 0 }),
    FragCoord: (index) =>
      (index < 2
        ? centre[index].add(own.offset[index])
        : index === 2
          ? fragments.depth
          : interpolator.inverseW(own.offset)
      ).bits,
    FrontFacing: () => triangle.tag.get().and(TAG.backFacing).eq(0).mask.and(1),
    HelperInvocation: () => isHelper().mask.and(1),
    SampleId: () => int(own.index),
    SamplePosition: (index) => own.offset[index].add(0.5).bits,
    SampleMask: () => samples.map(({ index }, i) => covered[i].mask.and(int(1).shl(index))).reduce((a, b) => a.or(b)),
    PrimitiveId: () =>
      varyings.some(({ from }) => sameWord(from, PRIMITIVE_ID))
        ? varying(PRIMITIVE_ID)
        : primitiveOfTag(scratch, triangle.tag.get()).primitiveId,
    // These four are no part of SPIR-V's fragment stage: they tell an instrument which invocation this is.
    Pixel: (index) => (index < 2 ? centre[index].toInt() : layer.get()),
    DrawIndex: () => primitiveOfTag(scratch, triangle.tag.get()).chunk.drawIndex.get(),
    InstanceIndex: () => primitiveOfTag(scratch, triangle.tag.get()).instance,
    AssembledPrimitive: (index) =>
      index === 0 ? primitiveOfTag(scratch, triangle.tag.get()).primitiveId : triangle.tag.get().and(TAG.primitiveMask),
    FragSizeEXT: () => int(1),
    FragInvocationCountEXT: () => int(framebuffer.samples / samples.length),
    PointCoord: (index) => varying({ builtIn: "PointCoord", index }),
    ClipDistance: (index) => varying({ builtIn: "ClipDistance", index }),
    CullDistance: (index) => varying({ builtIn: "CullDistance", index }),
  };
  return {
    ...resources,
    input: ({ location }, component, at) => varying({ location, component }, at),
    builtIn: (name, index) => builtInFrom(builtIns, name, index),
    isHelper,
  };
}
