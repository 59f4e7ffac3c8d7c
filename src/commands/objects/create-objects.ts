import type { Span } from "../../base/diagnostic.ts";
import { checkLimit } from "../../scene/limits.ts";
import type { Scene, Section } from "../../scene/scene.ts";
import type { BufferDescription, QueryPoolDescription } from "../../scene/sections/resources.ts";
import type { Moment } from "../../scene/staged.ts";
import { PIPELINE_STATISTICS } from "../../vulkan/enums.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import type { Operation } from "../command-buffer.ts";
import type { Buffer, ExtensionObject, Image, QueryPool } from "../resources.ts";
import { find, type Validator } from "../validator.ts";
import type { PipelineHooks } from "./create-pipeline.ts";
import { createPipeline, type Pipeline } from "./create-pipeline.ts";
import { createSampler } from "./create-sampler.ts";
import { type Layout, layoutContents, type Piece } from "./layout-contents.ts";
import { loadImage } from "./load-image.ts";
import { Allocator } from "./memory.ts";
import type { ShaderLibrary } from "./shaders.ts";

/** A part of a buffer's contents. */
interface BufferPiece {
  readonly buffer: Buffer;
  readonly piece: Piece;
  readonly at: Span;
}

/** What a scene declares, made and checked. One that has a mistake may be left out. */
export interface Objects {
  readonly scene: Scene;
  readonly shaders: ShaderLibrary;
  readonly pipelines: Section<Pipeline>;
  readonly buffers: Section<Buffer>;
  readonly images: Section<Image>;
  readonly extensionObjects: Section<ExtensionObject>;
  readonly samplers: Section<SamplerState>;
  readonly queryPools: Section<QueryPool>;
  readonly setup: readonly Operation[];
  /** Written again at the start of each frame. */
  readonly blocks: readonly BufferPiece[];
}

/** How an extension takes part in making a scene's objects. */
export interface ObjectHooks extends PipelineHooks {
  /** Makes the objects of its sections. One that has a mistake is left out. */
  createObjects?(v: Validator, made: Pick<Objects, "scene" | "buffers">): readonly ExtensionObject[];
}

/** The operation that puts a piece into its buffer, with the values of a moment. */
export function writePiece({ buffer, piece, at }: BufferPiece, moment: Moment): Operation {
  return {
    kind: "updateBuffer",
    target: { buffer, offset: piece.offset },
    data: piece.bytes(moment),
    command: "buffers",
    at,
  };
}

function createAll<T, U>(
  v: Validator,
  section: Section<T>,
  create: (description: T, name: string) => U,
): Map<string, U> {
  const created = new Map<string, U>();
  for (const [name, description] of section) v.problems.attempt(() => created.set(name, create(description, name)));
  return created;
}

function createBuffers(v: Validator, scene: Scene, allocator: Allocator, shaders: ShaderLibrary) {
  const pieces: BufferPiece[] = [];
  const create = (
    name: string,
    layout: Layout,
    at: Span,
    { usage, memory }: Partial<BufferDescription> = {},
  ): Buffer => {
    const { size } = layout;
    if (size === 0)
      v.refuse("VkBufferCreateInfo-size-00912", at, `buffer "${name}" is empty`, {
        help: "give it contents or a size",
      });
    const number = find(scene.bufferNumbers, name);
    const buffer = { name, number, size, usage, ...allocator.place("buffer", { name, size, at }, memory) };
    for (const piece of layout.pieces) pieces.push({ buffer, piece, at });
    return buffer;
  };
  const ofMeshes = createAll(v, scene.meshBuffers, ({ bytes, at }, name) => {
    return create(name, { size: bytes.length, pieces: [{ offset: 0, isBlock: false, bytes: () => bytes }] }, at);
  });
  const declared = createAll(v, scene.buffers, (description, name) => {
    if (ofMeshes.has(name)) v.refuse(undefined, description.at(), `a mesh provides a buffer named "${name}" too`);
    return create(name, layoutContents(description, shaders, v.moment), description.at(), description);
  });
  return { buffers: new Map([...ofMeshes, ...declared]), pieces };
}

function createQueryPool(v: Validator, name: string, description: QueryPoolDescription): QueryPool {
  const { queryType, queryCount, at } = description;
  v.needPositive(queryCount, "VkQueryPoolCreateInfo-queryCount-02763", at("queryCount"), "queryCount");
  checkLimit(queryCount, "queries in a pool", at("queryCount"));
  const pipelineStatistics = PIPELINE_STATISTICS.filter((statistic) =>
    description.pipelineStatistics.includes(statistic),
  );
  if (queryType !== "pipeline_statistics") {
    v.ignores(description, ["pipelineStatistics"], `the pool's type is ${queryType}`);
    return { name, queryType, queryCount, pipelineStatistics: [] };
  }
  v.needFeature("pipelineStatisticsQuery", "VkQueryPoolCreateInfo-queryType-00791", at("queryType"), "this type");
  if (pipelineStatistics.length === 0) {
    v.broke(
      "VkQueryPoolCreateInfo-queryType-09534",
      at("pipelineStatistics"),
      "the pool needs pipelineStatistics to count",
    );
  }
  return { name, queryType, queryCount, pipelineStatistics };
}

/** Makes all that a scene declares. Its mistakes go to the validator. */
export async function createObjects(
  validator: Validator,
  scene: Scene,
  shaders: ShaderLibrary,
  extensions: readonly ObjectHooks[],
): Promise<Objects> {
  const { problems } = validator;
  const allocator = new Allocator(scene.memory, validator);

  const pipelines = createAll(validator, scene.pipelines, (each, name) =>
    createPipeline({ v: validator, library: shaders, extensions }, name, each),
  );
  const { buffers, pieces } = createBuffers(validator, scene, allocator, shaders);
  const setup = pieces.filter(({ piece }) => !piece.isBlock).map((piece) => writePiece(piece, validator.moment));
  const images = new Map<string, Image>();
  for (const [name, description] of scene.images) {
    const loaded = await problems.attemptAsync(() => loadImage({ validator, allocator, shaders }, name, description));
    if (loaded) images.set(name, loaded.image);
    setup.push(...(loaded?.setup ?? []));
  }
  return {
    scene,
    shaders,
    pipelines,
    buffers,
    images,
    extensionObjects: new Map(
      extensions
        .flatMap((each) => each.createObjects?.(validator, { scene, buffers }) ?? [])
        .map((object) => [object.name, object]),
    ),
    samplers: createAll(validator, scene.samplers, (each) => createSampler(validator, each)),
    queryPools: createAll(validator, scene.queryPools, (each, name) => createQueryPool(validator, name, each)),
    setup,
    blocks: pieces.filter(({ piece }) => piece.isBlock),
  };
}
