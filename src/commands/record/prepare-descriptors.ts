import { mapAll } from "../../base/problems.ts";
import type { DescriptorSlot } from "../../shader/shader.ts";
import type { GraphicsState } from "../command-buffer.ts";
import type { Pipeline } from "../objects/create-pipeline.ts";
import type { DescriptorBinding, ImageView, Subresource } from "../resources.ts";
import { overlap } from "../subresources.ts";
import { checkImageUses } from "./check-image-uses.ts";
import type { Recorder } from "./recorder.ts";
import type { ActivePass } from "./recording-state.ts";
import { describeSlot, resolveDescriptor } from "./resolve-descriptor.ts";

const FAMILY = "Descriptors and push constants";

/** By the elements that are bound, so that binding a set again gives the same objects. */
const resolved = new WeakMap<object, WeakMap<DescriptorSlot, DescriptorBinding>>();

function resolveSlot(r: Recorder, pipeline: Pipeline, slot: DescriptorSlot): DescriptorBinding {
  const { set, binding } = slot;
  const bound = r[pipeline.bindPoint].sets[set];
  const given = bound?.get(binding) ?? [];
  const known = resolved.get(given)?.get(slot);
  if (known) return known;
  const subject = `pipeline "${pipeline.name}" uses ${describeSlot(slot)}`;
  const other = (["graphics", "compute", "ray_tracing"] as const).find((point) => r[point].sets[set]);
  const help = other
    ? `it is bound for ${other} only: bind it again after this pipeline`
    : "bind it with bindDescriptorSets or pushDescriptorSet";
  r.need(bound, FAMILY, "None-02697", `${subject}, but set ${set} is not bound`, { help });
  const count = slot.count || Math.max(given.length, 1);
  const elements = [];
  for (let i = 0; i < count; i++) {
    const lack =
      given.length === 0 ? `set ${set} has no binding ${binding}` : `element ${i} of its ${count} has no descriptor`;
    elements.push(resolveDescriptor(r, slot, r.need(given[i], FAMILY, "None-08114", `${subject}, but ${lack}`)));
  }
  const fresh = { set, binding, elements };
  resolved.set(given, (resolved.get(given) ?? new WeakMap()).set(slot, fresh));
  return fresh;
}

/** Variables that share a binding each take their part of it: the image, say, and the sampler. */
function merge(a: DescriptorBinding, b: DescriptorBinding): DescriptorBinding {
  const length = Math.max(a.elements.length, b.elements.length);
  return { ...a, elements: Array.from({ length }, (_, i) => ({ ...a.elements[i], ...b.elements[i] })) };
}

/** What the pipeline's shaders use of the bound sets. */
export function prepareDescriptors(r: Recorder, pipeline: Pipeline): readonly DescriptorBinding[] {
  const point = r[pipeline.bindPoint];
  if (!point.descriptorsStale) return point.descriptors;
  const bindings: DescriptorBinding[] = [];
  const ofSlots = mapAll(pipeline.slots, (slot) => resolveSlot(r, pipeline, slot));
  for (const shader of pipeline.shaders) checkImageUses(r, shader, (slot) => ofSlots[pipeline.slots.indexOf(slot)]);
  for (const [i, each] of ofSlots.entries()) {
    const last = bindings.at(-1);
    if (last?.set !== each.set || last.binding !== each.binding) bindings.push(each);
    else if (pipeline.slots[i].type !== pipeline.slots[i - 1].type || each.elements.length > last.elements.length) {
      bindings[bindings.length - 1] = merge(last, each);
    }
  }
  const before = point.descriptors;
  if (bindings.length !== before.length || bindings.some((binding, i) => binding !== before[i]))
    point.descriptors = bindings;
  point.descriptorsStale = false;
  return point.descriptors;
}

/** Whether a view has any of a subresource. That of a 3D image has all its slices. */
function covers(view: ImageView, target: Subresource): boolean {
  const level = target.mipLevel - view.mipLevel;
  const layers = view.image.viewType === "3d" ? target : view;
  const { mipLevel } = target;
  return (
    level >= 0 &&
    level < view.levelCount &&
    overlap({ ...layers, image: view.image, aspect: view.aspect, mipLevel }, target)
  );
}

function isStoredTo({ shaders }: Pipeline, slot: DescriptorSlot): boolean {
  return shaders.some(({ reflection: { descriptors, imageUses } }) =>
    imageUses.some(({ image, instruction }) => descriptors[image.slot] === slot && /Write|Pointer/.test(instruction)),
  );
}

function checkInputAttachment(
  r: Recorder,
  slot: DescriptorSlot,
  view: ImageView,
  index: number,
  pass: ActivePass,
): void {
  const input = pass.inputs[index];
  if (!input) {
    r.refuse(
      "OpTypeImage-07468",
      r.at,
      `${describeSlot(slot)} reads input attachment ${index}, which this pass lacks`,
      {
        help: "name it in the inputAttachments of a subpass of a render pass",
      },
    );
  }
  const hasLayers = view.baseArrayLayer === input.baseArrayLayer && view.layerCount >= input.layerCount;
  if (view.image !== input.image || view.mipLevel !== input.mipLevel || !hasLayers) {
    r.broke(
      "None-07469",
      r.at,
      `the descriptor of ${describeSlot(slot)} is not of input attachment ${index}, image "${input.image.name}"`,
    );
  }
}

/**
 * Checks the images that a draw reads against its pass. Tells whether it reads an attachment that may have changed since
 * it was last put into its image.
 */
export function checkAttachmentReads(r: Recorder, pipeline: Pipeline, state: GraphicsState): boolean {
  const pass = r.activePass;
  const { colors, depth, stencil } = pass.begin;
  const { depthStencil, blend } = state;
  const previous = r.lastDraw;
  const isRepeat = previous?.state === state && previous.descriptors === r.graphics.descriptors;
  let isStale = false;
  for (const slot of pipeline.slots) {
    if (!slot.image) continue;
    const elements =
      r.graphics.descriptors.find(({ set, binding }) => set === slot.set && binding === slot.binding)?.elements ?? [];
    for (const [i, { view }] of elements.entries()) {
      if (!view) continue;
      const attachment = [...colors, depth, stencil].find((each) => each && covers(view, each.target));
      if (slot.type === "input_attachment")
        checkInputAttachment(r, slot, view, (slot.inputAttachmentIndex ?? 0) + i, pass);
      if (!attachment) continue;
      const isWritten =
        attachment === depth
          ? depthStencil.depthWriteEnable
          : attachment !== stencil && blend[colors.indexOf(attachment)].colorWriteMask !== 0;
      isStale ||= !isRepeat || isWritten || (attachment === stencil && depthStencil.stencilTestEnable);
      if (!isWritten && isStoredTo(pipeline, slot))
        r.bent(
          "None-06537",
          r.at,
          `${describeSlot(slot)} writes image "${view.image.name}", an attachment of the pass`,
        );
      if (isWritten && slot.type !== "input_attachment") {
        r.broke(
          "None-06538",
          r.at,
          `${describeSlot(slot)} reads image "${view.image.name}", which this draw writes as an attachment`,
          {
            help: "read a copy, another mip level or layer, or an input attachment",
          },
        );
      }
    }
  }
  return isStale;
}
