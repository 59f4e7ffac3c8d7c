import type { Span } from "../../base/diagnostic.ts";
import type { ClearDescription, RenderPassDescription, SubpassDescription } from "../../scene/sections/attachments.ts";
import type { Aspect } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Rect } from "../../vulkan/state.ts";
import type { Attachment, BeginPass } from "../command-buffer.ts";
import { viewsOf } from "../command-buffer.ts";
import type { Image, Subresource } from "../resources.ts";
import { checkAspect, withLayers } from "../subresources.ts";
import type { PassLayers } from "./attachments.ts";
import { checkDistinct, checkResolve, clears, commonSamples, passLayers, usualResolveMode } from "./attachments.ts";
import { clearValueOf } from "./clear-value.ts";
import type { Recorder } from "./recorder.ts";
import type { Subpass } from "./recording-state.ts";

const RESOLVE_RULES = [
  "VkSubpassDescription-pResolveAttachments-00848",
  "VkSubpassDescription-pResolveAttachments-00849",
  "VkSubpassDescription-pResolveAttachments-00850",
];

const DEPTH_RESOLVE_RULES = [
  "VkSubpassDescriptionDepthStencilResolve-pDepthStencilResolveAttachment-03179",
  "VkSubpassDescriptionDepthStencilResolve-pDepthStencilResolveAttachment-03180",
  "VkSubpassDescriptionDepthStencilResolve-pDepthStencilResolveAttachment-03181",
];
const LAYER_RULES = [
  "VkSubpassDescription2-multiview-06558",
  "VkFramebufferCreateInfo-layers-00889",
  "VkFramebufferCreateInfo-layers-00890",
];

/** One of a render pass's attachments, followed through its subpasses. */
export interface Tracked {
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

/** Whether a subpass writes to an image. */
export function drawsTo(subpass: SubpassDescription, name: string): boolean {
  const { colorAttachments, resolveAttachments, depthStencilAttachment, depthStencilResolveAttachment } = subpass;
  return [...colorAttachments, ...resolveAttachments, depthStencilAttachment, depthStencilResolveAttachment].includes(
    name,
  );
}

/** A pass that only clears one layer, in the area of another. */
function clearingPass({ area, samples }: BeginPass, attachment: Attachment): BeginPass {
  const { aspect } = attachment.target;
  const bare = { kind: "beginPass", area, samples, layerCount: 1, viewMask: 0, colors: [] } as const;
  return aspect === "color" ? { ...bare, colors: [attachment] } : { ...bare, [aspect]: attachment };
}

/** Checks one subpass, and makes a pass of it. Those of a render pass are planned in their order. */
export class SubpassPlanner {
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
    const { colorAttachments, resolveAttachments, inputAttachments, at } = this.#subpass;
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
    this.#checkPreserved();
    if (this.#subpass.viewMask && this.#subpass.layerCount !== 1)
      r.bent("VkFramebufferCreateInfo-renderPass-02531", at("layerCount"), "with a viewMask, layerCount must be 1");
    const colors = colorAttachments.map((name, i) => (name === null ? null : this.#color(name, i)));
    const { depth, stencil } = this.#depthStencil();
    const targets = [...colors, depth, stencil].flatMap((each) => each?.target ?? []);
    const rule = ({ aspect }: Subresource) =>
      aspect === "color"
        ? "VkSubpassDescription-pColorAttachments-06868"
        : "VkSubpassDescription-pDepthStencilAttachment-01418";
    const samples = commonSamples(r, targets, rule, at());
    const written = [...targets, ...[...colors, depth, stencil].flatMap((each) => each?.resolve?.target ?? [])];
    checkDistinct(r, written, at());
    const inputs = inputAttachments.map((name, i) =>
      name === null ? null : this.#input(name, at("inputAttachments", i)),
    );
    for (const { image } of [...written, ...inputs.flatMap((each) => each ?? [])])
      for (const layer of layersOf(this.#layers)) this.#attachments.get(image.name)?.usedLayers.add(layer);
    const begin: BeginPass = { kind: "beginPass", area, samples, ...this.#layers, colors, depth, stencil };
    return { begin, inputs, preludes: this.#lateClears.map((attachment) => clearingPass(begin, attachment)) };
  }

  #checkPreserved(): void {
    const { preserveAttachments, inputAttachments, at } = this.#subpass;
    for (const [i, name] of preserveAttachments.entries()) {
      const place = at("preserveAttachments", i);
      if (name === null) this.#r.bent("VkSubpassDescription-attachment-00853", place, "null cannot be preserved");
      else if (drawsTo(this.#subpass, name) || inputAttachments.includes(name))
        this.#r.bent(
          "VkSubpassDescription-pPreserveAttachments-00854",
          place,
          `image "${name}" is both used and preserved`,
        );
      else this.#find(name, place);
    }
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
    this.#r.wantUsage(
      target.image,
      ["color_attachment"],
      "VkFramebufferCreateInfo-pAttachments-00877",
      at("resolveAttachments", location),
    );
    checkResolve(this.#r, image, target.image, RESOLVE_RULES, at("resolveAttachments", location));
    return { ...attachment, resolve: { target, mode: usualResolveMode(attachment.target) } };
  }

  #depthStencil(): { depth?: Attachment; stencil?: Attachment } {
    const { depthStencilAttachment: name, depthStencilResolveAttachment, at } = this.#subpass;
    if (name === undefined) {
      if (depthStencilResolveAttachment === undefined) return {};
      const rule = "VkSubpassDescriptionDepthStencilResolve-pDepthStencilResolveAttachment-03177";
      return this.#r.refuse(rule, at("depthStencilResolveAttachment"), "there is no depthStencilAttachment to resolve");
    }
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
    return Object.fromEntries(
      image.format.aspects.map((each) => [
        each,
        { ...this.#attachment(tracked, each), resolve: this.#depthStencilResolve(image, each) },
      ]),
    );
  }

  #depthStencilResolve(source: Image, aspect: Aspect): Attachment["resolve"] {
    const { depthStencilResolveAttachment: name, depthResolveMode, stencilResolveMode, at } = this.#subpass;
    const mode = aspect === "stencil" ? stencilResolveMode : depthResolveMode;
    if (name === undefined || mode === "none") return undefined;
    const target = this.#target(this.#find(name, at("depthStencilResolveAttachment")));
    checkResolve(this.#r, source, target.image, DEPTH_RESOLVE_RULES, at("depthStencilResolveAttachment"));
    if (aspect === "stencil" && mode === "average") {
      const rule = "VkSubpassDescriptionDepthStencilResolve-stencilResolveMode-03184";
      this.#r.broke(rule, at("stencilResolveMode"), "stencil values cannot be averaged");
    }
    return { target: { ...target, aspect }, mode };
  }

  #input(name: string, at: Span): Subresource {
    const tracked = this.#find(name, at);
    const { description, clearValue, first, plane } = tracked;
    this.#r.wantUsage(plane.image, ["input_attachment"], "VkFramebufferCreateInfo-pAttachments-00879", at);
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
