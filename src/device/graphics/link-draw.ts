import type { BeginPass, Draw, GraphicsState, Origin } from "../../commands/command-buffer.ts";
import type { Framebuffer } from "../../kernels/abi/framebuffer.ts";
import { DrawRecord, FragmentStageRecord } from "../../kernels/abi/graphics.ts";
import { assembleKernel } from "../../kernels/geometry/assemble.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { TOPOLOGY_RULES, type TopologyRule } from "../../vulkan/topology.ts";
import { SHADING_RATE_WRITER } from "../extensions.ts";
import type { LinkContext } from "../link-context.ts";
import { type ShaderInputs, ShaderInputWriter } from "../shader-inputs.ts";
import type { Counters } from "../statistics.ts";
import { type LinkedPipeline, linkPipeline, type PipelineVariant } from "./link-pipeline.ts";
import { writeAttributes } from "./write-attributes.ts";
import { type WrittenValues, writeValues } from "./write-values.ts";

/** A draw of up to this many vertices is taken for a backdrop, a sprite or a box. */
const FEW_VERTICES = 200;
/** Draws mostly go back and forth between a few sets of vertex buffers. */
const MOST_ATTRIBUTE_TABLES = 16;
const DRAW = DrawRecord.wordOffsets;
const FRAGMENT_STAGE = FragmentStageRecord.wordOffsets;

/** A draw whose kernels are loaded and whose records are written. */
export interface LinkedDraw {
  readonly operation: Origin & Draw;
  readonly pipeline: LinkedPipeline;
  readonly rule: TopologyRule;
  readonly record: number;
  readonly fragmentStage: number;
  readonly captures: readonly CapturedWord[];
  /** The assembling kernels, for a draw that stays inside its index buffer and for one that does not. */
  readonly assemblers: { readonly inside: number; readonly overrunning: number };
  readonly openSink?: () => Counters;
}

/**
 * Links the draws of one pass. A draw takes over from the one before it all that is still right. There may be a million
 * of them, so finding that out makes no arrays or closures.
 */
export class DrawLinker {
  readonly #context: LinkContext;
  readonly #pass: BeginPass;
  readonly #framebuffer: Framebuffer;
  readonly #vertexInputs: ShaderInputWriter;
  readonly #fragmentInputs: ShaderInputWriter;
  readonly #pipelines = new Map<GraphicsState, Map<string, LinkedPipeline>>();
  /** For the state of the last draw. */
  readonly #attributeTables = new Map<Draw["vertexBindings"], number>();
  #last?: LinkedDraw;
  #lastValues?: WrittenValues;
  #lastVariant?: PipelineVariant;
  #lastFragment?: ShaderInputs;

  constructor(context: LinkContext, pass: BeginPass, framebuffer: Framebuffer) {
    this.#context = context;
    this.#pass = pass;
    this.#framebuffer = framebuffer;
    this.#vertexInputs = new ShaderInputWriter(context);
    this.#fragmentInputs = new ShaderInputWriter(context);
  }

  link(operation: Origin & Draw, captures: readonly CapturedWord[]): LinkedDraw {
    const context = this.#context;
    const { state, parameters, shadingRate, indices } = operation;
    const last = this.#last;
    const alike = last?.operation.state === state ? last : undefined;
    const keptValues = last?.operation.values === operation.values ? this.#lastValues : undefined;
    const values = keptValues ?? writeValues(context.heap, operation.values, this.#pass.area);
    const vertex = this.#vertexInputs.write(state.vertex, operation);
    const fragment = state.fragment && this.#fragmentInputs.write(state.fragment, operation);
    const variant: PipelineVariant = {
      vertexSignature: vertex.signature,
      fragmentSignature: fragment?.signature,
      byTriangle: parameters.from === "command" && parameters.count * parameters.instanceCount <= FEW_VERTICES,
      oddScissor: values.oddScissor,
      hasShadingRate: shadingRate !== undefined,
      emptyScissor: values.emptyScissor,
      counting: context.isCounting,
      watching: context.pixelWatch !== undefined,
      captures,
    };
    const pipeline =
      alike && isSameVariant(variant, this.#lastVariant) ? alike.pipeline : this.#linkPipeline(state, variant);

    // A draw that is counted has a fragment stage to itself.
    const sharesFragmentStage =
      !variant.counting &&
      keptValues &&
      last?.pipeline === pipeline &&
      last.operation.shadingRate === shadingRate &&
      fragment?.descriptors === this.#lastFragment?.descriptors &&
      fragment?.pushConstants === this.#lastFragment?.pushConstants;
    const fragmentStage = sharesFragmentStage
      ? last.fragmentStage
      : this.#writeFragmentStage(operation, pipeline, values, fragment);
    context.pixelWatch?.register(fragmentStage, this.#pass, operation);

    if (!alike) this.#attributeTables.clear();
    const sharesAssemblers = alike && alike.operation.indices?.indexBytes === indices?.indexBytes;
    this.#lastValues = values;
    this.#lastVariant = variant;
    this.#lastFragment = fragment;
    this.#last = {
      operation,
      pipeline,
      rule: TOPOLOGY_RULES[state.topology],
      record: this.#writeRecord(operation, pipeline, values, vertex),
      fragmentStage,
      captures,
      assemblers: sharesAssemblers ? alike.assemblers : linkAssemblers(context, operation),
      openSink: context.counterSink(operation, state.pipeline),
    };
    return this.#last;
  }

  #linkPipeline(state: GraphicsState, variant: PipelineVariant): LinkedPipeline {
    const variants = this.#pipelines.get(state) ?? new Map<string, LinkedPipeline>();
    const key = JSON.stringify({
      ...variant,
      vertexSignature: variant.vertexSignature.key,
      fragmentSignature: variant.fragmentSignature?.key,
    });
    const pipeline = variants.get(key) ?? linkPipeline(this.#context, state, this.#framebuffer, variant);
    this.#pipelines.set(state, variants.set(key, pipeline));
    return pipeline;
  }

  #attributeTable(operation: Draw): number {
    const tables = this.#attributeTables;
    let table = tables.get(operation.vertexBindings);
    if (table === undefined) {
      if (tables.size === MOST_ATTRIBUTE_TABLES) tables.clear();
      table = writeAttributes(this.#context, operation);
      tables.set(operation.vertexBindings, table);
    }
    return table;
  }

  #writeRecord(operation: Draw, { draw }: LinkedPipeline, values: WrittenValues, inputs: ShaderInputs): number {
    const { heap } = this.#context;
    const attributes = this.#attributeTable(operation);
    const address = heap.allocate(DrawRecord.bytes, 16);
    const at = address >>> 2;
    const words = heap.ints;
    words[at + DRAW.shadeVertices] = draw.shadeVertices;
    words[at + DRAW.binPrimitives] = draw.binPrimitives;
    words[at + DRAW.vertexBytes] = draw.vertexBytes;
    words[at + DRAW.values] = values.address;
    words[at + DRAW.attributes] = attributes;
    words[at + DRAW.descriptors] = inputs.descriptors;
    words[at + DRAW.pushConstants] = inputs.pushConstants;
    return address;
  }

  #writeFragmentStage(
    { shadingRate }: Draw,
    { fragmentStage }: LinkedPipeline,
    values: WrittenValues,
    inputs?: ShaderInputs,
  ): number {
    const { heap } = this.#context;
    const rates = shadingRate ? SHADING_RATE_WRITER.loaded.writeShadingRate(this.#context, shadingRate) : 0;
    const address = heap.allocate(FragmentStageRecord.bytes, 16);
    const at = address >>> 2;
    const words = heap.ints;
    words[at + FRAGMENT_STAGE.rasterize] = fragmentStage.rasterize;
    words[at + FRAGMENT_STAGE.shadeQuads] = fragmentStage.shadeQuads;
    words[at + FRAGMENT_STAGE.opaque] = fragmentStage.opaque;
    words[at + FRAGMENT_STAGE.testsLate] = fragmentStage.testsLate;
    words[at + FRAGMENT_STAGE.values] = values.address;
    words[at + FRAGMENT_STAGE.descriptors] = inputs?.descriptors ?? 0;
    words[at + FRAGMENT_STAGE.pushConstants] = inputs?.pushConstants ?? 0;
    words[at + FRAGMENT_STAGE.shadingRate] = rates;
    return address;
  }
}

function isSameVariant(a: PipelineVariant, b: PipelineVariant | undefined): boolean {
  return (
    a.vertexSignature.key === b?.vertexSignature.key &&
    a.fragmentSignature?.key === b.fragmentSignature?.key &&
    a.byTriangle === b.byTriangle &&
    a.oddScissor === b.oddScissor &&
    a.hasShadingRate === b.hasShadingRate &&
    a.emptyScissor === b.emptyScissor &&
    a.counting === b.counting &&
    a.watching === b.watching &&
    a.captures === b.captures
  );
}

function linkAssemblers(context: LinkContext, { state, indices }: Draw): LinkedDraw["assemblers"] {
  const assembly = {
    topology: state.topology,
    indexBytes: indices?.indexBytes ?? 0,
    restart: indices !== undefined && state.primitiveRestartEnable,
  } as const;
  const inside = context.kernel(assembleKernel, { ...assembly, overruns: false }).index;
  return {
    inside,
    overrunning: indices ? context.kernel(assembleKernel, { ...assembly, overruns: true }).index : inside,
  };
}
