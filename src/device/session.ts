import { LimitError } from "../base/errors.ts";
import type { CommandBuffer } from "../commands/command-buffer.ts";
import type { Program } from "../commands/program.ts";
import type { AccelerationStructure, Addressable, Allocation, Buffer, Subresource } from "../commands/resources.ts";
import type { TreeMemory } from "../extensions/ray-tracing/link/tree-memory.ts";
import type { Format } from "../vulkan/formats.ts";
import { levelLayout } from "../vulkan/image-layout.ts";
import type { Device } from "./device.ts";
import { Executable, type LinkOptions } from "./executable.ts";
import { RAY_LINKER } from "./extensions.ts";
import { Queries } from "./queries.ts";

/** Where one layer or slice of one mip level lies. */
export interface PlaneLocation {
  readonly format: Format;
  readonly width: number;
  readonly height: number;
  readonly address: number;
  readonly rowPitch: number;
  readonly samplePitch: number;
}

/** Tightly packed texels in device memory, which change when the next command buffer runs. */
export interface Texels extends Pick<PlaneLocation, "format" | "width" | "height"> {
  readonly bytes: Uint8Array;
}

export type SessionObjects = Pick<Program, "buffers" | "images"> & Partial<Pick<Program, "accelerationStructures">>;

/** One program's memory on a device. */
export class Session {
  readonly device: Device;
  readonly queries = new Queries();
  readonly close: () => void;
  /** The acceleration structures, by their references. */
  readonly trees = new Map<number, TreeMemory>();
  readonly #addresses = new Map<Allocation, number>();
  readonly #unlink: () => void;

  constructor(device: Device, { buffers, images, accelerationStructures }: SessionObjects) {
    this.device = device;
    this.close = device.heap.mark();
    for (const { memory } of [...buffers.values(), ...images.values()]) {
      if (this.#addresses.has(memory)) continue;
      this.#allocateFor(memory, () => this.#addresses.set(memory, device.heap.allocate(memory.size)));
    }
    for (const structure of accelerationStructures?.values() ?? []) {
      this.#allocateFor(structure, () =>
        this.trees.set(structure.reference, new RAY_LINKER.loaded.TreeMemory(device.heap, structure)),
      );
    }
    this.#unlink = device.heap.mark();
  }

  /** Loads the kernels and writes the records that a command buffer needs. That ends the executable before it. */
  link(commands: CommandBuffer, options: LinkOptions = {}): Executable {
    this.#unlink();
    return new Executable(this, commands, options);
  }

  addressOf(place: Addressable): number {
    if ("holds" in place) return this.treeOf(place).address;
    if ("buffer" in place) return this.addressOf(place.buffer) + place.offset;
    const address = this.#addresses.get(place.memory);
    if (address === undefined) throw new Error(`"${place.name}" belongs to another program`);
    return address + place.memoryOffset;
  }

  treeOf({ name, reference }: AccelerationStructure): TreeMemory {
    const tree = this.trees.get(reference);
    if (!tree) throw new Error(`"${name}" belongs to another program`);
    return tree;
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
    const address = this.addressOf(image) + offset + baseArrayLayer * (depth > 1 ? slicePitch : layerPitch);
    return { format, width, height, address, rowPitch, samplePitch };
  }

  /** A view of device memory, not a copy. */
  readBuffer(buffer: Buffer): Uint8Array {
    const address = this.addressOf(buffer);
    return this.device.heap.bytes.subarray(address, address + buffer.size);
  }

  readPlane(plane: Subresource): Texels {
    const { format, width, height, address, rowPitch } = this.locate(plane);
    return { format, width, height, bytes: this.device.heap.bytes.subarray(address, address + height * rowPitch) };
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
