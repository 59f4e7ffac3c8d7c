import { type Float, type Int, int } from "../../../jit/build/mod.ts";
import { type Fragments, fragmentEnvironment } from "../../../kernels/fragment/fragment-environment.ts";
import type { FragmentState } from "../../../kernels/fragment/fragment-state.ts";
import type { BuiltIns } from "../../../kernels/run-shader.ts";
import { type Offset, sampleAt } from "../../../kernels/tile/samples.ts";
import type { InterpolationPoint, ResourceEnvironment, ShaderEnvironment } from "../../../shader/environment.ts";
import type { Rate } from "./rates.ts";

/** One invocation of each fragment of a block. */
export interface CoarseFragments extends Pick<Fragments, "scratch" | "triangle" | "centre" | "own" | "depth"> {
  readonly rate: Rate;
  /** The samples that the invocation stands for, and those of them that are covered. */
  readonly share: Int;
  readonly coverage: Int;
}

/** A fragment's width and height in pixels. */
export const sidesOf = ({ shifts }: Rate): Int[] => shifts.map((shift) => int(1).shl(shift));

/** From the centre of a fragment to one of its samples. */
function offsetOfSample(rate: Rate, samples: number, index: Int): Offset {
  const [width, height] = sidesOf(rate);
  const pixel = index.divUnsigned(samples);
  const { offset } = sampleAt(samples, index.and(samples - 1));
  const along = (place: Int, side: Int, within: Float) =>
    place.and(side.sub(1)).shl(1).add(1).sub(side).toFloat().mul(0.5).add(within);
  return [along(pixel, width, offset[0]), along(pixel.shr(rate.shifts[0]), height, offset[1])];
}

/** A fragment of several pixels is like one large pixel with more samples. */
export function coarseEnvironment(
  state: FragmentState,
  resources: ResourceEnvironment,
  fragments: CoarseFragments,
): ShaderEnvironment {
  const { rate, own, share, coverage } = fragments;
  const { samples } = state.framebuffer;
  const ordinary = fragmentEnvironment(state, resources, { ...fragments, samples: [own], covered: [coverage.ne(0)] });

  const centroid = (): Offset => {
    const first = offsetOfSample(rate, samples, coverage.trailingZeros());
    const isCut = coverage.ne(share).and(coverage.ne(0));
    return [isCut.select(first[0], own.offset[0]), isCut.select(first[1], own.offset[1])];
  };
  const pointOf = (at: InterpolationPoint): InterpolationPoint => {
    if (at === "centroid") return { offset: centroid() };
    return typeof at === "object" && "sample" in at ? { offset: offsetOfSample(rate, samples, at.sample) } : at;
  };
  const builtIns: BuiltIns = {
    FragSizeEXT: (axis) => sidesOf(rate)[axis],
    FragInvocationCountEXT: () => rate.invocations,
    SampleMask: () => coverage,
  };
  return {
    ...ordinary,
    input: (slot, component, at) => ordinary.input(slot, component, pointOf(at)),
    builtIn: (name, index) => (Object.hasOwn(builtIns, name) ? builtIns[name](index) : ordinary.builtIn(name, index)),
  };
}
