// What each operation reads and writes, in the words that a barrier needs for it.
import type {
  Attachment,
  BeginPass,
  Draw,
  ImageBox,
  ImagePlace,
  Operation,
  ShaderResources,
  Transfer,
} from "../../commands/command-buffer.ts";
import type { BufferAddress, Descriptor } from "../../commands/resources.ts";
import type { DescriptorSlot, Shader } from "../../shader/shader.ts";
import { planeFormat } from "../../vulkan/formats.ts";
import { toBlocks } from "../../vulkan/image-layout.ts";
import { bindPointOf } from "../../vulkan/stages.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { SingleStage } from "../../vulkan/synchronization.ts";
import { slotUses, type Use } from "../shaders/slot-uses.ts";
import { bufferStretch, levelStretch, type Stretch, stretchesOf } from "./stretches.ts";

export interface Access extends Stretch {
  readonly use: Use;
  readonly stage: SingleStage;
  /** Its name in an access mask. */
  readonly mask: string;
  /** For the access of a shader, which may touch any part of the stretch, or none. */
  readonly by?: { readonly shader: Shader; readonly slot: DescriptorSlot };
}

const bytesAt = (address: BufferAddress, size: number) => bufferStretch({ ...address, size });

const accessing =
  (stage: SingleStage, mask: string) =>
  (stretch: Stretch): Access => ({
    ...stretch,
    use: mask.endsWith("write") ? "write" : "read",
    stage,
    mask,
  });

const indirectRead = accessing("draw_indirect", "indirect_command_read");

export function boundStretches({ descriptors }: ShaderResources, { set, binding }: DescriptorSlot): Stretch[] {
  const { elements = [] } = descriptors.find((each) => each.set === set && each.binding === binding) ?? {};
  return elements.flatMap(({ range, view }: Descriptor) =>
    range ? stretchesOf(range) : view ? stretchesOf(view) : [],
  );
}

function readMask({ type }: DescriptorSlot): string {
  if (type === "uniform_buffer") return "uniform_read";
  return type === "input_attachment" ? "input_attachment_read" : "shader_read";
}

function shaderAccesses(shaders: readonly Shader[], resources: ShaderResources): Access[] {
  return shaders.flatMap((shader) => {
    const stage = `${bindPointOf(shader.stage) === "ray_tracing" ? "ray_tracing" : shader.stage}_shader` as SingleStage;
    return [...slotUses(shader)].flatMap(([slot, uses]) =>
      [...uses].sort().flatMap((use) =>
        boundStretches(resources, slot).map((stretch) => {
          const mask = use === "read" ? readMask(slot) : "shader_write";
          return { ...stretch, use, stage, mask, by: { shader, slot } };
        }),
      ),
    );
  });
}

/** The draw's counts narrow them where they are known. */
function vertexAccesses({ state, vertexBindings, indices, parameters }: Draw): Access[] {
  const direct = parameters.from === "command" ? parameters : undefined;
  const attributes = state.attributes.flatMap(({ binding, offset, format, inputRate }) => {
    const { range, stride = 0 } = vertexBindings[binding] ?? {};
    if (!range) return [];
    if (!direct || indices || inputRate !== "vertex") return bufferStretch(range);
    const start = Math.min(offset + direct.first * stride, range.size);
    const size = Math.min((direct.count - 1) * stride + format.bytes, range.size - start);
    return bytesAt({ ...range, offset: range.offset + start }, size);
  });
  const accesses = attributes.map(accessing("vertex_attribute_input", "vertex_attribute_read"));
  if (!indices?.range) return accesses;
  const { range, indexBytes } = indices;
  const skipped = Math.min((direct?.first ?? 0) * indexBytes, range.size);
  const size = Math.min((direct?.count ?? Infinity) * indexBytes, range.size - skipped);
  return [
    ...accesses,
    accessing("index_input", "index_read")(bytesAt({ ...range, offset: range.offset + skipped }, size)),
  ];
}

export function shadersOf(operation: Draw | Operation): readonly Shader[] {
  if (operation.kind === "dispatch") return [operation.shader];
  return operation.kind === "draw" ? operation.state.stages.concat(operation.state.fragment ?? []) : [];
}

function drawAccesses(draw: Draw): Access[] {
  const { parameters: given } = draw;
  const counts =
    given.from === "buffer"
      ? [bytesAt(given.commands, given.drawCount * given.stride), ...(given.count ? [bytesAt(given.count, 4)] : [])]
      : [];
  const counter = given.from === "byteCount" ? [bytesAt(given.counter, 4)] : [];
  return [
    ...counts.map(indirectRead),
    ...counter.map(accessing("draw_indirect", "transform_feedback_counter_read")),
    ...vertexAccesses(draw),
    ...shaderAccesses(shadersOf(draw), draw),
  ];
}

export const attachmentsOf = ({ colors, depth, stencil }: BeginPass): Attachment[] =>
  [...colors, depth, stencil].flatMap((each) => each ?? []);

/** `isWritten` says whether the pass clears a depth or stencil attachment, or draws to it. */
export function attachmentAccesses(pass: BeginPass, isWritten: (attachment: Attachment) => boolean): Access[] {
  const [x, y, width, height] = pass.area;
  const box = { offset: [x, y, 0], extent: [width, height, Infinity] } as const;
  const colorWrite = accessing("color_attachment_output", "color_attachment_write");
  return attachmentsOf(pass).flatMap((attachment) => {
    const { target, resolve } = attachment;
    const depth = accessing(
      "late_fragment_tests",
      `depth_stencil_attachment_${isWritten(attachment) ? "write" : "read"}`,
    );
    const own = (target.aspect === "color" ? colorWrite : depth)({ ...levelStretch(target, true), box });
    return resolve ? [own, colorWrite({ ...levelStretch(resolve.target, true), box })] : own;
  });
}

const placeStretch = (place: ImagePlace, extent: Triple): Stretch => ({
  ...levelStretch(place),
  box: { offset: place.offset, extent },
});

function boxStretch({ corners: [a, b], ...level }: ImageBox): Stretch {
  const along = (combine: (p: number, q: number) => number): Triple => [
    combine(a[0], b[0]),
    combine(a[1], b[1]),
    combine(a[2], b[2]),
  ];
  return { ...levelStretch(level), box: { offset: along(Math.min), extent: along((p, q) => Math.abs(p - q)) } };
}

/** What a transfer reads, if anything, and what it writes. */
function transferEnds(transfer: Transfer): [SingleStage, Stretch | undefined, Stretch] {
  switch (transfer.kind) {
    case "updateBuffer":
      return ["clear", undefined, bytesAt(transfer.target, transfer.data.length)];
    case "fillBuffer":
      return ["clear", undefined, bufferStretch(transfer.target)];
    case "copyBuffer":
      return ["copy", bufferStretch(transfer.source), bytesAt(transfer.target, transfer.source.size)];
    case "updateImage":
    case "clearImage":
      return ["clear", undefined, levelStretch(transfer.target)];
    case "copyImage":
    case "resolveImage": {
      const { kind, source, target, extent } = transfer;
      return [kind === "copyImage" ? "copy" : "resolve", placeStretch(source, extent), placeStretch(target, extent)];
    }
    case "blitImage":
      return ["blit", boxStretch(transfer.source), boxStretch(transfer.target)];
    default: {
      const { kind, buffer, rowLength, imageHeight, image, extent } = transfer;
      const format = planeFormat(image.image.format, image.aspect);
      const [columns, rows, slices] = toBlocks(format, extent);
      const [pitch, height] = toBlocks(format, [rowLength, imageHeight, 1]);
      const blocks = ((slices * image.layerCount - 1) * height + rows - 1) * pitch + columns;
      const [bytes, texels] = [bytesAt(buffer, blocks * format.bytes), placeStretch(image, extent)];
      return kind === "copyBufferToImage" ? ["copy", bytes, texels] : ["copy", texels, bytes];
    }
  }
}

/** All but those of a pass to its attachments. Reads come before writes. */
export function accessesOf(operation: Operation): Access[] {
  switch (operation.kind) {
    case "draw":
      return drawAccesses(operation);
    case "dispatch": {
      const { groupCount, shader } = operation;
      const counts = "buffer" in groupCount ? [indirectRead(bytesAt(groupCount, 12))] : [];
      return [...counts, ...shaderAccesses([shader], operation)];
    }
    case "beginConditional":
      return [accessing("conditional_rendering", "conditional_rendering_read")(bytesAt(operation.predicate, 4))];
    case "copyQueryResults": {
      const { pool, count, target, stride, resultBytes, withAvailability } = operation;
      const values = pool.queryType === "transform_feedback_stream" ? 2 : pool.pipelineStatistics.length || 1;
      const size = (count - 1) * stride + (values + Number(withAvailability)) * resultBytes;
      return [accessing("copy", "transfer_write")(bytesAt(target, size))];
    }
    case "extension":
      return [
        ...(operation.bufferUses ?? []).map(({ range, stage, access }) =>
          accessing(stage, access)(bufferStretch(range)),
        ),
        ...(runsShaders(operation) ? shaderAccesses(operation.shaders, operation) : []),
      ];
    default: {
      if (!isTransfer(operation)) return [];
      const [stage, source, target] = transferEnds(operation);
      return [
        ...(source ? [accessing(stage, "transfer_read")(source)] : []),
        accessing(stage, "transfer_write")(target),
      ];
    }
  }
}

const isTransfer = (operation: Operation): operation is Operation & Transfer => /(Buffer|Image)$/.test(operation.kind);

const runsShaders = (operation: Operation): operation is Operation & ShaderResources & { shaders: readonly Shader[] } =>
  "shaders" in operation && "descriptors" in operation;
