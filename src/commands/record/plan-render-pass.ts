import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { ClearDescription, RenderPassDescription, SubpassDescription } from "../../scene/sections/attachments.ts";
import type { Aspect } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Rect } from "../../vulkan/state.ts";
import type { Attachment, BeginPass } from "../command-buffer.ts";
import { viewsOf } from "../command-buffer.ts";
import type { Subresource } from "../resources.ts";
import { checkAspect, resolvePlane, withLayers } from "../subresources.ts";
import { find } from "../validator.ts";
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
import type { Subpass } from "./recording-state.ts";

const AREA_RULES = [
  "VkRenderPassBeginInfo-pNext-02850",
  "VkRenderPassBeginInfo-pNext-02851",
  "VkRenderPassBeginInfo-pNext-02852",
  "VkRenderPassBeginInfo-pNext-02853",
];
const RESOLVE_RULES = [
  "VkSubpassDescription-pResolveAttachments-00848",
  "VkSubpassDescription-pResolveAttachments-00849",
  "VkSubpassDescription-pResolveAttachments-00850",
];

const LAYER_RULES = [
  "VkSubpassDescription2-multiview-06558",
  "VkFramebufferCreateInfo-layers-00889",
  "VkFramebufferCreateInfo-layers-00890",
];

/** One of a render pass's attachments, followed through its subpasses. */
interface Tracked {
  readonly description: RenderPassDescription["attachments"][number];
  readonly clearValue?: ClearDescription;
  /** With the image's first aspect. */
  readonly plane: Subresource;
  /** The first and the last subpass that use it. */
  readonly first: number;
  readonly last: number;
  /** Those that the subpasses planned so far have used. */
  readonly usedLayers: Set<number>;
}

const layersOf = (pass: PassLayers): number[] =>
  pass.viewMask ? viewsOf(pass) : Array.from({ length: pass.layerCount }, (_, layer) => layer);

function drawsTo(
  { colorAttachments, resolveAttachments, depthStencilAttachment }: SubpassDescription,
  name: string,
): boolean {
  return colorAttachments.includes(name) || resolveAttachments.includes(name) || depthStencilAttachment === name;
}

/** A pass that only clears one layer, in the area of another. */
function clearingPass({ area, samples }: BeginPass, attachment: Attachment): BeginPass {
  const { aspect } = attachment.target;
  const bare = { kind: "beginPass", area, samples, layerCount: 1, viewMask: 0, colors: [] } as const;
  return aspect === "color" ? { ...bare, colors: [attachment] } : { ...bare, [aspect]: attachment };
}

class SubpassPlanner {
  readonly #r: Recorder;
  readonly #attachments: ReadonlyMap<string, Tracked>;
  readonly #subpass: SubpassDescription;
  readonly #index: number;
  readonly #layers: PassLayers;
  /** Single layers that this subpass is the first to use, of attachments that an earlier one has used. */
  readonly #lateClears: Attachment[] = [];

  constructor(r: Recorder, attachments: ReadonlyMap<string, Tracked>, subpass: SubpassDescription, index: number) {
    this.#r = r;
    this.#attachments = attachments;
    this.#subpass = subpass;
    this.#index = index;
    this.#layers = passLayers(r, subpass, LAYER_RULES);
  }

  plan(area: Rect): Subpass {
    const r: Recorder = this.#r;
    const { colorAttachments, resolveAttachments, inputAttachments, preserveAttachments, at } = this.#subpass;
    if (colorAttachments.length > LIMITS.maxColorAttachments) {
      r.refuse(
        "VkSubpassDescription-colorAttachmentCount-00845",
        at("colorAttachments"),
        `a subpass has at most ${LIMITS.maxColorAttachments} colour attachments`,
      );
    }
    for (const [i, name] of resolveAttachments.entries()) {
      if (name !== null && (colorAttachments[i] ?? null) === null) {
        r.broke(
          "VkSubpassDescription-pResolveAttachments-00847",
          at("resolveAttachments", i),
          `there is no colour attachment ${i} to resolve`,
        );
      }
    }
    for (const [i, name] of preserveAttachments.entries())
      if (name !== null) this.#find(name, at("preserveAttachments", i));
    const colors = colorAttachments.map((name, i) => (name === null ? null : this.#color(name, i)));
    const { depth, stencil } = this.#depthStencil();
    const targets = [...colors, depth, stencil].flatMap((each) => each?.target ?? []);
    const rule = ({ aspect }: Subresource) =>
      aspect === "color"
        ? "VkSubpassDescription-pColorAttachments-06868"
        : "VkSubpassDescription-pDepthStencilAttachment-01418";
    const samples = commonSamples(r, targets, rule, at());
    checkDistinct(r, [...targets, ...colors.flatMap((each) => each?.resolve?.target ?? [])], at());
    const inputs = inputAttachments.map((name, i) =>
      name === null ? null : this.#input(name, at("inputAttachments", i)),
    );
    for (const { image } of [
      ...targets,
      ...colors.flatMap((each) => each?.resolve?.target ?? []),
      ...inputs.flatMap((each) => each ?? []),
    ])
      for (const layer of layersOf(this.#layers)) this.#attachments.get(image.name)?.usedLayers.add(layer);
    const begin: BeginPass = { kind: "beginPass", area, samples, ...this.#layers, colors, depth, stencil };
    return { begin, inputs, preludes: this.#lateClears.map((attachment) => clearingPass(begin, attachment)) };
  }

  /** The layers of an attachment that the subpass takes. */
  #target({ plane, description }: Tracked): Subresource {
    const { layerCount, viewMask } = this.#layers;
    const rule = viewMask ? "VkFramebufferCreateInfo-renderPass-04536" : "VkFramebufferCreateInfo-flags-04535";
    return withLayers(this.#r, plane, layerCount, rule, description.at("image"));
  }

  #find(name: string, at: Span): Tracked {
    const found = this.#attachments.get(name);
    return (
      found ??
      this.#r.refuse(
        "VkRenderPassCreateInfo-attachment-00834",
        at,
        `image "${name}" is not among the attachments of the render pass`,
      )
    );
  }

  /** Load operations happen in the first subpass that uses a layer, and store operations in the last that uses any. */
  #attachment(tracked: Tracked, aspect: Aspect): Attachment {
    const { description, clearValue, plane, last, usedLayers } = tracked;
    const { format } = plane.image;
    const isSecond = aspect !== plane.aspect;
    const hasValue = isSecond
      ? (clearValue?.stencil ?? clearValue?.numbers?.[1]) !== undefined
      : clearValue !== undefined;
    const { loadOp, storeOp, stencilLoadOp = isSecond ? undefined : loadOp, stencilStoreOp } = description;
    const isCleared = clears(aspect === "stencil" ? stencilLoadOp : loadOp, hasValue);
    const clear = isCleared ? clearValueOf(this.#r, clearValue, format, aspect, format.aspects) : undefined;
    const target = { ...this.#target(tracked), aspect };
    const store = last > this.#index || (aspect === "stencil" ? stencilStoreOp : storeOp) === "store";
    const layers = layersOf(this.#layers);
    if (!layers.some((layer) => usedLayers.has(layer))) return { target, clear, store };
    for (const layer of layers.filter((each) => clear && !usedLayers.has(each))) {
      const one = { ...target, baseArrayLayer: target.baseArrayLayer + layer, layerCount: 1 };
      this.#lateClears.push({ target: one, clear, store: true });
    }
    return { target, store };
  }

  #color(name: string, location: number): Attachment {
    const { resolveAttachments, at } = this.#subpass;
    const tracked = this.#find(name, at("colorAttachments", location));
    const { image } = tracked.plane;
    checkAspect(
      this.#r,
      image,
      "color",
      "VkSubpassDescription-pColorAttachments-02648",
      at("colorAttachments", location),
    );
    this.#r.needUsage(
      image,
      "color_attachment",
      "VkFramebufferCreateInfo-pAttachments-00877",
      tracked.description.at("image"),
    );
    const attachment = this.#attachment(tracked, "color");
    const resolveName = resolveAttachments[location] ?? null;
    if (resolveName === null) return attachment;
    const target = this.#target(this.#find(resolveName, at("resolveAttachments", location)));
    checkResolve(this.#r, image, target.image, RESOLVE_RULES, at("resolveAttachments", location));
    return { ...attachment, resolve: { target, mode: usualResolveMode(attachment.target) } };
  }

  #depthStencil(): { depth?: Attachment; stencil?: Attachment } {
    const { depthStencilAttachment: name, at } = this.#subpass;
    if (name === undefined) return {};
    const tracked = this.#find(name, at("depthStencilAttachment"));
    const { image, aspect } = tracked.plane;
    if (aspect === "color")
      checkAspect(
        this.#r,
        image,
        "depth",
        "VkSubpassDescription-pDepthStencilAttachment-02650",
        at("depthStencilAttachment"),
      );
    this.#r.needUsage(
      image,
      "depth_stencil_attachment",
      "VkFramebufferCreateInfo-pAttachments-02633",
      tracked.description.at("image"),
    );
    return Object.fromEntries(image.format.aspects.map((each) => [each, this.#attachment(tracked, each)]));
  }

  #input(name: string, at: Span): Subresource {
    const tracked = this.#find(name, at);
    const { description, clearValue, first } = tracked;
    if (
      first === this.#index &&
      !drawsTo(this.#subpass, name) &&
      clears(description.loadOp, clearValue !== undefined)
    ) {
      this.#r.broke(
        "VkSubpassDescription-loadOp-00846",
        at,
        `image "${name}" is first used as an input attachment, so it cannot be cleared`,
      );
    }
    return this.#target(tracked);
  }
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
