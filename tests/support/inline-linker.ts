import { ScratchLayout } from "../../src/runtime/scratch-layout.ts";
import { formatNamed } from "../../src/vulkan/formats.ts";
import { imageBytes } from "../../src/vulkan/image-layout.ts";
import { rig } from "./run-kernel.ts";

const { heap } = rig;
const kernels = new Map();

/** A `Linker` that runs everything on this thread, last task first, for resources made by the functions below. */
export const linker = {
  heap,
  dialects: [],
  addressOf: (place) => (place.buffer ? place.buffer.address + place.offset : place.address),
  kernel(generator, state) {
    const key = JSON.stringify([generator.name, state]);
    if (!kernels.has(key)) kernels.set(key, rig.load(generator(state, new ScratchLayout())));
    return kernels.get(key);
  },
  parallel(kernel, argument, count) {
    for (let task = count - 1; task >= 0; task--) kernel(0, argument, task, 0);
  },
};

export const makeBuffer = (size) => ({ size, address: heap.allocate(size) });

export function makeImage(format, [width, height = 1, depth = 1], options = {}) {
  const shape = {
    format: formatNamed(format),
    extent: [width, height, depth],
    mipLevels: 1,
    arrayLayers: 1,
    samples: 1,
    ...options,
  };
  return { ...shape, ...makeBuffer(imageBytes(shape)) };
}

export const bytesOf = ({ address, size }) => heap.bytes.subarray(address, address + size);

/** All layers and levels of the first aspect, unless the options say otherwise. */
export function viewOf(image, options = {}) {
  const { format, arrayLayers, mipLevels } = image;
  return {
    image,
    aspect: format.aspects[0],
    mipLevel: 0,
    levelCount: mipLevels,
    baseArrayLayer: 0,
    layerCount: arrayLayers,
    ...options,
  };
}
