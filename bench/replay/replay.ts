import { type PackedCommands, unpack } from "../../src/commands/draw-run.ts";
import type { Plane, Program } from "../../src/commands/program.ts";
import type { Buffer, Image } from "../../src/commands/resources.ts";
import type { Texels } from "../../src/device/session-memory.ts";
import { levelLayout } from "../../src/vulkan/image-layout.ts";
import { ALL_COMMANDS, LAYOUT_GENERAL } from "../vulkan/constants.ts";
import * as vk from "../vulkan/vk.ts";
import type { Driver } from "./driver.ts";
import { Objects } from "./objects.ts";
import { Recorder } from "./recorder.ts";

/** One program's buffers and images on a Vulkan driver, with their initial contents. */
export class Replay implements Disposable {
  readonly #objects: Objects;
  readonly #pool: bigint;

  constructor(driver: Driver, { images, setup }: Pick<Program, "images" | "setup">) {
    this.#objects = new Objects(driver);
    this.#pool = this.#objects.create(vk.CommandPool, {});
    try {
      this.#prepare((commands) => {
        for (const image of images.values()) this.#zero(commands, image);
      })();
      this.record(setup)();
    } catch (error) {
      this.#objects.destroy();
      throw error;
    }
  }

  /** Records once. The result submits, and returns when the driver has finished. */
  record(operations: PackedCommands): () => void {
    return this.#prepare((commands) => new Recorder(this.#objects, commands).record([...unpack(operations)]));
  }

  readBuffer(buffer: Buffer): Uint8Array {
    return this.#objects.buffer(buffer).bytes.slice(0, buffer.size);
  }

  readPlane(plane: Plane): Texels {
    const {
      format,
      extent: [width, height],
      slicePitch,
    } = levelLayout(plane.image, plane.aspect, plane.mipLevel);
    const slice = plane.image.viewType === "3d" ? plane.baseArrayLayer : 0;
    const place = { ...plane, baseArrayLayer: plane.baseArrayLayer - slice, layerCount: 1, offset: [0, 0, slice] };
    const { handle, bytes } = this.#objects.hostBuffer(slicePitch);
    const [image, region] = [this.#objects.image(plane.image), { image: place, extent: [width, height, 1] }];
    this.#prepare((commands) => vk.cmd.copyImageToBuffer(commands, image, LAYOUT_GENERAL, handle, [region]))();
    return { format, width, height, bytes: bytes.slice() };
  }

  [Symbol.dispose](): void {
    this.#objects.destroy();
  }

  #zero(commands: bigint, image: Image): void {
    const { aspects } = image.format;
    const [handle, range] = [
      this.#objects.image(image),
      { aspects, levelCount: image.mipLevels, layerCount: image.arrayLayers },
    ];
    vk.cmd.pipelineBarrier(commands, ALL_COMMANDS, ALL_COMMANDS, 0, [], [], [{ image: handle, range }]);
    if (image.format.block) return;
    const clear = aspects[0] === "color" ? vk.cmd.clearColorImage : vk.cmd.clearDepthStencilImage;
    clear(commands, handle, LAYOUT_GENERAL, new Uint32Array(4), [range]);
  }

  #prepare(record: (commands: bigint) => void): () => void {
    const { device, queue } = this.#objects.driver;
    const commands = vk.received((out) => vk.allocateCommandBuffers(device, { pool: this.#pool }, out));
    vk.beginCommandBuffer(commands, {});
    record(commands);
    vk.endCommandBuffer(commands);
    return () => {
      vk.queueSubmit(queue, [{ commandBuffers: [commands] }]);
      vk.queueWaitIdle(queue);
    };
  }
}
