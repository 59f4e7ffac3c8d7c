import type { VertexAttribute } from "../../vulkan/state.ts";
import type { DrawParameters, VertexBinding } from "../command-buffer.ts";
import type { AttributeDescription } from "../objects/vertex-input.ts";
import type { Recorder } from "./recorder.ts";
import type { DynamicStride, PreparedBuffers, PreparedState } from "./recording-state.ts";

/** Draws mostly go back and forth between a few buffers, and looking further back would cost more than it saves. */
const MOST_RECENT_BINDINGS = 8;

type VertexBindings = PreparedBuffers["vertexBindings"];

function checkExtent(
  r: Recorder,
  { settings }: PreparedState,
  binding: number,
  { bytes, extentRule, at }: DynamicStride,
): void {
  if (!extentRule || bytes === 0) return;
  let last: AttributeDescription | undefined;
  let extent = bytes;
  for (const attribute of settings.vertexInput.attributes.values()) {
    const end = attribute.offset + attribute.format.bytes;
    if (attribute.binding === binding && end > extent) [last, extent] = [attribute, end];
  }
  if (!last) return;
  const note = `location ${last.location} (${last.format.name} at offset ${last.offset}) ends at byte ${extent}`;
  r.broke(extentRule, at, `stride ${bytes} is smaller than the ${extent} bytes that binding ${binding} reads`, {
    notes: [{ message: note, at: last.at() }],
    help: `use a stride of 0, or of at least ${extent}`,
  });
}

function resolveBinding(r: Recorder, prepared: PreparedState, binding: number): VertexBinding {
  const { pipeline, settings } = prepared;
  const { dynamicState } = pipeline.description;
  const bound = r.draw.vertexBuffers[binding];
  const { stride = 0, divisor = 1 } = settings.vertexInput.bindings.get(binding) ?? {};
  if (!bound) {
    r.wrongState(
      "Vertex input",
      "None-04007",
      `no vertex buffer is bound to binding ${binding}, which pipeline "${pipeline.name}" reads`,
      {
        help: "bind one with bindVertexBuffers",
      },
    );
    return { range: null, stride: 0, divisor };
  }
  if (!bound.range) r.needFeature("nullDescriptor", "None-04008", r.at, `the null buffer at binding ${binding}`);
  const dynamic = r.draw.strides[binding];
  if (pipeline.attributes && !dynamicState.includes("vertex_input_binding_stride")) {
    if (bound.setsStride) {
      r.broke(
        "None-13118",
        r.at,
        `bindVertexBuffers3 set the stride of binding ${binding}, but pipeline "${pipeline.name}" has static strides`,
        {
          notes: [{ message: "the range is bound here", at: bound.at }],
          help: "add vertex_input_binding_stride to the pipeline's dynamicState, or leave the stride out",
        },
      );
    }
    return { range: bound.range, stride, divisor };
  }
  if (dynamic) checkExtent(r, prepared, binding, dynamic);
  else {
    r.wrongState(
      "Vertex input",
      "pStrides-04913",
      `pipeline "${pipeline.name}" has dynamic strides, but none is set for binding ${binding}`,
      {
        help: "give strides to bindVertexBuffers2; binding a pipeline with static strides unsets them",
      },
    );
  }
  return { range: bound.range, stride: dynamic?.bytes ?? 0, divisor };
}

function addressOf({ offset }: VertexAttribute, { range, stride }: VertexBinding, element: number): number {
  return range ? range.buffer.memoryOffset + range.offset + element * stride + offset : 0;
}

function isSameBinding(a: VertexBinding | undefined, b: VertexBinding | undefined): boolean {
  if (!a || !b) return a === b;
  const isSameRange =
    a.range?.buffer === b.range?.buffer && a.range?.offset === b.range?.offset && a.range?.size === b.range?.size;
  return isSameRange && a.stride === b.stride && a.divisor === b.divisor;
}

/** An equal list that an earlier draw has, or else this one, so that thousands of draws do not each keep their own. */
function shareBindings(recent: VertexBindings[], bindings: VertexBindings): VertexBindings {
  for (const known of recent) {
    let same = 0;
    while (same < bindings.length && isSameBinding(known[same], bindings[same])) same++;
    if (same === bindings.length && same === known.length) return known;
  }
  if (recent.push(bindings) > MOST_RECENT_BINDINGS) recent.shift();
  return bindings;
}

/** Joins the bound buffers to the attributes that the shader reads. */
export function prepareBuffers(r: Recorder, prepared: PreparedState): PreparedBuffers {
  const { draw } = r;
  if (draw.buffers && !draw.buffersStale) return draw.buffers;
  const bindings: (VertexBinding | undefined)[] = [];
  const misaligned: VertexAttribute[] = [];
  for (const attribute of prepared.state.attributes) {
    const binding = bindings[attribute.binding] ?? resolveBinding(r, prepared, attribute.binding);
    bindings[attribute.binding] = binding;
    const { alignment } = attribute.format;
    if (addressOf(attribute, binding, 0) % alignment || addressOf(attribute, binding, 1) % alignment)
      misaligned.push(attribute);
  }
  draw.buffers = { vertexBindings: shareBindings(draw.recentBindings, bindings), misaligned };
  draw.buffersStale = false;
  return draw.buffers;
}

/** The first two elements that a draw fetches, which settle the alignment of all. Indices and indirect draws may fetch any. */
function firstElements(
  attribute: VertexAttribute,
  { divisor }: VertexBinding,
  parameters: DrawParameters,
  indexed: boolean,
): number[] {
  if (parameters.from !== "command") return [0, 1];
  const { count, first, instanceCount, firstInstance } = parameters;
  if (count === 0 || instanceCount === 0) return [];
  if (attribute.inputRate === "instance") {
    return divisor > 0 && instanceCount > divisor ? [firstInstance, firstInstance + 1] : [firstInstance];
  }
  return indexed ? [0, 1] : count > 1 ? [first, first + 1] : [first];
}

/** Reports each attribute that this draw would fetch from a misaligned address. */
export function checkAlignment(
  r: Recorder,
  { vertexBindings, misaligned }: PreparedBuffers,
  parameters: DrawParameters,
  indexed: boolean,
): void {
  for (const attribute of misaligned) {
    const { location, format, offset } = attribute;
    const binding = vertexBindings[attribute.binding];
    if (!binding) continue;
    const element = firstElements(attribute, binding, parameters, indexed).find(
      (each) => addressOf(attribute, binding, each) % format.alignment,
    );
    if (element === undefined) continue;
    const sum = `binding offset ${binding.range?.offset} + element ${element} × stride ${binding.stride} + attribute offset ${offset}`;
    const message = `location ${location} (${format.name}) is read at address ${addressOf(attribute, binding, element)}, which is not a multiple of ${format.alignment}`;
    r.broke(format.name.includes("_pack") ? "format-10389" : "format-10390", r.at, message, {
      notes: [{ message: sum, at: r.draw.vertexBuffers[attribute.binding]?.at }],
      help: `make the offsets and the stride multiples of ${format.alignment}`,
    });
  }
}
