import { locate } from "../../src/base/problems.ts";
import type {
  Attachment,
  BeginPass,
  ClearAttachment,
  CommandBuffer,
  Dispatch,
  Draw,
  Operation,
} from "../../src/commands/command-buffer.ts";
import { lastStage } from "../../src/commands/command-buffer.ts";
import type { BufferAddress, Subresource } from "../../src/commands/resources.ts";
import { blockExtent } from "../../src/shader/reflect/block-extent.ts";
import type { FixedFunctionValues } from "../../src/vulkan/state.ts";
import { ALL_COMMANDS, ALL_STAGES, PUSH_CONSTANT_BYTES } from "../vulkan/constants.ts";
import { cmd } from "../vulkan/vk.ts";
import { clearWords } from "./clear-words.ts";
import { createDescriptors } from "./descriptors.ts";
import type { Objects } from "./objects.ts";
import { computePipeline, graphicsPipeline, shadersOf } from "./pipelines.ts";
import { recordTransfer } from "./record-transfer.ts";
import { refuse } from "./refuse.ts";

/** Records operations into a driver's command buffer. Like a careful application, it binds only what has changed. */
export class Recorder {
  readonly #objects: Objects;
  readonly #commands: bigint;
  /** What each piece of bound state was last made from. */
  readonly #bound = new Map<string, readonly unknown[]>();
  #layout = 0n;
  #pass?: BeginPass;

  constructor(objects: Objects, commands: bigint) {
    this.#objects = objects;
    this.#commands = commands;
  }

  record(operations: CommandBuffer): void {
    for (const operation of operations) {
      try {
        this.#record(operation);
      } catch (error) {
        throw operation.at ? locate(error, operation.at) : error;
      }
    }
  }

  #record(operation: Operation): void {
    switch (operation.kind) {
      case "beginLabel":
      case "insertLabel":
      case "endLabel":
      case "checkpoint":
        return;
      case "beginPass":
        this.#beginPass(operation);
        break;
      case "clearAttachment":
        this.#clearAttachment(operation);
        break;
      case "draw":
        this.#draw(operation);
        break;
      case "endPass":
        cmd.endRendering(this.#commands);
        this.#pass = undefined;
        break;
      case "dispatch":
        this.#dispatch(operation);
        break;
      case "updateBuffer":
      case "fillBuffer":
      case "copyBuffer":
      case "updateImage":
      case "clearImage":
      case "copyImage":
      case "resolveImage":
      case "copyBufferToImage":
      case "copyImageToBuffer":
      case "blitImage":
        recordTransfer(this.#objects, this.#commands, operation);
        break;
      default:
        refuse(operation.command);
    }
    // A scene's commands behave as if run one after another.
    if (!this.#pass) cmd.pipelineBarrier(this.#commands, ALL_COMMANDS, ALL_COMMANDS, 0, [{}]);
  }

  /** Notes what a piece of state is now made from, and says whether that is new. */
  #changed(state: string, ...sources: unknown[]): boolean {
    const before = this.#bound.get(state);
    this.#bound.set(state, sources);
    return before?.length !== sources.length || sources.some((source, i) => source !== before[i]);
  }

  #address({ buffer, offset }: BufferAddress): [buffer: bigint, offset: number] {
    return [this.#objects.buffer(buffer).handle, offset];
  }

  #beginPass(pass: BeginPass): void {
    const view = (target: Subresource) => {
      const { format, viewType } = target.image;
      if (viewType === "3d" || viewType.startsWith("1d")) refuse(`a ${viewType} attachment`);
      this.#objects.driver.require(format, target.aspect === "color" ? "color_attachment" : "depth_stencil_attachment");
      return this.#objects.view({ ...target, viewType: "2d_array", levelCount: 1 }, format.aspects);
    };
    const describe = ({ target, clear, store, resolve }: Attachment) =>
      ({
        view: view(target),
        resolveModes: resolve && [resolve.mode],
        resolveView: resolve && view(resolve.target),
        loadOp: clear ? "clear" : "load",
        storeOp: store ? "store" : "dont_care",
        clearValue: clear && clearWords(target, clear),
      }) as const;
    const [depth, stencil] = [pass.depth, pass.stencil].map((attachment) => attachment && describe(attachment));
    const colors = pass.colors.map((color) => (color ? describe(color) : {}));
    cmd.beginRendering(this.#commands, { ...pass, colors, depth, stencil });
    this.#pass = pass;
  }

  #clearAttachment({ attachment, value, rect, baseLayer, layerCount }: ClearAttachment): void {
    const isColor = typeof attachment === "number";
    const target = (isColor ? this.#pass?.colors[attachment] : this.#pass?.[attachment])?.target;
    if (!target) return;
    const clear = {
      aspects: [target.aspect],
      location: isColor ? attachment : 0,
      clearValue: clearWords(target, value),
    };
    cmd.clearAttachments(
      this.#commands,
      [clear],
      [{ rect, baseArrayLayer: baseLayer, layerCount: this.#pass?.viewMask ? 1 : layerCount }],
    );
  }

  #bindResources(work: Draw | Dispatch): void {
    const shaders = shadersOf(work);
    if (this.#changed("descriptors", work.descriptors, ...shaders)) {
      const { layout, sets } = createDescriptors(this.#objects, shaders, work.descriptors);
      if (sets.length > 0) cmd.bindDescriptorSets(this.#commands, work.kind, layout, 0, sets);
      this.#layout = layout;
    }
    if (this.#changed("push constants", work.pushConstants, ...shaders)) {
      const size = Math.max(
        ...shaders.map(({ reflection: { pushConstants } }) => (pushConstants ? blockExtent(pushConstants) : 0)),
      );
      if (size > PUSH_CONSTANT_BYTES) refuse(`more than ${PUSH_CONSTANT_BYTES} bytes of push constants`);
      const bytes = Uint8Array.from({ length: 4 * Math.ceil(size / 4) }, (_, i) => work.pushConstants[i] ?? 0);
      if (size > 0) cmd.pushConstants(this.#commands, this.#layout, ALL_STAGES, 0, bytes.length, bytes);
    }
  }

  #dispatch(dispatch: Dispatch): void {
    const { groupCount, baseGroup } = dispatch;
    if (baseGroup.some((base) => base !== 0)) refuse("a dispatch with a base");
    this.#bindResources(dispatch);
    cmd.bindPipeline(this.#commands, "dispatch", computePipeline(this.#objects, dispatch, this.#layout));
    if ("buffer" in groupCount) cmd.dispatchIndirect(this.#commands, ...this.#address(groupCount));
    else cmd.dispatch(this.#commands, ...groupCount);
  }

  #setValues(values: FixedFunctionValues): void {
    const commands = this.#commands;
    const { constantFactor, clamp, slopeFactor } = values.depthBias;
    cmd.setViewport(commands, 0, values.viewports);
    cmd.setScissor(commands, 0, values.scissors);
    cmd.setLineWidth(commands, values.lineWidth);
    cmd.setDepthBias(commands, constantFactor, clamp, slopeFactor);
    cmd.setDepthBounds(commands, ...values.depthBounds);
    cmd.setBlendConstants(commands, values.blendConstants);
    for (const face of ["front", "back"] as const) {
      cmd.setStencilCompareMask(commands, [face], values[face].compareMask);
      cmd.setStencilWriteMask(commands, [face], values[face].writeMask);
      cmd.setStencilReference(commands, [face], values[face].reference);
    }
  }

  #bindBuffers({ state, vertexBindings, indices }: Draw): void {
    for (const { binding } of state.attributes) {
      if (!this.#changed(`vertices ${binding}`, vertexBindings[binding], state)) continue;
      const { range, stride = 0 } = vertexBindings[binding] ?? {};
      if (!range) refuse("a null vertex buffer");
      const [buffer, offset] = this.#address(range);
      cmd.bindVertexBuffers2(this.#commands, binding, [buffer], [offset], [range.size], [stride]);
    }
    if (indices && this.#changed("indices", indices)) {
      const { range, indexBytes } = indices;
      if (!range) refuse("a null index buffer");
      if (indexBytes === 1) this.#objects.driver.requireExtension("VK_EXT_index_type_uint8");
      cmd.bindIndexBuffer(this.#commands, ...this.#address(range), indexBytes);
    }
  }

  #draw(draw: Draw): void {
    const [commands, pass] = [this.#commands, this.#pass];
    const { state, values, vertexBindings, indices, parameters } = draw;
    if (!pass) throw new Error("a draw was recorded outside a pass");
    if (parameters.from === "grid" || lastStage(state).stage === "mesh") refuse("a mesh shader");
    if (draw.extras && "shadingRate" in draw.extras) refuse("a shading rate image");
    if (state.rasterization.rasterizationStream !== 0) refuse("a rasterization stream");
    this.#bindResources(draw);
    const divisors = state.attributes.map(({ binding }) => vertexBindings[binding]?.divisor);
    if (this.#changed("pipeline", state, draw.extras, values.viewports.length, pass, this.#layout, ...divisors)) {
      cmd.bindPipeline(commands, "draw", graphicsPipeline(this.#objects, draw, pass, this.#layout));
    }
    if (this.#changed("values", values)) this.#setValues(values);
    this.#bindBuffers(draw);

    if (parameters.from === "byteCount") refuse("a draw by byte count");
    if (parameters.from === "command") {
      const { count, instanceCount, first, vertexOffset, firstInstance } = parameters;
      if (indices) cmd.drawIndexed(commands, count, instanceCount, first, vertexOffset, firstInstance);
      else cmd.draw(commands, count, instanceCount, first, firstInstance);
      return;
    }
    const { count, drawCount, stride } = parameters;
    const [name, from] = [
      indices ? "drawIndexedIndirect" : "drawIndirect",
      this.#address(parameters.commands),
    ] as const;
    if (count) cmd[`${name}Count`](commands, ...from, ...this.#address(count), drawCount, stride);
    else cmd[name](commands, ...from, drawCount, stride);
  }
}
