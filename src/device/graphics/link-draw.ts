import type { BeginPass, Draw, GraphicsState, Origin } from "../../commands/command-buffer.ts";
import type { Framebuffer } from "../../kernels/abi/framebuffer.ts";
import { DrawRecord, FragmentStageRecord, StageRecord } from "../../kernels/abi/graphics.ts";
import { assembleKernel } from "../../kernels/geometry/assemble.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { LinkContext } from "../link-context.ts";
import { type ShaderInputs, ShaderInputWriter } from "../shader-inputs.ts";
import type { Counters } from "../statistics.ts";
import { type WrittenValues, writeAttributes, writeValues } from "./draw-records.ts";
import type { PipelineParts } from "./link-pipeline.ts";
import { type LinkedPipeline, linkPipeline, type PipelineVariant } from "./link-pipeline.ts";
import type { GeometryStage, StageHooks } from "./stages.ts";
import { listStages } from "./stages.ts";

/** A draw of up to this many vertices is taken for a backdrop, a sprite or a box. */
const FEW_VERTICES = 200;
/** Draws mostly go back and forth between a few sets of vertex buffers. */
const MOST_ATTRIBUTE_TABLES = 16;
const NO_INPUTS = { descriptors: 0, pushConstants: 0 };

const DRAW = DrawRecord.wordOffsets;
const STAGE = StageRecord.wordOffsets;
const FRAGMENT_STAGE = FragmentStageRecord.wordOffsets;

/** A draw whose kernels are loaded and whose records are written. */
export interface LinkedDraw {
  readonly operation: Origin & Draw;
  readonly pass: BeginPass;
  readonly pipeline: LinkedPipeline;
  readonly record: number;
  readonly fragmentStage: number;

  /** The assembling kernels, for a draw that stays inside its index buffer and for one that does not. */
  readonly assemblers: { readonly inside: number; readonly overrunning: number };
  readonly openSink?: () => Counters;
}

/** The address of the record of its own that one of a draw's stages has. */
export function ownRecordOf(heap: Heap, { record }: LinkedDraw, stage: number): number {
  return StageRecord.read(heap, record + DrawRecord.bytes + stage * StageRecord.bytes, "own");
}

/** What the extensions make of one state, and the kernels that it has needed so far. */
interface KnownState extends PipelineParts {
  readonly extras: Draw["extras"];
  readonly variants: Map<string, LinkedPipeline>;
}

/**
 * Links the draws of one pass. A draw takes over from the one before it all that is still right. There may be a million
 * of them, so finding that out makes no arrays or closures.
 */
export class DrawLinker {
  readonly #context: LinkContext;
  readonly #pass: BeginPass;
  readonly #framebuffer: Framebuffer;
  readonly #hooks: readonly StageHooks[];
  /** By the number of the stage. */
  readonly #stageWriters: ShaderInputWriter[] = [];
  readonly #stageInputs: (ShaderInputs | undefined)[] = [];
  readonly #fragmentInputs: ShaderInputWriter;
  readonly #states = new Map<GraphicsState, KnownState>();
  /** For the state of the last draw. */
  readonly #attributeTables = new Map<Draw["vertexBindings"], number>();
  #signatures: PipelineVariant["signatures"] = [];
  #last?: LinkedDraw;
  #lastValues?: WrittenValues;
  #lastVariant?: PipelineVariant;
  #lastFragment?: ShaderInputs;

  constructor(context: LinkContext, pass: BeginPass, framebuffer: Framebuffer, hooks: readonly StageHooks[]) {
    this.#context = context;
    this.#pass = pass;
    this.#framebuffer = framebuffer;
    this.#hooks = hooks;
    this.#fragmentInputs = new ShaderInputWriter(context);
  }

  link(operation: Origin & Draw): LinkedDraw {
    const context = this.#context;
    const { state, parameters, extras, indices } = operation;
    const last = this.#last;
    const alike = last?.operation.state === state && last.operation.extras === extras ? last : undefined;
    const keptValues = last?.operation.values === operation.values ? this.#lastValues : undefined;
    const values = keptValues ?? writeValues(context.heap, operation.values, this.#pass.area);
    const known = this.#know(operation);
    const fragment = state.fragment && this.#fragmentInputs.write(state.fragment, operation);
    const variant: PipelineVariant = {
      signatures: this.#writeStageInputs(known.stages, operation),
      fragmentSignature: fragment?.signature,
      byTriangle: parameters.from === "command" && parameters.count * parameters.instanceCount <= FEW_VERTICES,
      oddScissor: values.oddScissor,

      emptyScissor: values.emptyScissor,
      counting: context.isCounting,
      watching: context.pixelWatch !== undefined || context.censusTable !== undefined,
      tallying: context.censusTable !== undefined,
    };
    const pipeline =
      alike && isSameVariant(variant, this.#lastVariant) ? alike.pipeline : this.#linkPipeline(known, variant);

    // A draw that is counted has a fragment stage to itself.
    const sharesFragmentStage =
      !variant.counting &&
      keptValues &&
      last?.pipeline === pipeline &&
      last.operation.extras === extras &&
      fragment?.descriptors === this.#lastFragment?.descriptors &&
      fragment?.pushConstants === this.#lastFragment?.pushConstants;
    const fragmentStage = sharesFragmentStage
      ? last.fragmentStage
      : this.#writeFragmentStage(pipeline, values, fragment);
    context.pixelWatch?.register(fragmentStage, this.#pass, operation, pipeline.amplification !== undefined);

    if (!alike) this.#attributeTables.clear();
    const sharesAssemblers = last?.pipeline === pipeline && last.operation.indices?.indexBytes === indices?.indexBytes;
    this.#lastValues = values;
    this.#lastVariant = variant;
    this.#lastFragment = fragment;
    this.#last = {
      operation,
      pass: this.#pass,
      pipeline,
      record: this.#writeRecord(operation, pipeline, values),
      fragmentStage,
      assemblers: sharesAssemblers ? last.assemblers : linkAssemblers(context, pipeline, operation),
      openSink: context.counterSink(operation, state.pipeline),
    };
    return this.#last;
  }

  #know(draw: Draw): KnownState {
    const { state, extras } = draw;
    const before = this.#states.get(state);
    if (before && before.extras === extras) return before;
    const coarse = this.#hooks.map((each) => each.coarseShadingOf?.(draw)).find(Boolean);
    const known = { state, extras, stages: listStages(draw, this.#pass, this.#hooks), coarse, variants: new Map() };
    this.#states.set(state, known);
    return known;
  }

  /** Gives the stages' signatures, in the same list as the last time if they are the same. */
  #writeStageInputs(stages: readonly GeometryStage[], draw: Origin & Draw): PipelineVariant["signatures"] {
    const inputs = this.#stageInputs;
    let isSame = stages.length === this.#signatures.length;
    inputs.length = stages.length;
    for (let i = 0; i < stages.length; i++) {
      const { shader } = stages[i];
      this.#stageWriters[i] ??= new ShaderInputWriter(this.#context);
      inputs[i] = shader && this.#stageWriters[i].write(shader, draw);
      isSame &&=
        inputs[i]?.signature.key === this.#signatures[i]?.key &&
        stages[i].shader === this.#last?.pipeline.stages[i].shader;
    }
    if (!isSame) this.#signatures = inputs.map((each) => each?.signature);
    return this.#signatures;
  }

  #linkPipeline({ variants, ...parts }: KnownState, variant: PipelineVariant): LinkedPipeline {
    const key = JSON.stringify({
      ...variant,
      signatures: variant.signatures.map((signature) => signature?.key),
      fragmentSignature: variant.fragmentSignature?.key,
    });
    const pipeline = variants.get(key) ?? linkPipeline(this.#context, parts, this.#framebuffer, variant);
    variants.set(key, pipeline);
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

  #writeRecord(operation: Draw, { stages, sink }: LinkedPipeline, values: WrittenValues): number {
    const { heap } = this.#context;
    const attributes = this.#attributeTable(operation);
    const address = heap.allocate(DrawRecord.bytes + (stages.length + 1) * StageRecord.bytes, 16);
    let at = address >>> 2;
    heap.ints[at + DRAW.values] = values.address;
    heap.ints[at + DRAW.viewportCount] = operation.values.viewports.length;
    heap.ints[at + DRAW.attributes] = attributes;
    at += DrawRecord.bytes / 4;
    for (let i = 0; i < stages.length; i++, at += StageRecord.bytes / 4) {
      const inputs = this.#stageInputs[i] ?? NO_INPUTS;
      const own = stages[i].writeOwn?.(inputs) ?? 0;
      const words = heap.ints;
      words[at + STAGE.kernel] = stages[i].kernel.index;
      words[at + STAGE.descriptors] = inputs.descriptors;
      words[at + STAGE.pushConstants] = inputs.pushConstants;
      words[at + STAGE.own] = own;
    }
    heap.ints[at + STAGE.kernel] = sink;
    return address;
  }

  #writeFragmentStage({ fragmentStage, coarse }: LinkedPipeline, values: WrittenValues, inputs?: ShaderInputs): number {
    const { heap } = this.#context;
    const own = coarse?.writeOwn() ?? 0;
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
    words[at + FRAGMENT_STAGE.own] = own;
    return address;
  }
}

function isSameVariant(a: PipelineVariant, b: PipelineVariant | undefined): boolean {
  return (
    a.signatures === b?.signatures &&
    a.fragmentSignature?.key === b.fragmentSignature?.key &&
    a.byTriangle === b.byTriangle &&
    a.oddScissor === b.oddScissor &&
    a.emptyScissor === b.emptyScissor &&
    a.counting === b.counting &&
    a.watching === b.watching
  );
}

function linkAssemblers(
  context: LinkContext,
  { stages: [first], rule }: LinkedPipeline,
  { state, indices }: Draw,
): LinkedDraw["assemblers"] {
  if (first.shader?.stage !== "vertex") return { inside: 0, overrunning: 0 };
  const assembly = {
    rule,
    corners: first.input.corners,
    indexBytes: indices?.indexBytes ?? 0,
    restart: indices !== undefined && state.primitiveRestartEnable,
  } as const;
  const inside = context.kernel(assembleKernel, { ...assembly, overruns: false }).index;
  return {
    inside,
    overrunning: indices ? context.kernel(assembleKernel, { ...assembly, overruns: true }).index : inside,
  };
}

/** One execution of a draw, for one view. */
export interface RunningDraw {
  readonly draw: LinkedDraw;
  readonly view: number;
  readonly sink?: Counters;
  /** Called for each of its chunks that is counted, with its number in the batch, when the batch is done. */
  readonly onChunkDone?: (chunk: number) => void;
}

/** Plain draws, which nobody counts. One is looked up only to be named in a message. */
export type DrawSource = Iterable<Origin & Draw>;

/** What a chunk belongs to. */
export type ChunkOwner = RunningDraw | DrawSource;
