import type { Reflection, Shader } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { type FixedFunctionState, writesStencil } from "../../vulkan/state.ts";
import type { Framebuffer } from "../abi/framebuffer.ts";
import type { DepthClamp, DepthStencilTests } from "../tile/depth-stencil.ts";
import type { RasterState } from "../tile/rasterize.ts";
import type { FragmentState } from "./fragment-state.ts";
import { colorState, overwrites } from "./fragment-state.ts";

/** How a draw's fragment work is split between rasterizing and shading. */
export interface FragmentPlan {
  readonly raster: Omit<RasterState, "oddScissor">;
  /** Absent if the shader could have no effect. */
  readonly shading?: Omit<FragmentState, "signature" | "varyings" | "lanes" | "byTriangle">;
  readonly testsLate: boolean;
}

/** What kernels do beside drawing. */
export interface Instruments {
  /** Fill in the fragment stage's counters. */
  readonly counting: boolean;
  /** Follow each sample, to log those of one pixel; or, with `tallying`, to count what becomes of all. */
  readonly watching: boolean;
  readonly tallying: boolean;
}

/** Runs the tests as early as nobody can tell. With `isCoarse`, a fragment may have several pixels. */
export function planFragments(
  state: FixedFunctionState,
  shader: Shader | undefined,
  framebuffer: Framebuffer,
  { counting, watching, tallying, isCoarse }: Instruments & { readonly isCoarse: boolean },
): FragmentPlan {
  const { rasterization, multisample } = state;
  const reflection = shader?.reflection;
  const forcedEarly = reflection?.earlyFragmentTests ?? false;
  const writesDepth = !forcedEarly && (reflection?.builtInOutputs.has("FragDepth") ?? false);
  const dropsSamples =
    reflection !== undefined &&
    (reflection.discards || reflection.builtInOutputs.has("SampleMask") || multisample.alphaToCoverageEnable);
  const hasEffects = reflection?.writesMemory ?? false;
  const samplesInFragment = isCoarse ? LIMITS.shadingRateMaxCoarseSamples : framebuffer.samples;
  // Such a shader can tell if samples were taken from it beforehand, by a test or by a later triangle.
  const seesAllSamples = hasEffects || (reflection !== undefined && seesCoverage(reflection, samplesInFragment));
  // What is dropped on the way depends on when the queue is drained, and a cost or a count of coarse fragments must not.
  const shadesAllQueued = watching || isCoarse || framebuffer.cost !== undefined;

  const biased = rasterization.depthBiasEnable && state.corners === 3;
  const depthClamp: DepthClamp = rasterization.depthClampEnable ? "viewport" : biased || writesDepth ? "unit" : "none";
  const tests = activeTests(state, framebuffer, depthClamp);
  const testsWrite = tests?.depth?.write === true || (tests?.stencil !== undefined && writesStencil(tests.stencil));
  const testsLate =
    !forcedEarly && tests !== undefined && (writesDepth || seesAllSamples || (dropsSamples && testsWrite));

  const colors = framebuffer.colors.map((attachment, location) => {
    const isWritten =
      state.blend[location]?.colorWriteMask && reflection?.outputs.some((output) => output.location === location);
    return attachment && isWritten ? colorState(attachment.format, state.blend[location], state.logicOp) : undefined;
  });
  const passesLate = testsLate || (dropsSamples && !forcedEarly);
  const shades = shader !== undefined && (hasEffects || testsLate || colors.some(Boolean) || (counting && passesLate));
  const hidesAll = framebuffer.colors.every((attachment, location) => {
    const color = colors[location];
    return !attachment || (color !== undefined && overwrites(color));
  });

  return {
    testsLate,
    raster: {
      samples: framebuffer.samples,
      sampleMask: multisample.sampleMask,
      biasFormat: biased ? framebuffer.depth?.format : undefined,
      tests: !testsLate ? tests : writesDepth || seesAllSamples || shadesAllQueued ? undefined : preliminaryTest(tests),
      testsAreFinal: !passesLate,
      opaque: shades && !shadesAllQueued && hidesAll && !dropsSamples && !seesAllSamples && !testsLate,
      shades,
      needsDepth: tests !== undefined || watching || (reflection?.builtInInputs.has("FragCoord") ?? false),
      counting,
      watching,
      tallying,
      overdraw: framebuffer.overdraw,
    },
    shading: shades
      ? {
          shader,
          framebuffer,
          colors,
          tests: testsLate ? tests : undefined,
          testsAreFinal: passesLate,
          perSample: framebuffer.samples > 1 && (multisample.sampleShading || shader.reflection.perSample),
          alphaToCoverage: multisample.alphaToCoverageEnable,
          alphaToOne: multisample.alphaToOneEnable,
          counting,
          watching,
          tallying,
        }
      : undefined,
  };
}

function seesCoverage({ readsCoverage, usesSubgroups, builtInInputs }: Reflection, samples: number): boolean {
  return (readsCoverage && samples > 1) || usesSubgroups || builtInInputs.has("HelperInvocation");
}

function activeTests(
  { depthStencil: state }: FixedFunctionState,
  { depth, stencil }: Framebuffer,
  clamp: DepthClamp,
): DepthStencilTests | undefined {
  const tests: DepthStencilTests = {
    clamp,
    bounds: state.depthBoundsTestEnable ? depth : undefined,
    depth:
      state.depthTestEnable && depth
        ? { attachment: depth, compareOp: state.depthCompareOp, write: state.depthWriteEnable }
        : undefined,
    stencil:
      state.stencilTestEnable && stencil ? { attachment: stencil, front: state.front, back: state.back } : undefined,
  };
  return tests.bounds || tests.depth || tests.stencil ? tests : undefined;
}

/** A depth test that only gets harder as the draw goes on can reject early, though it must write late. */
function preliminaryTest({ clamp, depth, stencil }: DepthStencilTests): DepthStencilTests | undefined {
  return depth && !stencil && depth.compareOp !== "not_equal"
    ? { clamp, depth: { ...depth, write: false } }
    : undefined;
}
