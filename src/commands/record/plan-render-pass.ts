import type { Arguments } from "../../scene/commands/families.ts";
import type { SubpassDescription } from "../../scene/sections/attachments.ts";
import type { Image } from "../resources.ts";
import { resolvePlane } from "../subresources.ts";
import { find } from "../validator.ts";
import { renderArea } from "./attachments.ts";
import type { Tracked } from "./plan-subpass.ts";
import { drawsTo, SubpassPlanner } from "./plan-subpass.ts";
import type { Recorder } from "./recorder.ts";
import type { Subpass } from "./recording-state.ts";

const AREA_RULES = [
  "VkRenderPassBeginInfo-pNext-02850",
  "VkRenderPassBeginInfo-pNext-02851",
  "VkRenderPassBeginInfo-pNext-02852",
  "VkRenderPassBeginInfo-pNext-02853",
];

function checkIdleKeys(
  r: Recorder,
  description: Tracked["description"],
  { name, format }: Image,
  isUsed: boolean,
): void {
  const { loadOp, stencilLoadOp } = description;
  const hasStencil = format.aspects.includes("stencil");
  if (!hasStencil && stencilLoadOp === "clear")
    r.ignores(description, ["stencilLoadOp"], `${format.name} has no stencil`);
  if (!isUsed) r.ignores(description, ["clearValue"], `no subpass uses image "${name}"`);
  else if (!hasStencil && loadOp && loadOp !== "clear") r.ignores(description, ["clearValue"], `loadOp is ${loadOp}`);
}

/** Checks a render pass, and makes a pass of its own of each subpass. */
export function planRenderPass(r: Recorder, args: Arguments["beginRenderPass"]): Subpass[] {
  const { attachments, subpasses, at } = find(r.objects.scene.renderPasses, args.renderPass).get(r.moment);
  if (subpasses.length === 0)
    r.refuse("VkRenderPassCreateInfo-subpassCount-arraylength", at("subpasses"), "a render pass needs a subpass");
  r.needAtMost(
    args.clearValues.length,
    attachments.length,
    undefined,
    args.at("clearValues"),
    "the number of clear values",
  );
  const odd = subpasses.find(({ viewMask }) => !viewMask !== !subpasses[0].viewMask);
  if (odd)
    r.broke(
      "VkRenderPassCreateInfo2-viewMask-03058",
      odd.at("viewMask"),
      "either all subpasses have a viewMask, or none",
    );
  r.spend(attachments.length * subpasses.length, r.at);
  const tracked = new Map<string, Tracked>();
  for (const [i, description] of attachments.entries()) {
    const image = r.image(description.image);
    if (tracked.has(image.name))
      r.broke(undefined, description.at("image"), `image "${image.name}" is among the attachments twice`);
    const uses = (subpass: SubpassDescription) =>
      drawsTo(subpass, image.name) || subpass.inputAttachments.includes(image.name);
    checkIdleKeys(r, description, image, subpasses.some(uses));
    tracked.set(image.name, {
      description,
      clearValue: args.clearValues[i] ?? description.clearValue,
      plane: resolvePlane(r, image, image.format.aspects[0], description),
      first: subpasses.findIndex(uses),
      last: subpasses.findLastIndex(uses),
      usedLayers: new Set(),
    });
  }
  const area = renderArea(
    r,
    [...tracked.values()].map(({ plane }) => plane),
    args.renderArea,
    AREA_RULES,
    args.at("renderArea"),
  );
  return subpasses.map((subpass, index) => new SubpassPlanner(r, tracked, subpass, index).plan(area));
}
