import type { Span } from "../../base/diagnostic.ts";
import { list } from "../decode/collections.ts";
import { type Decoded, type Decoder, either, mapped, named, nullable, optional, or } from "../decode/decoder.ts";
import { oneOf } from "../decode/enums.ts";
import { real, u32, vector } from "../decode/numbers.ts";
import { type Fields, struct } from "../decode/struct.ts";
import { imageName } from "../decode/text.ts";
import { PLANE_ALIASES, PLANE_KEYS } from "../decode/vulkan-types.ts";
import { isMap } from "../tree.ts";

/** Plain numbers mean what the image makes of them; C's unions say which is which. */
export interface ClearDescription {
  readonly numbers?: readonly number[];
  readonly depth?: number;
  readonly stencil?: number;
  readonly at: Span;
}

const channels = vector("[r, g, b, a]", [1, 4]);

/** `VkClearValue`, or plain numbers. */
export const clearValue: Decoder<ClearDescription> = named("clearValue", () =>
  either(
    isMap,
    mapped(
      struct(
        { float32: optional(channels), depth: optional(real), stencil: optional(u32) },
        { shorthand: true, aliases: { int32: "float32", uint32: "float32" }, wrappers: ["color", "depthStencil"] },
      ),
      ({ float32, depth, stencil }, at) => ({ numbers: float32, depth, stencil, at }),
    ),
    mapped(channels, (numbers, at) => ({ numbers, at })),
  ),
);

const loadOp = optional(oneOf("attachment_load_op", ["load", "clear", "dont_care", "none"]));
const storeOp = or(oneOf("attachment_store_op", ["store", "dont_care", "none"]), "store");

const resolveMode = oneOf("resolve_mode", ["none", "sample_zero", "average", "min", "max"]);

const VIEW_KEYS = { image: imageName, ...PLANE_KEYS };

const ATTACHMENT_KEYS = { ...VIEW_KEYS, clearValue: optional(clearValue), loadOp, storeOp };
/** What the attachments of `beginRendering` and of a render pass have in common. */
export type AttachmentDescription = Fields<typeof ATTACHMENT_KEYS>;

const VIEW_OPTIONS = { shorthand: true, aliases: { ...PLANE_ALIASES, imageView: "image" } } as const;

/** `VkRenderingAttachmentInfo`, with an image and a plane in place of each view. */
export const renderingAttachment = named("attachment", () =>
  struct(
    {
      ...ATTACHMENT_KEYS,
      resolveImage: optional(struct(VIEW_KEYS, VIEW_OPTIONS)),
      resolveMode: optional(resolveMode),
    },
    { ...VIEW_OPTIONS, aliases: { ...VIEW_OPTIONS.aliases, resolveImageView: "resolveImage" } },
  ),
);
export type RenderingAttachment = Decoded<typeof renderingAttachment>;

/** Of `beginRendering` and of a subpass. With a `viewMask`, `layerCount` has no effect. */
export const LAYER_KEYS = { layerCount: or(u32, 1), viewMask: or(u32, 0) };
export type LayersDescription = Fields<typeof LAYER_KEYS>;

const references = or(list(nullable(imageName)), []);

const subpass = struct({
  colorAttachments: references,
  inputAttachments: references,
  resolveAttachments: references,
  preserveAttachments: references,
  depthStencilAttachment: optional(imageName),
  depthStencilResolveAttachment: optional(imageName),
  depthResolveMode: or(resolveMode, "sample_zero"),
  stencilResolveMode: or(resolveMode, "sample_zero"),
  ...LAYER_KEYS,
});
/** `VkSubpassDescription`, with images' names in place of references. */
export type SubpassDescription = Decoded<typeof subpass>;

/** An entry of `renderPasses`: a render pass and its framebuffer in one. */
export const renderPass = struct({
  attachments: or(
    list(struct({ ...ATTACHMENT_KEYS, stencilLoadOp: loadOp, stencilStoreOp: storeOp }, VIEW_OPTIONS)),
    [],
  ),
  subpasses: list(subpass),
});
export type RenderPassDescription = Decoded<typeof renderPass>;
