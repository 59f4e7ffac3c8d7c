import { list } from "../decode/collections.ts";
import { nullable, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { nameIn } from "../decode/text.ts";
import { aspect, rect } from "../decode/vulkan-types.ts";
import { clearValue, LAYER_KEYS, renderingAttachment } from "../sections/attachments.ts";
import { command } from "./declare-command.ts";

const contents = optional(oneOf("subpass_contents", ["inline", "secondary_command_buffers"]));
const renderArea = optional(rect);

const beginRenderPass = command(
  "Begins the first subpass of a render pass. `clearValues` replace those of its attachments.",
  { renderPass: nameIn("renderPasses"), renderArea, clearValues: or(list(nullable(clearValue)), []), contents },
  { pass: "outside", wrappers: ["renderPassBegin", "subpassBeginInfo"] },
);
const nextSubpass = command(
  "Goes on to the next subpass.",
  { contents },
  { pass: "inside", wrappers: ["subpassBeginInfo", "subpassEndInfo"] },
);
const endRenderPass = command("Ends the last subpass.", {}, { pass: "inside", wrappers: ["subpassEndInfo"] });

/** Dynamic rendering and render passes. */
export const PASS_COMMANDS = {
  beginRendering: command(
    "Begins a pass. The render area is by default all that every attachment covers.",
    {
      colorAttachments: or(list(nullable(renderingAttachment)), []),
      depthAttachment: optional(renderingAttachment),
      stencilAttachment: optional(renderingAttachment),
      renderArea,
      ...LAYER_KEYS,
      flags: or(flags(oneOf("rendering", ["contents_secondary_command_buffers", "suspending", "resuming"])), []),
    },
    { pass: "outside", wrappers: ["renderingInfo"] },
  ),
  endRendering: command("Ends it.", {}, { pass: "inside" }),
  beginRenderPass,
  beginRenderPass2: beginRenderPass,
  nextSubpass,
  nextSubpass2: nextSubpass,
  endRenderPass,
  endRenderPass2: endRenderPass,
  clearAttachments: command(
    "Clears rectangles of the current attachments, by default the render area.",
    {
      attachments: list(
        struct({
          aspectMask: or(flags(aspect), "color"),
          colorAttachment: or(u32, 0),
          clearValue: optional(clearValue),
        }),
      ),
      rects: or(
        list(struct({ rect: optional(rect), baseArrayLayer: or(u32, 0), layerCount: or(u32, 1) }, { shorthand: true })),
        [{}],
      ),
    },
    { pass: "inside" },
  ),
};
