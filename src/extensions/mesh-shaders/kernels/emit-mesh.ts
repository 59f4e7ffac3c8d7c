// Turns what a mesh workgroup wrote into what the geometry stage bins: screen and clip vertices, and lists of corners.
import { bool, broadcast, forRange, type Int, int, laneInQuad, load, QUAD, store } from "../../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import { type OutputWord, ScreenVertexRecord, type VertexLayout } from "../../../kernels/abi/vertex-layout.ts";
import type { ChunkContext } from "../../../kernels/geometry/chunk-context.ts";
import { clipVertexAddress } from "../../../kernels/geometry/chunk-context.ts";
import { outputWords, storeVertices, type VertexState } from "../../../kernels/geometry/shade-vertices.ts";
import { CULL_PRIMITIVE, type MeshOutputs } from "./mesh-outputs.ts";

/** A chunk's first slot holds a vertex outside every plane. A primitive is dropped by putting its corners there. */
export const NOWHERE = 0;

interface Emission extends Pick<VertexState, "layout" | "depthClamp"> {
  readonly context: ChunkContext;
  readonly outputs: MeshOutputs;
}

/** A stretch of a chunk's slots or primitives. */
interface Stretch {
  readonly first: Int;
  readonly count: Int;
}

const screenAddress = ({ job }: ChunkContext, layout: VertexLayout, slot: Int) =>
  job.vertices.get().add(slot.mul(layout.screenBytes));

/** Writes the vertex of the slot `NOWHERE`. */
export function emitNowhere({ context, layout }: Emission): void {
  store.quad(screenAddress(context, layout, int(NOWHERE)), int(-1));
}

/** Stores a workgroup's vertices in its slots, as a vertex shader's would be. */
export function emitVertices(emission: Emission, slots: Stretch): void {
  const { context, outputs, layout } = emission;
  forRange(0, slots.count, QUAD, (first) => {
    const read = (word: OutputWord) => outputs.ofVertices(context.scratch, word, first);
    const words = outputWords(layout, new Map(), {
      output: (location, component) => read({ location, component }),
      builtIn: (builtIn, index) => read({ builtIn, index }),
      discarded: bool(false),
    });
    storeVertices(emission, context, words, slots.first.add(first));
  });
}

/** Lists the corners of a workgroup's primitives. One that is culled, or has a corner past `slots`, goes nowhere. */
export function emitPrimitives(emission: Emission, slots: Stretch, primitives: Stretch): void {
  const { context, outputs } = emission;
  forRange(0, primitives.count, QUAD, (first) => {
    const vertices = outputs.corners(context.scratch, first);
    const culled = outputs.ofPrimitives(context.scratch, CULL_PRIMITIVE, first) ?? int(0);
    const isDrawn = vertices.reduce((so, vertex) => so.and(vertex.ltUnsigned(slots.count)), culled.eq(0));
    const corners = vertices.map((vertex) => isDrawn.select(vertex.add(slots.first), int(NOWHERE)));
    if (outputs.hasPrimitiveVaryings)
      corners[0] = ownProvokingVertices(emission, corners[0], first, slots.first.add(slots.count).add(first));
    corners.forEach((corner, i) => context.corners[i].setQuad(corner, primitives.first.add(first)));
  });
}

/**
 * Flat varyings come from a primitive's first corner. So four primitives each get a copy of theirs, in the slots from
 * `firstCopy` on, which carries what the shader wrote for the primitive. Gives those slots.
 */
function ownProvokingVertices({ context, outputs, layout }: Emission, originals: Int, first: Int, firstCopy: Int): Int {
  const records = [
    { bytes: layout.screenBytes, addressOf: (slot: Int) => screenAddress(context, layout, slot) },
    { bytes: layout.clipBytes, addressOf: (slot: Int) => clipVertexAddress(layout, context.scratch, slot) },
  ];
  for (const { bytes, addressOf } of records) {
    for (let lane = 0; lane < QUAD; lane++) {
      for (let at = 0; at < bytes; at += VECTOR_BYTES)
        store.quad(addressOf(firstCopy), load.quad(broadcast(addressOf(originals), lane), at), lane * bytes + at);
    }
  }
  const copies = firstCopy.add(laneInQuad());
  const { varyings } = ScreenVertexRecord.at(screenAddress(context, layout, copies));
  layout.varyings.forEach(({ from }, word) => {
    const value = outputs.ofPrimitives(context.scratch, from, first);
    if (value) varyings.set(value, word);
  });
  return copies;
}
