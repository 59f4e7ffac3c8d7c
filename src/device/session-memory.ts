import { LimitError } from "../base/errors.ts";
import type { Program } from "../commands/program.ts";
import type { Addressable, Allocation, Buffer, ExtensionObject, Image, Subresource } from "../commands/resources.ts";
import { AddressRecord } from "../kernels/abi/descriptors.ts";
import type { Heap } from "../runtime/heap.ts";
import type { KernelTable } from "../runtime/kernel-table.ts";
import type { ThreadPool } from "../runtime/thread-pool.ts";
import { isAddressable } from "../vulkan/device-address.ts";
import type { Format } from "../vulkan/formats.ts";
import { levelLayout } from "../vulkan/image-layout.ts";
import { Queries } from "./queries.ts";

/** Where one layer or slice of one mip level lies. */
export interface PlaneLocation {
  readonly format: Format;
  readonly width: number;
  readonly height: number;
  readonly address: number;
  readonly rowPitch: number;
  readonly samplePitch: number;
  /** To the next layer or slice. */
  readonly layerPitch: number;
}

/** Tightly packed texels in device memory, which change when the next command buffer runs. */
export interface Texels extends Pick<PlaneLocation, "format" | "width" | "height"> {
  readonly bytes: Uint8Array;
}

/** Memory, threads and compiled kernels. They outlast a scene, so that the next one starts warm. */
export interface Machine {
  readonly heap: Heap;
  readonly pool: ThreadPool;
  readonly kernels: KernelTable;
  /** How much shaded geometry may wait in the bins before the tiles are drawn. */
  readonly binBytes: number;
}

/** What an extension keeps for one of its objects. */
export interface ExtensionMemory {
  readonly address: number;
  /** The device address by which shaders can reach the object, if they can. These count from 1. */
  readonly deviceAddress?: number;
}

/** How an extension gives its objects memory. */
export interface MemoryHooks {
  /** Undefined for an object that is not its own. */
  allocate?(heap: Heap, object: ExtensionObject): ExtensionMemory | undefined;
  /** The extension that decodes compressed images gives this. */
  plainImages?(session: SessionMemory, images: readonly Image[]): PlainImages;
}

/** Keeps the texels of compressed images in plain formats. */
export interface PlainImages {
  plainOf(subresource: Subresource, format: Format): Subresource;
}

export type SessionObjects<Extension> = Pick<Program, "buffers" | "images"> &
  Partial<Pick<Program<Extension>, "extensions" | "extensionObjects">>;

/** One program's memory on a device. */
export class SessionMemory {
  readonly device: Machine;
  readonly queries = new Queries();
  readonly close: () => void;
  readonly extensionMemory = new Map<ExtensionObject, ExtensionMemory>();
  /** The `AddressRecord`s of the program, and their number. */
  readonly addressTable: { readonly address: number; readonly size: number };
  readonly plainImages?: PlainImages;
  readonly #addresses = new Map<Allocation, number>();

  constructor(device: Machine, { buffers, images, extensions, extensionObjects }: SessionObjects<MemoryHooks>) {
    this.device = device;
    this.close = device.heap.mark();
    for (const { memory } of [...buffers.values(), ...images.values()]) {
      if (!this.#addresses.has(memory)) this.allocate(memory);
    }
    for (const extension of extensions?.values() ?? []) {
      this.plainImages ??= extension.plainImages?.(this, [...images.values()]);
    }
    for (const object of extensionObjects?.values() ?? []) {
      this.#allocateFor(object, () => {
        for (const extension of extensions?.values() ?? []) {
          const memory = extension.allocate?.(device.heap, object);
          if (memory) this.extensionMemory.set(object, memory);
        }
      });
    }
    this.addressTable = this.#writeAddresses([...buffers.values()]);
  }

  allocate(memory: Allocation): void {
    this.#allocateFor(memory, () => this.#addresses.set(memory, this.device.heap.allocate(memory.size)));
  }

  /** The subresource itself, unless its image is compressed. */
  plainOf(subresource: Subresource, format = subresource.image.format): Subresource {
    if (!subresource.image.format.block) return subresource;
    if (!this.plainImages) throw new Error(`nothing decodes "${subresource.image.name}"`);
    return this.plainImages.plainOf(subresource, format);
  }

  addressOf(place: Addressable): number {
    if ("buffer" in place) return this.addressOf(place.buffer) + place.offset;
    const start = "memory" in place ? this.#addresses.get(place.memory) : this.extensionMemory.get(place)?.address;
    if (start === undefined) throw new Error(`"${place.name}" belongs to another program`);
    return "memory" in place ? start + place.memoryOffset : start;
  }

  /** `baseArrayLayer` names the layer, or the slice of a 3D image. */
  locate({ image, aspect, mipLevel, baseArrayLayer }: Subresource): PlaneLocation {
    const {
      format,
      extent: [width, height, depth],
      offset,
      rowPitch,
      slicePitch,
      samplePitch,
      layerPitch,
    } = levelLayout(image, aspect, mipLevel);
    const step = depth > 1 ? slicePitch : layerPitch;
    const address = this.addressOf(image) + offset + baseArrayLayer * step;
    return { format, width, height, address, rowPitch, samplePitch, layerPitch: step };
  }

  /** A view of device memory, not a copy. */
  readBuffer(buffer: Buffer): Uint8Array {
    const address = this.addressOf(buffer);
    return this.device.heap.bytes.subarray(address, address + buffer.size);
  }

  readPlane(plane: Subresource): Texels {
    const { format, width, height, address, rowPitch } = this.locate(this.plainOf(plane));
    return { format, width, height, bytes: this.device.heap.bytes.subarray(address, address + height * rowPitch) };
  }

  #writeAddresses(buffers: readonly Buffer[]): SessionMemory["addressTable"] {
    const { heap } = this.device;
    const size = 1 + Math.max(buffers.length, this.extensionMemory.size);
    const table = heap.allocate(size * AddressRecord.bytes);
    const entry = (number: number) => table + number * AddressRecord.bytes;
    for (const buffer of buffers.filter((each) => each.number > 0 && isAddressable(each))) {
      AddressRecord.write(heap, entry(buffer.number), { address: this.addressOf(buffer), size: buffer.size });
    }
    for (const { address, deviceAddress } of this.extensionMemory.values()) {
      if (deviceAddress) AddressRecord.write(heap, entry(deviceAddress), { structure: address });
    }
    return { address: table, size };
  }

  #allocateFor({ at }: Pick<Allocation, "at">, allocate: () => void): void {
    try {
      allocate();
    } catch (error) {
      this.close();
      throw error instanceof LimitError ? new LimitError(error.diagnostics.map((each) => ({ ...each, at }))) : error;
    }
  }
}
