import { LimitError } from "../base/errors.ts";
import type { CommandBuffer } from "../commands/command-buffer.ts";
import type { Program } from "../commands/program.ts";
import type { Allocation, Buffer, BufferAddress, Image, Subresource } from "../commands/resources.ts";
import type { Format } from "../vulkan/formats.ts";
import { levelLayout } from "../vulkan/image-layout.ts";
import type { Device } from "./device.ts";
import { Executable, type LinkOptions } from "./executable.ts";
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

/** One program's memory on a device. */
export class Session {
  readonly device: Device;
  readonly queries = new Queries();
  readonly close: () => void;
  readonly #addresses = new Map<Allocation, number>();
  readonly #unlink: () => void;

  constructor(device: Device, { buffers, images }: Pick<Program, "buffers" | "images">) {
    this.device = device;
    this.close = device.heap.mark();
    for (const { memory } of [...buffers.values(), ...images.values()]) {
      try {
        if (!this.#addresses.has(memory)) this.#addresses.set(memory, device.heap.allocate(memory.size));
      } catch (error) {
        this.close();
        throw error instanceof LimitError
          ? new LimitError(error.diagnostics.map((each) => ({ ...each, at: memory.at })))
          : error;
      }
    }
    this.#unlink = device.heap.mark();
  }

  /** Loads the kernels and writes the records that a command buffer needs. That ends the executable before it. */
  link(commands: CommandBuffer, options: LinkOptions = {}): Executable {
    this.#unlink();
    return new Executable(this, commands, options);
  }

  addressOf(place: Buffer | Image | BufferAddress): number {
    if ("buffer" in place) return this.addressOf(place.buffer) + place.offset;
    const address = this.#addresses.get(place.memory);
    if (address === undefined) throw new Error(`"${place.name}" belongs to another program`);
    return address + place.memoryOffset;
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
}
