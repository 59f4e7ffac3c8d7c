import { UnsupportedError } from "../../src/base/errors.ts";
import type { Allocation, Buffer, Image, ImageView } from "../../src/commands/resources.ts";
import { SWIZZLES } from "../../src/vulkan/enums.ts";
import type { Aspect } from "../../src/vulkan/formats.ts";
import { ffi } from "../vulkan/ffi.ts";
import { IMAGE_USAGES } from "../vulkan/structs.ts";
import * as vk from "../vulkan/vk.ts";
import type { Driver } from "./driver.ts";
import { refuse } from "./refuse.ts";

/** Every use that Vulkan 1.0 has for a buffer. */
const ANY_BUFFER_USAGE = 0x1ff;
const HOST_VISIBLE_AND_COHERENT = 0x6;
const CUBE_COMPATIBLE = 0x10;
/** The word of `VkImageFormatProperties` that holds them. */
const SAMPLE_COUNTS = 5;

/** A buffer of the driver's, and a view of its memory. */
interface HostBuffer {
  readonly handle: bigint;
  readonly bytes: Uint8Array;
}

const describe = (info: unknown) =>
  JSON.stringify(info, (_, value) => (typeof value === "bigint" ? `${value}` : value));

/** The driver's objects for one program, each made when it is first asked for. */
export class Objects {
  readonly driver: Driver;
  readonly #endings: (() => void)[] = [];
  readonly #shared = new Map<unknown, Map<string, bigint>>();
  readonly #buffers = new Map<Buffer, HostBuffer>();
  readonly #images = new Map<Image, bigint>();
  readonly #allocations = new Set<Allocation>();

  constructor(driver: Driver) {
    this.driver = driver;
  }

  create<Info>(kind: vk.ObjectKind<Info>, info: NoInfer<Info>): bigint {
    const object = kind.create(this.driver.device, info);
    this.#endings.push(() => kind.destroy(this.driver.device, object));
    return object;
  }

  /** One object serves all that ask for the same. */
  share<Info>(kind: vk.ObjectKind<Info>, info: NoInfer<Info>, key = describe(info)): bigint {
    const made = this.#shared.get(kind) ?? new Map<string, bigint>();
    const object = made.get(key) ?? this.create(kind, info);
    this.#shared.set(kind, made.set(key, object));
    return object;
  }

  destroy(): void {
    for (const end of this.#endings.splice(0).reverse()) end();
  }

  #back(kind: keyof typeof vk.backings, resource: bigint, properties: number): bigint {
    const { device } = this.driver;
    const [sizeLow, sizeHigh, , , types] = vk.filled((out) => vk.backings[kind].getRequirements(device, resource, out));
    const memory = this.create(vk.Memory, {
      size: sizeLow + sizeHigh * 2 ** 32,
      memoryType: this.driver.memoryType(types, properties),
    });
    vk.backings[kind].bind(device, resource, memory);
    return memory;
  }

  #claim({ memory }: Buffer | Image): void {
    if (this.#allocations.has(memory)) refuse(`resources that share the memory "${memory.name}"`);
    this.#allocations.add(memory);
  }

  /** A new buffer of zeros. */
  hostBuffer(size: number): HostBuffer {
    const handle = this.create(vk.Buffer, { size, usage: ANY_BUFFER_USAGE });
    const memory = this.#back("buffer", handle, HOST_VISIBLE_AND_COHERENT);
    const start = vk.received((out) => vk.mapMemory(this.driver.device, memory, 0, size, 0, out));
    return { handle, bytes: new Uint8Array(ffi.bytesAt(start, size)).fill(0) };
  }

  buffer(buffer: Buffer): HostBuffer {
    const known = this.#buffers.get(buffer);
    if (known) return known;
    this.#claim(buffer);
    const made = this.hostBuffer(Math.max(buffer.size, 1));
    this.#buffers.set(buffer, made);
    return made;
  }

  image(image: Image): bigint {
    const known = this.#images.get(image);
    if (known) return known;
    this.#claim(image);
    const { format, samples, viewType } = image;
    const imageType = viewType === "3d" ? "3d" : viewType.startsWith("1d") ? "1d" : "2d";
    const flags = viewType.startsWith("cube") ? CUBE_COMPATIBLE : 0;
    const usage = IMAGE_USAGES.filter(
      (use) => use === "transfer_src" || use === "transfer_dst" || this.driver.supports(format, use),
    );
    const limits = vk.filled((out) =>
      vk.getImageFormatProperties(this.driver.physicalDevice, format, imageType, 0, usage, flags, out),
    );
    if (!(limits[SAMPLE_COUNTS] & samples)) {
      throw new UnsupportedError(
        `the driver has no ${imageType} ${format.name} image with ${samples} samples a pixel`,
        { at: image.memory.at },
      );
    }
    const made = this.create(vk.Image, { ...image, imageType, flags, usage });
    this.#back("image", made, 0);
    this.#images.set(image, made);
    return made;
  }

  view(
    { image, aspect, viewType, mipLevel, levelCount, baseArrayLayer, layerCount, format, components }: ImageView,
    aspects: readonly Aspect[] = [aspect],
  ): bigint {
    const range = { aspects, mipLevel, levelCount, baseArrayLayer, layerCount };
    return this.share(vk.ImageView, {
      image: this.image(image),
      viewType,
      format: format ?? image.format,
      components: components?.map((each) => SWIZZLES.indexOf(each)),
      range,
    });
  }
}
