import { ScratchLayout } from "../../runtime/scratch-layout.ts";
import {
  GeometryScratch,
  LIST_SLACK,
  LIST_WORDS,
  MAX_CHUNK_VERTICES,
  MAX_ROUND_VERTEX_BYTES,
} from "./geometry-scratch.ts";
import { MAX_CHUNK_PRIMITIVES } from "./graphics.ts";
import { VECTOR_BYTES } from "./screen.ts";
import type { OutputWord, VertexLayout } from "./vertex-layout.ts";

// What one stage before rasterization writes for the next: vertices in slots, and for each primitive its corners' slots.
// All of it lies in the thread's scratch memory, but for the screen vertices, which outlast the chunk.

/** Lists of words, one for each corner. */
export interface CornerLists {
  readonly count: number;
  readonly offset: number;
  readonly listBytes: number;
}

/** The most that a stage takes at once. */
interface Capacity {
  readonly corners: CornerLists;
  readonly maxVertices: number;
  readonly maxPrimitives: number;
  /** Where the scratch memory that it takes ends. */
  readonly end: number;
}

/** The sink takes vertices that are projected already. */
export interface SinkInput extends Capacity {
  readonly kind: "sink";
  readonly layout: VertexLayout;
  readonly depthClamp: boolean;
  /** If a chunk can have several rounds: room for the screen vertices of one that is run again, and not binned. */
  readonly spare?: number;
}

/** A record of some words for each vertex, or for each primitive. */
export interface WordRecords {
  readonly words: readonly OutputWord[];
  readonly offset: number;
  readonly bytes: number;
}

/** A shader takes the words that it reads. */
export interface ShaderInput extends Capacity {
  readonly kind: "shader";
  readonly vertices: WordRecords;
  readonly primitives: WordRecords;
}

export type StageInput = SinkInput | ShaderInput;

/** A `ClipVertexRecord` for each slot follows the `GeometryScratch`. */
export function layOutSink(
  layout: VertexLayout,
  options: { corners: number; depthClamp: boolean; hasRounds: boolean },
): SinkInput {
  const { corners, depthClamp, hasRounds } = options;
  const end = GeometryScratch.bytes + (MAX_CHUNK_VERTICES + LIST_SLACK) * layout.clipBytes;
  return {
    kind: "sink",
    layout,
    depthClamp,
    corners: { count: corners, offset: GeometryScratch.offsets.corners, listBytes: 4 * LIST_WORDS },
    maxVertices: Math.min(MAX_CHUNK_VERTICES, Math.floor(MAX_ROUND_VERTEX_BYTES / layout.screenBytes)),
    maxPrimitives: MAX_CHUNK_PRIMITIVES,
    spare: hasRounds ? end : undefined,
    end: hasRounds ? end + MAX_ROUND_VERTEX_BYTES : end,
  };
}

/** What a shader's stage asks of the one before it. */
export interface InputNeeds extends Pick<Capacity, "maxVertices" | "maxPrimitives"> {
  readonly corners: number;
  readonly vertexWords: readonly OutputWord[];
  readonly primitiveWords: readonly OutputWord[];
}

/** Lays out a shader's input from `start` on. */
export function layOutShaderInput(start: number, needs: InputNeeds): ShaderInput {
  const { maxVertices, maxPrimitives } = needs;
  const memory = new ScratchLayout();
  memory.reserve(start);
  const records = (words: readonly OutputWord[], most: number): WordRecords => {
    const bytes = VECTOR_BYTES * Math.ceil(words.length / 4);
    return { words, bytes, offset: memory.reserve((most + LIST_SLACK) * bytes) };
  };
  const listBytes = 4 * (maxPrimitives + LIST_SLACK);
  return {
    kind: "shader",
    maxVertices,
    maxPrimitives,
    corners: { count: needs.corners, offset: memory.reserve(needs.corners * listBytes), listBytes },
    vertices: records(needs.vertexWords, maxVertices),
    primitives: records(needs.primitiveWords, maxPrimitives),
    end: memory.bytes,
  };
}
