import {
  any,
  type Bool,
  ballot,
  bool,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  laneInQuad,
  perLane,
  quadByQuad,
  type Traits,
  type Variable,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import type { ResourceEnvironment } from "../../shader/environment.ts";
import { FragmentStageRecord } from "../abi/graphics.ts";
import { fitLanes, isLight, wideLanes } from "../choose-lanes.ts";
import { countLanes } from "../counter.ts";
import { resourceEnvironment } from "../run-shader.ts";
import { depthPlane, pooledTriangle } from "../tile/pooled-triangle.ts";
import { fixedSamples, pixelCentres, type Sample, sampleAt } from "../tile/samples.ts";
import { forEachQuads, forEachTriangle } from "./for-each-quads.ts";
import { type Fragments, fragmentEnvironment } from "./fragment-environment.ts";
import type { FragmentState } from "./fragment-state.ts";
import { isAffine } from "./interpolate.ts";
import { mergeFragments } from "./merge-fragments.ts";
import { runFragmentShader } from "./shading-cost.ts";
import { forEachInRows, isWholeRows } from "./whole-rows.ts";

/** `(scratch, fragmentStage, start, end)`: shades a run of queued quads, several at a time, and merges them into the tile. */
export function shadeQuadsKernel(state: FragmentState, memory: ScratchLayout, traits: Traits): Kernel {
  memory.reserve(state.framebuffer.bytes);
  const define = (lanes: number, shader = state.shader) => defineShading({ ...state, shader, lanes }, memory);
  const lanes = !state.shader.reflection.writesMemory && wideLanes(state.shader, traits);
  return lanes ? define(lanes) : fitLanes(state.shader, state.lanes, define);
}

function defineShading(state: FragmentState, memory: ScratchLayout): Kernel {
  const { samples } = state.framebuffer;
  return defineKernel(state.lanes, (scratch, fragmentStage, start, end) =>
    shading(state, memory, { scratch, fragmentStage }, (shared) => {
      const shadeQueued = (from: Int, to: Int, uniform?: Int) =>
        forEachQuads(from, to, { samples, repeatsLast: mergesAtOnce(state) }, ({ triangle: own, quad, coverage }) => {
          const [triangle, centre] = [pooledTriangle(scratch, uniform ?? own), pixelCentres(scratch, quad)];
          shade(state, shared, { scratch, triangle, centre, isAffine: uniform && isAffine(triangle) }, quad, coverage);
        });
      // Packing quads of any triangles keeps the lanes full. With one triangle, its planes leave the inner loop.
      if (!state.byTriangle) return shadeQueued(start, end);
      forEachTriangle(start, end, samples, (offset, from, to) => {
        const triangle = pooledTriangle(scratch, offset);
        const shadeRows = () =>
          forEachInRows(from, to, samples, (row, column) => {
            const place = { scratch, triangle, centre: pixelCentres(scratch, row, column), isAffine: bool(true) };
            shade(state, shared, place, row.add(column));
          });
        const inRows = isLight(state.shader) ? isAffine(triangle).and(isWholeRows(from, to, samples)) : bool(false);
        when(inRows, shadeRows, () => shadeQueued(from, to, offset));
      });
    }),
  );
}

/**
 * Two quads from the queue may be the same pixels, unless they are of one triangle. Then only spare lanes can be, and
 * if those repeat a quad they store the same again, so long as nothing counts or logs them.
 */
const mergesAtOnce = ({ byTriangle, perSample, counting, watching, shader }: FragmentState) =>
  byTriangle && !(perSample || counting || watching || shader.instruments || shader.reflection.writesMemory);

/** Shades and merges the quads at an offset in the tile. Without `coverage` they are whole, and lie side by side. */
function shade(
  state: FragmentState,
  { resources, values, samplesPassed, countRun }: Shading,
  place: Pick<Fragments, "scratch" | "triangle" | "centre" | "isAffine">,
  offset: Int,
  coverage?: Int,
): void {
  forEachRun(state, coverage ?? int(-1), (samples, covered, own) => {
    const fragments: Fragments = {
      ...place,
      samples,
      covered,
      own,
      depth: depthPlane(place.triangle)(...place.centre, own),
    };
    const result = runFragmentShader(state, fragmentEnvironment(state, resources, fragments));
    countRun(covered.reduce((a, b) => a.or(b)));
    const merge = () =>
      mergeFragments(state, fragments, result, { quad: place.scratch.add(offset), values, samplesPassed });
    if (coverage && !mergesAtOnce(state)) quadByQuad(merge);
    else merge();
  });
}

/** What all runs of the shader in one call share. */
export interface Shading {
  readonly resources: ResourceEnvironment;
  /** The address of the first viewport's `ValuesRecord`. */
  readonly values: Int;
  readonly samplesPassed: Variable<Int>;
  countRun(isFragment: Bool): void;
}

/** Finds a fragment stage's inputs for `write`, and adds what it counts to the fragmentStage. */
export function shading(
  state: FragmentState,
  memory: ScratchLayout,
  { scratch, fragmentStage: stageAddress }: { scratch: Int; fragmentStage: Int },
  write: (shared: Shading) => void,
): void {
  const fragmentStage = FragmentStageRecord.constantAt(stageAddress);
  const values = fragmentStage.values.get();
  const resources = resourceEnvironment({
    signature: state.signature,
    table: fragmentStage.descriptors.get(),
    pushConstants: fragmentStage.pushConstants.get(),
    privateMemory: memory.perLane(scratch),
  });
  const [fragmentsShaded, quadsShaded, samplesPassed] = [int(0), int(0), int(0)].map(variable);
  const countRun = (isFragment: Bool) => {
    fragmentsShaded.update((sum) => sum.sub(isFragment.mask));
    quadsShaded.update((sum) => sum.sub(ballot(isFragment).ne(0).and(laneInQuad().eq(0)).mask));
  };
  write({ resources, values, samplesPassed, countRun });

  if (!state.counting) return;
  const counters = FragmentStageRecord.at(stageAddress);
  countLanes(counters.quadsShaded, quadsShaded.get());
  countLanes(counters.fragmentsShaded, fragmentsShaded.get());
  if (state.testsAreFinal) countLanes(counters.samplesPassed, samplesPassed.get());
}

/** The shader runs once for a pixel, or once for each of its samples. */
function forEachRun(
  { framebuffer: { samples: count }, perSample }: FragmentState,
  coverage: Int,
  run: (samples: readonly Sample[], covered: readonly Bool[], own: Sample) => void,
): void {
  const covers = (sample: number, bits = coverage) => {
    const own = perLane([1, 2, 4, 8].map((pixel) => pixel << (4 * sample)));
    return bits.constant === -1 ? bool(true) : bits.and(own).eq(own);
  };
  if (!perSample) {
    const samples = fixedSamples(count);
    run(
      samples,
      samples.map((_, sample) => covers(sample)),
      fixedSamples(1)[0],
    );
    return;
  }
  forRange(0, count, 1, (index) => {
    const [sample, covered] = [sampleAt(count, index), covers(0, coverage.shr(index.shl(2)))];
    when(any(covered), () => run([sample], [covered], sample));
  });
}
