import { InputError, UnsupportedError } from "../../base/errors.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import type { Format } from "../../vulkan/formats.ts";
import { imageBytes } from "../../vulkan/image-layout.ts";
import { vectorFormat } from "./data-type.ts";
import { Section } from "./section.ts";
import { type Store, sizeOf } from "./store.ts";
import { contentsOf } from "./values.ts";

/** A `vec3` is padded, so as a texel it has four channels. */
export function imageFormat({ name, type: { format, slots, stride }, at }: Store): Format {
  if (format?.bytes === stride) return format;
  if (format && slots.length === 3 && 3 * stride === 4 * format.bytes) return vectorFormat(slots[0].type, 4);
  throw new InputError(`the elements of "${name}" are not texels, so it cannot be used as an image`, { at });
}

/** Nothing if they are all zeros. */
function initialContents(store: Store): Record<string, unknown> | undefined {
  const { initial, type, count } = store;
  const size = sizeOf(store);
  if (!initial || "png" in initial) return undefined;
  if ("bytes" in initial) return { base64: initial.bytes.subarray(0, size), size };
  const values = "fill" in initial ? initial.fill : initial.values.filter(({ offset }) => offset < size);
  if (values.every(({ value }) => Object.is(Number(value), 0))) return undefined;
  if ("values" in initial) return contentsOf(values, size, type.stride);
  return { data: [contentsOf(values, type.stride)], times: count };
}

function describeImage(store: Store, hasData: boolean) {
  const { name, extent = [1, 1, 1], viewType = "2d", mipLevels = 1, samples = 1, initial, at } = store;
  const format = imageFormat(store);
  // Amber uploads nothing to a multisampled image.
  const data = hasData && samples === 1 ? initialContents(store) : undefined;
  if (data && format.aspects.length > 1) {
    throw new UnsupportedError(`data for "${name}", which has both depth and stencil, is not supported`, { at });
  }
  const description = {
    format: format.name,
    extent: extent.slice(0, Number(viewType[0])),
    viewType: viewType === "3d" ? viewType : undefined,
    mipLevels: mipLevels > 1 ? mipLevels : undefined,
    samples: samples > 1 ? samples : undefined,
    file: initial && "png" in initial ? { base64: initial.png } : undefined,
    data,
  };
  return { description, size: imageBytes({ format, extent, mipLevels, samples, arrayLayers: 1 }) };
}

/** Makes buffers and images of the stores that commands use. One that is used as both gets memory that the two share. */
export class Resources {
  readonly #names = new Section();
  readonly #buffers = new Map<Store, string>();
  readonly #images = new Map<Store, string>();

  #use(store: Store, uses: Map<Store, string>): string {
    if (store.count === 0) {
      const help = "give it data or a size, or bind it as an attachment";
      throw new InputError(`"${store.name}" is used, but it is empty`, { at: store.at, help });
    }
    const name = this.#names.add(store.name, store, store);
    uses.set(store, name);
    return name;
  }

  buffer(store: Store): string {
    if (store.initial && "png" in store.initial) this.#use(store, this.#images);
    return this.#use(store, this.#buffers);
  }

  image(store: Store): string {
    if (!store.extent && store.count > 1) this.buffer(store);
    return this.#use(store, this.#images);
  }

  sections() {
    const [memory, buffers, images] = [0, 1, 2].map(() => new Map<string, Placed>());
    for (const [store, name] of this.#images) {
      const isShared = this.#buffers.has(store);
      const { description, size } = describeImage(store, !isShared);
      if (isShared) memory.set(name, new Placed({ size: Math.max(size, sizeOf(store)) }, store.at));
      images.set(name, new Placed({ ...description, memory: isShared ? name : undefined }, store.at));
    }
    for (const [store, name] of this.#buffers) {
      const contents = initialContents(store) ?? { size: sizeOf(store) };
      buffers.set(name, new Placed({ ...contents, memory: memory.has(name) ? name : undefined }, store.at));
    }
    return { memory, buffers, images };
  }
}
