import type { Descriptor, DescriptorBinding } from "../../src/commands/resources.ts";
import type { DescriptorType, Shader } from "../../src/shader/shader.ts";
import { PUSH_CONSTANT_BYTES } from "../vulkan/constants.ts";
import * as vk from "../vulkan/vk.ts";
import type { Objects } from "./objects.ts";
import { refuse } from "./refuse.ts";

interface BoundDescriptors {
  readonly layout: bigint;
  readonly sets: readonly bigint[];
}

function typeOf(shaders: readonly Shader[], { set, binding }: DescriptorBinding) {
  const slots = shaders.flatMap(({ reflection }) => reflection.descriptors);
  const types = new Set(
    slots.filter((slot) => slot.used && slot.set === set && slot.binding === binding).map(({ type }) => type),
  );
  const type = types.size > 1 ? "combined_image_sampler" : [...types][0];
  if (type === "input_attachment" || type === "acceleration_structure" || type.includes("texel"))
    refuse(`a descriptor of the type ${type}`);
  return type;
}

function bufferInfo(objects: Objects, { range }: Descriptor) {
  return range ? { ...range, buffer: objects.buffer(range.buffer).handle } : refuse("a null descriptor");
}

function imageInfo(objects: Objects, type: DescriptorType, { view, sampler }: Descriptor) {
  if (!view && type !== "sampler") refuse("a null descriptor");
  if (view) objects.driver.require(view.image.format, type === "storage_image" ? type : "sampled_image");
  return {
    view: view && objects.view(view),
    sampler:
      sampler &&
      objects.share(vk.Sampler, {
        ...sampler,
        anisotropyEnable: sampler.maxAnisotropy > 1,
        compareEnable: sampler.compareOp !== undefined,
      }),
  };
}

/** Makes the descriptor sets of a draw or a dispatch, and a pipeline layout to go with them. */
export function createDescriptors(
  objects: Objects,
  shaders: readonly Shader[],
  descriptors: readonly DescriptorBinding[],
): BoundDescriptors {
  const { device } = objects.driver;
  const bindings = descriptors.map((each) => ({ ...each, type: typeOf(shaders, each), count: each.elements.length }));
  const setLayouts = Array.from({ length: (descriptors.at(-1)?.set ?? -1) + 1 }, (_, index) => {
    const own = bindings
      .filter(({ set }) => set === index)
      .map(({ binding, type, count }) => ({ binding, type, count }));
    return objects.share(vk.DescriptorSetLayout, { bindings: own });
  });
  const layout = objects.share(vk.PipelineLayout, { setLayouts, pushConstants: [{ size: PUSH_CONSTANT_BYTES }] });
  if (bindings.length === 0) return { layout, sets: [] };

  const pool = objects.create(vk.DescriptorPool, { maxSets: setLayouts.length, sizes: bindings });
  const sets = setLayouts.map((each) =>
    vk.received((out) => vk.allocateDescriptorSets(device, { pool, layouts: [each] }, out)),
  );
  const writes = bindings.map(({ set, binding, type, count, elements }) => ({
    set: sets[set],
    binding,
    type,
    count,
    ...(type.endsWith("buffer")
      ? { buffers: elements.map((element) => bufferInfo(objects, element)) }
      : { images: elements.map((element) => imageInfo(objects, type, element)) }),
  }));
  vk.updateDescriptorSets(device, writes);
  return { layout, sets };
}
