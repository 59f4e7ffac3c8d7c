import type { DescriptorDescription } from "../../scene/sections/descriptors.ts";
import type { DescriptorSlot } from "../../shader/shader.ts";
import { areCompatible, type Format, planeFormat, shaderType } from "../../vulkan/formats.ts";
import type { ImageView } from "../resources.ts";
import { viewFormat } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";

/** A format that cannot be the view's is passed over with a warning. */
function chooseFormat(r: Recorder, slot: DescriptorSlot, view: ImageView, { format, at }: DescriptorDescription) {
  const { image } = view;
  const own = planeFormat(image.format, view.aspect);
  if (!format || format === image.format || format === own) return undefined;
  const passOver = (rule: string, reason: string) =>
    void r.bent(rule, at("format"), `${reason}, so the view keeps ${image.format.name}`);
  const cannot = `image "${image.name}" cannot be viewed as ${format.name}`;
  const isOfBlocks = own.block && !format.block && format.aspects[0] === "color" && format.bytes === own.bytes;
  if (!isOfBlocks && !areCompatible(image.format, format)) {
    if (!own.block) return passOver("VkImageViewCreateInfo-image-01761", cannot);
    r.refuse("VkImageViewCreateInfo-image-01583", at("format"), cannot, {
      help: `take its own scheme, or a plain format of ${own.bytes} bytes to see a block as a texel`,
    });
  }
  if (isOfBlocks && view.levelCount > 1) {
    r.refuse("VkImageViewCreateInfo-image-07072", at("format"), "a view of blocks as texels has one mip level", {
      help: "set levelCount to 1",
    });
  }
  const suits = (each: Format) => shaderType(each) === slot.image?.sampledType;
  if (suits(format) || !suits(own) || own.block) return format;
  return passOver("format-07753", `the shader does not take the ${shaderType(format)} of ${format.name}`);
}

/** Gives a view the `format` and the `components` of its descriptor. */
export function reinterpret(
  r: Recorder,
  slot: DescriptorSlot,
  plain: ImageView,
  description: DescriptorDescription,
): ImageView {
  const { components, at } = description;
  const format = chooseFormat(r, slot, plain, description);
  const view = format ? { ...plain, format } : plain;
  if (slot.type !== "storage_image" && slot.type !== "input_attachment") {
    return { ...view, components: components ?? view.image.components };
  }
  if (components) {
    const what = slot.type === "storage_image" ? "a storage image" : "an input attachment";
    r.broke("VkWriteDescriptorSet-descriptorType-00336", at("components"), `the components of ${what} cannot be moved`);
  }
  if (viewFormat(view).block) {
    r.refuse("VkImageViewCreateInfo-usage-02275", at("image"), `${viewFormat(view).name} can only be sampled`, {
      help: `to write its blocks, give the descriptor a plain format of ${viewFormat(view).bytes} bytes`,
    });
  }
  return view;
}
