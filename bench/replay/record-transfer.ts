import type { Transfer } from "../../src/commands/command-buffer.ts";
import { mipExtent } from "../../src/vulkan/image-layout.ts";
import { LAYOUT_GENERAL } from "../vulkan/constants.ts";
import { cmd } from "../vulkan/vk.ts";
import { clearWords } from "./clear-words.ts";
import type { Objects } from "./objects.ts";

export function recordTransfer(objects: Objects, commands: bigint, transfer: Transfer): void {
  const staged = (data: Uint8Array) => {
    const { handle, bytes } = objects.hostBuffer(data.length);
    bytes.set(data);
    return handle;
  };
  switch (transfer.kind) {
    case "updateBuffer": {
      const { target, data } = transfer;
      const region = { targetOffset: target.offset, size: data.length };
      if (data.length > 0) cmd.copyBuffer(commands, staged(data), objects.buffer(target.buffer).handle, [region]);
      break;
    }
    case "fillBuffer": {
      const { target, word } = transfer;
      cmd.fillBuffer(commands, objects.buffer(target.buffer).handle, target.offset, target.size, word);
      break;
    }
    case "copyBuffer": {
      const { source, target } = transfer;
      const [from, to] = [source, target].map(({ buffer }) => objects.buffer(buffer).handle);
      cmd.copyBuffer(commands, from, to, [
        { sourceOffset: source.offset, targetOffset: target.offset, size: source.size },
      ]);
      break;
    }
    case "updateImage": {
      const { target, data } = transfer;
      const region = { image: target, extent: mipExtent(target.image.extent, target.mipLevel) };
      cmd.copyBufferToImage(commands, staged(data), objects.image(target.image), LAYOUT_GENERAL, [region]);
      break;
    }
    case "clearImage": {
      const { target, value } = transfer;
      const clear = target.aspect === "color" ? cmd.clearColorImage : cmd.clearDepthStencilImage;
      const range = { ...target, aspects: [target.aspect], levelCount: 1 };
      clear(commands, objects.image(target.image), LAYOUT_GENERAL, clearWords(target, value), [range]);
      break;
    }
    case "copyBufferToImage":
    case "copyImageToBuffer": {
      const [buffer, image] = [objects.buffer(transfer.buffer.buffer).handle, objects.image(transfer.image.image)];
      const regions = [{ ...transfer, bufferOffset: transfer.buffer.offset }];
      if (transfer.kind === "copyBufferToImage")
        cmd.copyBufferToImage(commands, buffer, image, LAYOUT_GENERAL, regions);
      else cmd.copyImageToBuffer(commands, image, LAYOUT_GENERAL, buffer, regions);
      break;
    }
    default: {
      const [from, to] = [transfer.source, transfer.target].map(({ image }) => objects.image(image));
      if (transfer.kind === "blitImage") {
        objects.driver.require(transfer.source.image.format, "blit_src");
        objects.driver.require(transfer.target.image.format, "blit_dst");
        cmd.blitImage(commands, from, LAYOUT_GENERAL, to, LAYOUT_GENERAL, [transfer], transfer.filter);
      } else cmd[transfer.kind](commands, from, LAYOUT_GENERAL, to, LAYOUT_GENERAL, [transfer]);
    }
  }
}
