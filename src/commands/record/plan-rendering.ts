import { mapAll } from "../../base/problems.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { RenderingAttachment } from "../../scene/sections/attachments.ts";
import type { Aspect } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Attachment, BeginPass } from "../command-buffer.ts";
import type { Image, Subresource } from "../resources.ts";
import type { PlaneDescription } from "../subresources.ts";
import { checkAspect, resolvePlane, withLayers } from "../subresources.ts";
import type { PassLayers } from "./attachments.ts";
import {
  checkDistinct,
  checkResolve,
  clears,
  commonSamples,
  passLayers,
  renderArea,
  usualResolveMode,
} from "./attachments.ts";
import { clearValueOf } from "./clear-value.ts";
import type { Recorder } from "./recorder.ts";

const ASPECT_RULES = {
  color: {
    format: "VkImageViewCreateInfo-usage-02276",
    usage: "VkRenderingInfo-colorAttachmentCount-06087",
    resolveUsage: "VkRenderingInfo-colorAttachmentCount-09476",
    layers: "VkRenderingInfo-viewMask-10859",
    views: "VkRenderingInfo-viewMask-12403",
  },
  depth: {
    format: "VkRenderingInfo-pDepthAttachment-06547",
    usage: "VkRenderingInfo-pDepthAttachment-06088",
    resolveUsage: "VkRenderingInfo-pDepthAttachment-09477",
    layers: "VkRenderingInfo-viewMask-10860",
    views: "VkRenderingInfo-viewMask-12404",
  },
  stencil: {
    format: "VkRenderingInfo-pStencilAttachment-06548",
    usage: "VkRenderingInfo-pStencilAttachment-06089",
    resolveUsage: "VkRenderingInfo-pStencilAttachment-09478",
    layers: "VkRenderingInfo-viewMask-10861",
    views: "VkRenderingInfo-viewMask-12405",
  },
};

const RESOLVE_RULES = [
  "VkRenderingAttachmentInfo-imageView-06861",
  "VkRenderingAttachmentInfo-imageView-06864",
  "VkRenderingAttachmentInfo-imageView-06865",
];
const AREA_RULES = [
  "VkRenderingInfo-pNext-06077",
  "VkRenderingInfo-pNext-06078",
  "VkRenderingInfo-pNext-06079",
  "VkRenderingInfo-pNext-06080",
];

const LAYER_RULES = [
  "VkRenderingInfo-multiview-06127",
  "VkRenderingInfo-viewMask-06069",
  "VkRenderingInfo-layerCount-07817",
];

const usageOf = (aspect: Aspect) => (aspect === "color" ? "color_attachment" : "depth_stencil_attachment");

function planTarget(
  r: Recorder,
  image: Image,
  aspect: Aspect,
  first: PlaneDescription,
  { layerCount, viewMask }: PassLayers,
): Subresource {
  const rule = ASPECT_RULES[aspect][viewMask ? "views" : "layers"];
  return withLayers(r, resolvePlane(r, image, aspect, first), layerCount, rule, first.at());
}

function planResolve(
  r: Recorder,
  source: Subresource,
  description: RenderingAttachment,
  layers: PassLayers,
): Attachment["resolve"] {
  const { resolveImage, resolveMode, at } = description;
  if (resolveMode === "none") r.ignores(description, ["resolveImage"], "resolveMode is none");
  if (resolveMode === "none" || !(resolveMode ?? resolveImage)) return undefined;
  if (!resolveImage)
    return r.refuse("VkRenderingAttachmentInfo-imageView-06862", at("resolveMode"), "resolveMode needs a resolveImage");
  const { aspect, image } = source;
  const target = planTarget(r, r.image(resolveImage.image), aspect, resolveImage, layers);
  checkResolve(r, image, target.image, RESOLVE_RULES, at("resolveImage"));
  r.wantUsage(target.image, [usageOf(aspect)], ASPECT_RULES[aspect].resolveUsage, at("resolveImage"));
  const usual = usualResolveMode(source);
  const mode = resolveMode ?? usual;
  if (aspect === "color" && mode !== usual) {
    const rule =
      usual === "average" ? "VkRenderingAttachmentInfo-imageView-06129" : "VkRenderingAttachmentInfo-imageView-06130";
    r.broke(rule, at("resolveMode"), `${image.format.name} is resolved by ${usual}, not by ${mode}`);
  } else if (aspect === "stencil" && mode === "average") {
    r.broke("VkRenderingInfo-pStencilAttachment-06103", at("resolveMode"), "stencil values cannot be averaged");
  }
  return { target, mode };
}

function planAttachment(r: Recorder, aspect: Aspect, description: RenderingAttachment, layers: PassLayers): Attachment {
  const { clearValue, loadOp, storeOp, at } = description;
  const image = r.image(description.image);
  checkAspect(r, image, aspect, ASPECT_RULES[aspect].format, at("image"));
  r.needUsage(image, usageOf(aspect), ASPECT_RULES[aspect].usage, at("image"));
  const target = planTarget(r, image, aspect, description, layers);
  if (loadOp && loadOp !== "clear") r.ignores(description, ["clearValue"], `loadOp is ${loadOp}`);
  const clear = clears(loadOp, clearValue !== undefined)
    ? clearValueOf(r, clearValue, image.format, aspect, [aspect])
    : undefined;
  return { target, clear, store: storeOp === "store", resolve: planResolve(r, target, description, layers) };
}

/** Checks the arguments of `beginRendering`, and gives its pass. */
export function planRendering(r: Recorder, args: Arguments["beginRendering"]): BeginPass {
  const { colorAttachments, depthAttachment, stencilAttachment, at } = args;
  const layers = passLayers(r, args, LAYER_RULES);
  if (colorAttachments.length > LIMITS.maxColorAttachments) {
    r.refuse(
      "VkRenderingInfo-colorAttachmentCount-06106",
      at("colorAttachments"),
      `a pass has at most ${LIMITS.maxColorAttachments} colour attachments`,
    );
  }
  const colors = mapAll(colorAttachments, (each) => each && planAttachment(r, "color", each, layers));
  const depth = depthAttachment && planAttachment(r, "depth", depthAttachment, layers);
  const stencil = stencilAttachment && planAttachment(r, "stencil", stencilAttachment, layers);
  if (depth && stencil && depth.target.image !== stencil.target.image) {
    r.broke(
      "VkRenderingInfo-pDepthAttachment-06085",
      at("stencilAttachment"),
      "depth and stencil must be of one image",
    );
  }
  if (depth?.resolve && stencil?.resolve && depth.resolve.target.image !== stencil.resolve.target.image) {
    const message = "depth and stencil must be resolved into one image";
    r.bent("VkRenderingInfo-pDepthAttachment-06086", at("stencilAttachment"), message);
  }
  if (args.viewMask) r.ignores(args, ["layerCount"], "the viewMask picks the layers");
  const attachments = [...colors, depth, stencil].flatMap((each) => each ?? []);
  const targets = attachments.map(({ target }) => target);
  const written = [...targets, ...attachments.flatMap(({ resolve }) => resolve?.target ?? [])];
  const samples = commonSamples(r, targets, () => "VkRenderingInfo-multisampledRenderToSingleSampled-06857", r.at);
  checkDistinct(r, written, r.at);
  return {
    kind: "beginPass",
    area: renderArea(r, written, args.renderArea, AREA_RULES, at("renderArea")),
    samples,
    ...layers,
    colors,
    depth,
    stencil,
  };
}
