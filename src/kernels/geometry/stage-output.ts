import { LimitError } from "../../base/errors.ts";
import { type Bool, bool, call, choose, float, type Int, int, store, transpose } from "../../jit/build/mod.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import type { ResourceEnvironment, ShaderEnvironment, ShaderResult } from "../../shader/environment.ts";
import type { Shader } from "../../shader/shader.ts";
import { StageRecord, ValuesRecord } from "../abi/graphics.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import type { StageInput } from "../abi/stage-input.ts";
import type { OutputWord } from "../abi/vertex-layout.ts";
import type { BoundShader, BuiltIns } from "../run-shader.ts";
import { builtInFrom, resourceEnvironment } from "../run-shader.ts";
import type { ChunkContext } from "./chunk-context.ts";
import { clipVertexAddress } from "./chunk-context.ts";
import { project } from "./project.ts";

// How a stage hands its primitives on, whether to another shader or to the sink.

/** The state that every stage with a shader has. */
export interface StageState extends BoundShader {
  /** What the next stage takes. */
  readonly output: StageInput;
  /** Where the scratch memory of the stages after it ends. */
  readonly scratchStart: number;
}

/** A word of four vertices, one in each lane; undefined if the stage does not write it. */
export type OutputReader = (word: OutputWord) => Int | undefined;

const POSITION = [0, 1, 2, 3].map((index): OutputWord => ({ builtIn: "Position", index }));

export const readerOf =
  (result: ShaderResult): OutputReader =>
  (word) =>
    "location" in word ? result.output(word.location, word.component) : result.builtIn(word.builtIn, word.index);

/** The words of a vertex that the next stage takes, in the order in which `storeVertices` wants them. */
export function wantedWords(output: StageInput): readonly OutputWord[] {
  if (output.kind === "shader") return output.vertices.words;
  return [...POSITION, ...output.layout.extras, ...output.layout.varyings.map(({ from }) => from)];
}

/** Reads those words. Only the ones whose bits can be seen later are made canonical. */
export function readWords(output: StageInput, read: OutputReader): Int[] {
  const isInterpolated = (i: number) => {
    if (output.kind === "shader") return false;
    const { extras, varyings } = output.layout;
    return i < POSITION.length || (varyings[i - POSITION.length - extras.length]?.interpolation ?? "flat") !== "flat";
  };
  return wantedWords(output).map((from, i) => {
    const word = read(from)?.asFloat ?? float("builtIn" in from && from.builtIn === "PointSize" ? 1 : 0);
    return (isInterpolated(i) ? word : word.canonical()).bits;
  });
}

/** Whether a lane is to run a shader. A spare one repeats another's work, which is harmless unless the shader can tell. */
export const isRealLane = ({ reflection, instruments }: Shader, exists: Bool): Bool =>
  instruments || reflection.writesMemory || reflection.usesSubgroups ? exists : bool(true);

/** How many slots the next stage has beside the most that one step of this stage fills. */
export function roomAfter({ shader, output }: StageState, slots: number): number {
  if (slots <= output.maxVertices) return output.maxVertices - slots;
  throw new LimitError(
    `shader "${shader.name}" may make ${slots} vertices at once, and the limit at their size is ${output.maxVertices}`,
    {
      at: shader.at,
      help: "pass at most 32 locations to the fragment shader",
    },
  );
}

/** Whether the round that is being made was binned before the bins last ran out. */
export const isReplayed = ({ lists }: ChunkContext): Bool => lists.round.get().lt(lists.resumed.get(0));

/** Makes room for so many slots, and gives the address of the first. */
export function beginVertices(context: ChunkContext, output: StageInput, slots: Int): Int {
  const { scratch, bins, lists } = context;
  if (output.kind === "shader") return scratch.add(output.vertices.offset);
  const { spare, layout } = output;
  const take = () => [bins.allocateVertices(slots.mul(layout.screenBytes))];
  const [vertices] = spare === undefined ? take() : choose(isReplayed(context), () => [scratch.add(spare)], take);
  lists.vertices.set(vertices);
  return vertices;
}

/** Stores a word from each lane in four consecutive records. */
export function storeRecords(address: Int, bytes: number, words: readonly Int[]): void {
  for (let at = 0; at < words.length; at += QUAD) {
    const vectors = transpose([0, 1, 2, 3].map((i) => words[at + i] ?? words[at]));
    vectors.forEach((vector, lane) => store.quad(address, vector, lane * bytes + (at / QUAD) * VECTOR_BYTES));
  }
}

/** Stores the `wantedWords` of four vertices in the slots from `first` on. `vertices` is from `beginVertices`. */
export function storeVertices(
  context: ChunkContext,
  output: StageInput,
  { vertices, first }: { vertices: Int; first: Int },
  words: readonly Int[],
): void {
  if (output.kind === "shader") {
    storeRecords(vertices.add(first.mul(output.vertices.bytes)), output.vertices.bytes, words);
    return;
  }
  const { layout, depthClamp } = output;
  const clipWords = words.slice(0, POSITION.length + layout.extras.length);
  const varyings = words.slice(clipWords.length);
  const floats = clipWords.map(({ asFloat }) => asFloat);
  const distances = floats.slice(POSITION.length).slice(layout.extrasAt.distances, layout.extrasAt.captures);
  let values = context.values;
  if (layout.viewportAt !== undefined) {
    // A viewport that the draw lacks is the first. All that reads the index later relies on this.
    const given = varyings[layout.viewportAt];
    const viewport = given.and(given.ltUnsigned(context.draw.viewportCount.get()).mask);
    varyings[layout.viewportAt] = viewport;
    values = ValuesRecord.constantAt(context.draw.values.get().add(viewport.mul(ValuesRecord.bytes)));
  }
  const screen = project(floats.slice(0, POSITION.length), distances, values, depthClamp);
  storeRecords(vertices.add(first.mul(layout.screenBytes)), layout.screenBytes, [...screen, ...varyings]);
  storeRecords(clipVertexAddress(layout, context.scratch, first), layout.clipBytes, clipWords);
}

/** Gives the primitives from `first` on their IDs, one in each lane, if the next stage is a shader that reads them. */
export function storePrimitiveIds({ scratch }: ChunkContext, output: StageInput, first: Int, ids: Int): void {
  if (output.kind === "sink") return;
  const { words, offset, bytes } = output.primitives;
  storeRecords(
    scratch.add(first.mul(bytes)).add(offset),
    bytes,
    words.map(() => ids),
  );
}

/** Calls the stage after the one whose record is at `stage`, and gives 1 if the bins ran out. */
export function handOn({ scratch, chunkAddress }: ChunkContext, stage: Int, primitives: Int): Int {
  const next = stage.add(StageRecord.bytes);
  return call(StageRecord.constantAt(next).kernel.get(), scratch, chunkAddress, next, primitives);
}

/** A stage's buffers, images and push constants, and the built-ins that all stages before rasterization have. */
export function stageEnvironment(
  { signature }: BoundShader,
  context: ChunkContext,
  { stage, privateMemory }: { stage: Int; privateMemory: ResourceEnvironment["privateMemory"] },
  own: BuiltIns,
): ShaderEnvironment {
  const { descriptors, pushConstants } = StageRecord.constantAt(stage);
  const builtIns: BuiltIns = { ViewIndex: () => context.chunk.view.get(), ...own };
  return {
    ...resourceEnvironment({ signature, table: descriptors.get(), pushConstants: pushConstants.get(), privateMemory }),
    input: () => int(0),
    builtIn: (name, index) => builtInFrom(builtIns, name, index),
  };
}
