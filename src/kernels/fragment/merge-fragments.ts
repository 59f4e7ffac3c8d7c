import { type Bool, type Int, int, type Variable } from "../../jit/build/mod.ts";
import type { ShaderResult } from "../../shader/environment.ts";
import { toRgba } from "../texel/decode.ts";
import { testSample, valuesOf } from "../tile/depth-stencil.ts";
import { depthPlane } from "../tile/pooled-triangle.ts";
import type { Sample } from "../tile/samples.ts";
import { logOf } from "../tile/tally-samples.ts";
import { texelsAt } from "../tile/texels-at.ts";
import type { Fragments } from "./fragment-environment.ts";
import type { FragmentState } from "./fragment-state.ts";
import { mergeColor } from "./merge-color.ts";

/** Takes one quad from the shader's results to the tile: coverage, the late tests, and blending. */
export function mergeFragments(
  state: FragmentState,
  fragments: Fragments,
  result: ShaderResult,
  { quad, values: firstValues, samplesPassed }: { quad: Int; values: Int; samplesPassed: Variable<Int> },
): void {
  const { scratch, triangle, centre } = fragments;
  const values = valuesOf(triangle, firstValues, state.tests, state.viewportAt);
  const tag = triangle.tag.get();
  const { earlyFragmentTests } = state.shader.reflection;
  const writtenDepth = earlyFragmentTests ? undefined : result.builtIn("FragDepth", 0)?.asFloat;
  const constant = [0, 1, 2, 3].map((i) => values.blendConstants.get(i));
  if (state.framebuffer.cost && result.cost) {
    const texels = texelsAt(state.framebuffer.cost, quad, 0);
    texels.write([texels.read()[0].add(result.cost.and(fragments.covered.reduce((a, b) => a.or(b)).mask))]);
  }

  fragments.samples.forEach((sample, i) => {
    const covered = fragments.covered[i].and(survives(state, result, sample));
    const depth = writtenDepth ?? depthPlane(triangle)(...centre, sample);
    const log = logOf(state, scratch, tag, centre, sample.index);
    log?.("shaded", fragments.covered[i], [covered.mask]);
    const passed = state.tests ? testSample(state.tests, { quad, sample, values, tag, covered, depth, log }) : covered;
    samplesPassed.update((sum) => sum.sub(passed.mask));

    state.colors.forEach((color, location) => {
      const attachment = state.framebuffer.colors[location];
      if (!color || !attachment) return;
      const [source, source1] = [0, 1].map((index) => {
        const defaults = toRgba(color.format, []);
        return defaults.map((missing, component) =>
          state.alphaToOne && component === 3 ? missing : (result.output(location, component, index) ?? missing),
        );
      });
      const texels = texelsAt(attachment, quad, sample.index);
      const stored = texels.read();
      const words = mergeColor(color, { source, source1, constant }, stored, passed);
      texels.write(words);
      log?.("written", passed, [int(location), ...source, ...words], stored);
    });
  });
}

/** Whether the shader has left a sample covered. */
function survives({ alphaToCoverage, framebuffer }: FragmentState, result: ShaderResult, { index }: Sample): Bool {
  const mask = result.builtIn("SampleMask", 0) ?? int(-1);
  const kept = result.discarded.not().and(mask.shr(index).and(1).eq(1));
  const alpha = alphaToCoverage ? result.output(0, 3)?.asFloat : undefined;
  return alpha ? kept.and(alpha.mul(framebuffer.samples).gt(int(index).toFloat().add(0.5))) : kept;
}
