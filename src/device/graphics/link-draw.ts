import type { BeginPass, Draw, GraphicsState, Origin } from "../../commands/command-buffer.ts";
import { DrawRecord, SurfaceRecord } from "../../kernels/records.ts";
import type { Framebuffer } from "../../kernels/tile/framebuffer.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { TOPOLOGY_RULES, type TopologyRule } from "../../vulkan/topology.ts";
import { SHADING_RATE_WRITER } from "../extensions.ts";
import type { CounterSink, LinkContext } from "../link-context.ts";
import { type ShaderInputs, ShaderInputWriter } from "../shader-inputs.ts";
import { type LinkedPipeline, linkPipeline, type PipelineVariant } from "./link-pipeline.ts";
import { writeAttributes } from "./write-attributes.ts";
import { type WrittenValues, writeValues } from "./write-values.ts";

/** A draw of up to this many vertices is taken for a backdrop, a sprite or a box. */
const FEW_VERTICES = 200;

/** A draw whose kernels are loaded and whose records are written. */
export interface LinkedDraw {
  readonly operation: Origin & Draw;
  readonly pipeline: LinkedPipeline;
  readonly rule: TopologyRule;
  readonly record: number;
  readonly surface: number;
  readonly captures: readonly CapturedWord[];
  /** The assembling kernel, for a draw that stays inside its index buffer or one that does not. */
  readonly assembler: (overruns: boolean) => number;
  readonly openSink?: () => CounterSink;
}

/** Remembers the last result, for inputs that mostly stay the same from one draw to the next. */
function lastResult<T>(): (inputs: readonly unknown[], compute: () => T) => T {
  let last: { inputs: readonly unknown[]; result: T } | undefined;
  return (inputs, compute) => {
    if (!last?.inputs.every((input, i) => input === inputs[i])) last = { inputs, result: compute() };
    return last.result;
  };
}

/** Links the draws of one pass. */
export class DrawLinker {
  readonly #context: LinkContext;
  readonly #pass: BeginPass;
  readonly #framebuffer: Framebuffer;
  readonly #vertexInputs: ShaderInputWriter;
  readonly #fragmentInputs: ShaderInputWriter;
  readonly #pipelines = new Map<GraphicsState, Map<string, LinkedPipeline>>();
  readonly #values = lastResult<WrittenValues>();
  readonly #pipeline = lastResult<LinkedPipeline>();
  readonly #attributes = lastResult<number>();
  readonly #surface = lastResult<number>();
  readonly #assembler = lastResult<LinkedDraw["assembler"]>();

  constructor(context: LinkContext, pass: BeginPass, framebuffer: Framebuffer) {
    this.#context = context;
    this.#pass = pass;
    this.#framebuffer = framebuffer;
    this.#vertexInputs = new ShaderInputWriter(context);
    this.#fragmentInputs = new ShaderInputWriter(context);
  }

  link(operation: Origin & Draw, captures: readonly CapturedWord[]): LinkedDraw {
    const context = this.#context;
    const { heap } = context;
    const { state, parameters, shadingRate } = operation;
    const openSink = context.counterSink(operation, state.pipeline);
    const values = this.#values([operation.values], () => writeValues(heap, operation.values, this.#pass.area));
    const vertex = this.#vertexInputs.write(state.vertex, operation);
    const fragment = state.fragment && this.#fragmentInputs.write(state.fragment, operation);
    const variant: PipelineVariant = {
      vertexSignature: vertex.signature,
      fragmentSignature: fragment?.signature,
      byTriangle: parameters.from === "command" && parameters.count * parameters.instanceCount <= FEW_VERTICES,
      oddScissor: values.oddScissor,
      hasShadingRate: shadingRate !== undefined,
      emptyScissor: values.emptyScissor,
      counting: openSink !== undefined,
      watching: context.pixelWatch !== undefined,
      captures,
    };
    const pipeline = this.#pipeline([state, ...Object.values(variant)], () => this.#linkPipeline(state, variant));

    const record = heap.allocate(DrawRecord.bytes, 16);
    DrawRecord.write(heap, record, {
      ...pipeline.draw,
      values: values.address,
      attributes: this.#attributes([state, operation.vertexBindings], () => writeAttributes(context, operation)),
      descriptors: vertex.descriptors,
      pushConstants: vertex.pushConstants,
    });
    // A draw that is counted has a surface to itself.
    const surfaceInputs = [pipeline, values, fragment?.descriptors, fragment?.pushConstants, shadingRate, openSink];
    const surface = this.#surface(surfaceInputs, () => this.#writeSurface(operation, pipeline, values, fragment));
    context.pixelWatch?.register(surface, this.#pass, operation);
    const assembler = this.#assembler([state, operation.indices?.indexBytes], () => assemblerFor(context, operation));
    return {
      operation,
      pipeline,
      rule: TOPOLOGY_RULES[state.topology],
      record,
      surface,
      captures,
      assembler,
      openSink,
    };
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

  #writeSurface({ shadingRate }: Draw, pipeline: LinkedPipeline, values: WrittenValues, inputs?: ShaderInputs): number {
    const { heap } = this.#context;
    const address = heap.allocate(SurfaceRecord.bytes, 16);
    SurfaceRecord.write(heap, address, {
      ...pipeline.surface,
      values: values.address,
      descriptors: inputs?.descriptors,
      pushConstants: inputs?.pushConstants,
      shadingRate: shadingRate && SHADING_RATE_WRITER.loaded.writeShadingRate(this.#context, shadingRate),
    });
    return address;
  }
}

function assemblerFor(context: LinkContext, { state, indices }: Draw): LinkedDraw["assembler"] {
  const assembly = {
    topology: state.topology,
    indexBytes: indices?.indexBytes ?? 0,
    restart: indices !== undefined && state.primitiveRestartEnable,
  } as const;
  const inside = context.kernel("assemble", { ...assembly, overruns: false }).index;
  const outside = indices ? context.kernel("assemble", { ...assembly, overruns: true }).index : inside;
  return (overruns) => (overruns ? outside : inside);
}
