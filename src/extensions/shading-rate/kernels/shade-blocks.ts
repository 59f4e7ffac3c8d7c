import {
  any,
  type Bool,
  boundedLoop,
  call,
  defineKernel,
  float,
  forRange,
  type Int,
  int,
  type Kernel,
  pickBytes,
  QUAD,
  quadByQuad,
  quadIndex,
  reduceQuad,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import type { Traits } from "../../../jit/target.ts";
import type { FragmentState } from "../../../kernels/fragment/fragment-state.ts";
import { mergeFragments } from "../../../kernels/fragment/merge-fragments.ts";
import { type Shading, shading } from "../../../kernels/fragment/shade-quads.ts";
import { runFragmentShader } from "../../../kernels/fragment/shading-cost.ts";
import { depthPlane, pooledTriangle } from "../../../kernels/tile/pooled-triangle.ts";
import { type RasterState, rasterizeFiltered } from "../../../kernels/tile/rasterize.ts";
import { fixedSamples, pixelCentres, type Sample, sampleAt } from "../../../kernels/tile/samples.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import type { ShaderResult } from "../../../shader/environment.ts";
import { type CoarseFragments, coarseEnvironment, sidesOf } from "./coarse-environment.ts";
import { BlockRecord, gatherBlocksKernel } from "./gather-blocks.ts";
import { inQuad, pixelsInBlock, quadOffset, type Rate, rateAt, twoTo, unpackRate } from "./rates.ts";

/** Where the rate is `no_invocations` there are no fragments, so nothing is tested or written either. */
export const rasterizeAtRatesKernel = (state: RasterState, _: ScratchLayout, traits: Traits): Kernel =>
  rasterizeFiltered(state, traits, (scratch, fragmentStage, quad) =>
    unpackRate(rateAt(scratch, fragmentStage, quad)).invocations.ne(0),
  );

/**
 * `(scratch, fragmentStage, start, end)`: stands in for `shadeQuads` under a shading rate image. It shades a block in every four
 * lanes, each at its own rate, and spreads the results over the pixels, whose tests and blending are as ever.
 */
export function shadeBlocksKernel(state: FragmentState, memory: ScratchLayout): Kernel {
  const { framebuffer, lanes } = state;
  const { samples } = framebuffer;
  memory.reserve(framebuffer.bytes);
  const { blocks, gather } = gatherBlocksKernel(samples, memory);

  return defineKernel(lanes, (scratch, fragmentStage, start, end) => {
    const count = call(gather, scratch, fragmentStage, start, end);
    shading(state, memory, { scratch, fragmentStage }, (shared) =>
      forRange(0, count, lanes / QUAD, (first) => {
        // Spare lanes get the last block again, with nothing covered.
        const number = first.add(quadIndex());
        const block = BlockRecord.at(scratch.add(number.min(count.sub(1)).mul(BlockRecord.bytes)), blocks);
        const covered = block.coverage.getQuad().and(number.lt(count).mask);
        const [quad, rate] = [block.quad.get(), unpackRate(block.rate.get())];
        const triangle = pooledTriangle(scratch, block.triangle.get());
        const [x, y] = pixelCentres(scratch, quad).map((pixel, axis) =>
          pixel.add(inQuad()[axis].toFloat().add(0.5).mul(sidesOf(rate)[axis].sub(1).toFloat())),
        );

        forEachInvocation(rate, samples, covered, (share, own) => {
          const [coverage, depth] = [covered.and(share), depthPlane(triangle)(x, y, own)];
          const fragments: CoarseFragments = { scratch, triangle, centre: [x, y], own, depth, rate, share, coverage };
          const result = runFragmentShader(state, coarseEnvironment(state, shared.resources, fragments));
          shared.countRun(coverage.ne(0));
          quadByQuad(() => spread(state, shared, fragments, result, quad));
        });
      }),
    );
  });
}

/** Several invocations share a pixel's samples evenly, and each lies at the first of its own. */
function forEachInvocation(rate: Rate, samples: number, covered: Int, run: (share: Int, own: Sample) => void): void {
  const { shifts, invocations } = rate;
  const each = int(samples).shl(shifts[0].add(shifts[1])).shr(invocations.max(1).trailingZeros());
  const share = int(1).shl(each).sub(1);
  if (samples === 1) {
    run(share, fixedSamples(1)[0]);
    return;
  }
  const next = variable(int(0));
  boundedLoop(({ exitIf }) => {
    const index = next.get().mul(each);
    const own = share.shl(index).and(next.get().lt(invocations).mask);
    const [x, y] = sampleAt(samples, index).offset.map((offset) => invocations.gt(1).select(offset, float(0)));
    when(any(covered.and(own).ne(0)), () => run(own, { index, offset: [x, y] }));
    next.update((number) => number.add(1));
    exitIf(any(next.get().lt(invocations)).not());
  });
}

/** Merges a block's results into each of its quads of pixels. */
function spread(state: FragmentState, shared: Shading, block: CoarseFragments, result: ShaderResult, first: Int): void {
  const { scratch, rate, coverage } = block;
  const samples = fixedSamples(state.framebuffer.samples);
  const [width, height] = sidesOf(rate);
  forRange(0, width.mul(height), 1, (number) => {
    const place = [number.and(width.sub(1)), number.shr(rate.shifts[0])];
    const { lane, firstSample } = pixelsInBlock(rate, place, samples.length);
    const bytesOfLane = lane.mul(0x04040404).add(0x03020100);
    const ofPixels = (word?: Int) => word && pickBytes(word, bytesOfLane);
    const firstBit = twoTo(firstSample);
    const ownSamples = (mask: Int): Bool[] =>
      samples.map((_, i) => pickBytes(mask, bytesOfLane).and(firstBit.shl(i)).ne(0));
    const covered = ownSamples(coverage);
    const kept = ownSamples((result.builtIn("SampleMask", 0) ?? int(-1)).andNot(result.discarded.mask));
    const mask = kept.reduce((bits, isKept, i) => bits.or(isKept.mask.and(1 << i)), int(0));
    const quad = first.add(quadOffset(place));
    const isTouched = reduceQuad(covered.reduce((a, b) => a.or(b)).mask, (a, b) => a.or(b)).ne(0);

    when(isTouched, () =>
      mergeFragments(
        state,
        { ...block, centre: pixelCentres(scratch, quad), samples, covered },
        {
          output: (location, component, index) => ofPixels(result.output(location, component, index)),
          builtIn: (name, index) => (name === "SampleMask" ? mask : ofPixels(result.builtIn(name, index))),
          discarded: mask.eq(0),
          // A fragment's pixels share its cost, rounded up.
          cost: ofPixels(result.cost)?.sub(1).shr(rate.shifts[0].add(rate.shifts[1])).add(1),
        },
        { quad: scratch.add(quad), values: shared.values, samplesPassed: shared.samplesPassed },
      ),
    );
  });
}
