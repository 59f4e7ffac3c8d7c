// Turns what a mesh workgroup wrote into what the sink takes: vertices in slots, and lists of corners.

import { forRange, type Int, int, laneInQuad, QUAD, store, variable } from "../../../jit/build/mod.ts";
import type { StageInput } from "../../../kernels/abi/stage-input.ts";
import type { ChunkContext } from "../../../kernels/geometry/chunk-context.ts";
import { cornerLists } from "../../../kernels/geometry/chunk-context.ts";
import type { OutputReader } from "../../../kernels/geometry/stage-output.ts";
import { readWords, storeVertices, wantedWords } from "../../../kernels/geometry/stage-output.ts";
import { CULL_PRIMITIVE, type MeshOutputs } from "./mesh-outputs.ts";

/** A chunk's first slot holds a vertex outside every plane. A primitive is dropped by putting its corners there. */
export const NOWHERE = 0;

interface Emission {
  readonly context: ChunkContext;
  readonly outputs: MeshOutputs;
  readonly output: StageInput;
  /** The address of the chunk's first slot. */
  readonly vertices: Int;
}

/** A stretch of a chunk's slots or primitives. */
interface Stretch {
  readonly first: Int;
  readonly count: Int;
}

/** Writes the vertex of the slot `NOWHERE`. */
export function emitNowhere({ context, output, vertices }: Emission): void {
  storeVertices(
    context,
    output,
    { vertices, first: int(NOWHERE) },
    wantedWords(output).map(() => int(0)),
  );
  store.quad(vertices, int(-1));
}

/** Stores a workgroup's vertices in its slots, as a vertex shader's would be. */
export function emitVertices({ context, outputs, output, vertices }: Emission, slots: Stretch): void {
  forRange(0, slots.count, QUAD, (first) => {
    const words = readWords(output, (word) => outputs.ofVertices(context.scratch, word, first));
    storeVertices(context, output, { vertices, first: slots.first.add(first) }, words);
  });
}

/**
 * Lists the corners of a workgroup's primitives. One that is culled, or has a corner past `slots`, goes nowhere. A corner
 * that carries what the shader wrote for its primitive is a copy, in a further slot. Gives the first slot that is free.
 */
export function emitPrimitives(
  { context, outputs, output, vertices }: Emission,
  slots: Stretch,
  primitives: Stretch,
): Int {
  const { scratch } = context;
  const free = variable(slots.first.add(slots.count));
  forRange(0, primitives.count, QUAD, (first) => {
    const corners = outputs.corners(scratch, first);
    const culled = outputs.ofPrimitives(scratch, CULL_PRIMITIVE, first) ?? int(0);
    const isDrawn = corners.reduce((so, vertex) => so.and(vertex.ltUnsigned(slots.count)), culled.eq(0));
    const copy = (vertex: Int) => {
      const read: OutputReader = (word) =>
        outputs.ofPrimitives(scratch, word, first) ?? outputs.ofAnyVertices(scratch, word, vertex.and(isDrawn.mask));
      const firstCopy = free.get();
      storeVertices(context, output, { vertices, first: firstCopy }, readWords(output, read));
      free.set(firstCopy.add(QUAD));
      return firstCopy.add(laneInQuad());
    };
    cornerLists(scratch, output.corners).forEach((list, i) => {
      const slot = i < outputs.copiedCorners ? copy(corners[i]) : corners[i].add(slots.first);
      list.setQuad(isDrawn.select(slot, int(NOWHERE)), primitives.first.add(first));
    });
  });
  return free.get();
}
