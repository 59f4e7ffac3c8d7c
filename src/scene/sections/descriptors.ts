import { dictionary, list } from "../decode/collections.ts";
import { type Decoded, named, optional, or } from "../decode/decoder.ts";
import { bool, byteCount, integer, sizeOrWhole, u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { bufferName, imageName, nameIn } from "../decode/text.ts";
import { components, imageFormat, SUBRESOURCE_RANGE_KEYS, viewType } from "../decode/vulkan-types.ts";

/** A buffer range, an image view, a sampler, a view with a sampler, or an acceleration structure; or else null. */
export const descriptor = named("descriptor", () =>
  struct(
    {
      buffer: optional(bufferName),
      offset: or(byteCount, 0),
      range: sizeOrWhole,
      dynamic: or(bool, false),
      format: optional(imageFormat),
      components: optional(components),
      image: optional(imageName),
      viewType: optional(viewType),
      ...SUBRESOURCE_RANGE_KEYS,
      baseArrayLayer: optional(u32),
      sampler: optional(nameIn("samplers")),
      accelerationStructure: optional(nameIn("accelerationStructures")),
    },
    { aliases: { imageView: "image", aspect: "aspectMask" }, wrappers: ["subresourceRange"] },
  ),
);
export type DescriptorDescription = Decoded<typeof descriptor>;

/** An entry of `descriptorSets`: the elements of each binding. */
export const descriptorSet = dictionary({ ...u32, label: () => "binding" }, list(descriptor));
export type DescriptorSetDescription = Decoded<typeof descriptorSet>;

const arrayLength = integer(0, 4096);

/** `offset` and `stride` count descriptors in the command's `data`, where C counts bytes. */
export const descriptorUpdateTemplate = struct(
  {
    descriptorUpdateEntries: list(
      struct({
        dstBinding: or(u32, 0),
        dstArrayElement: or(arrayLength, 0),
        descriptorCount: or(arrayLength, 1),
        offset: optional(u32),
        stride: or(u32, 1),
      }),
    ),
  },
  { shorthand: true },
);
export type TemplateDescription = Decoded<typeof descriptorUpdateTemplate>;
