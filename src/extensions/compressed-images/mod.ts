import type { ImagePlace, Operation } from "../../commands/command-buffer.ts";
import { extentOf } from "../../commands/subresources.ts";
import type { ExtensionLinker, LinkHost } from "../../device/executable.ts";
import type { LinkContext } from "../../device/link-context.ts";
import type { LoadedKernel } from "../../runtime/kernel-table.ts";
import type { Format } from "../../vulkan/formats.ts";
import { levelLayout, toBlocks } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { Extension } from "../extension.ts";
import { type BlockBox, DecodedImages, type Decoding } from "./decoded-images.ts";
import { DecodeJob, decodeBlocksKernel } from "./kernels/decode-blocks.ts";

/** The operations that can read texels, or that can run shaders. */
const READERS: readonly Operation["kind"][] = ["beginPass", "dispatch", "extension", "blitImage", "checkpoint"];
const SHADING: readonly Operation["kind"][] = ["endPass", "dispatch", "extension"];

/** The corner in an image that a transfer writes from, and how many blocks. */
function writtenBy(operation: Operation): readonly [ImagePlace, Triple] | undefined {
  switch (operation.kind) {
    case "updateImage": {
      const { target } = operation;
      return [{ ...target, offset: [0, 0, 0] }, toBlocks(target.image.format, extentOf(target))];
    }
    case "copyImage":
      return [operation.target, toBlocks(operation.source.image.format, operation.extent)];
    case "copyBufferToImage":
      return [operation.image, toBlocks(operation.image.image.format, operation.extent)];
    default:
      return undefined;
  }
}

function boxOf({ image, offset, baseArrayLayer, layerCount }: ImagePlace, [columns, rows, depth]: Triple): BlockBox {
  const [x, y, z] = toBlocks(image.format, offset);
  return [
    [x, y, z + baseArrayLayer],
    [x + columns, y + rows, z + baseArrayLayer + depth * layerCount],
  ];
}

function decodeStale(context: LinkContext, decoding: Decoding, kernel: LoadedKernel, job: number): void {
  const { width, height } = decoding.format.block;
  for (const [level, [[x, y, z], [right, bottom, back]]] of decoding.stale) {
    const [source, target] = [decoding.image, decoding.plain].map((image) => {
      const { format, extent, offset, rowPitch, slicePitch } = levelLayout(image, "color", level);
      const [column, row] = toBlocks(format, [x * width, y * height, 0]);
      const address = context.addressOf(image) + offset + z * slicePitch + row * rowPitch + column * format.bytes;
      return { address, extent, pitch: [rowPitch, slicePitch] };
    });
    const end = [Math.min(right * width, target.extent[0]), Math.min(bottom * height, target.extent[1])];
    DecodeJob.write(context.heap, job, {
      source: source.address,
      target: target.address,
      sourcePitch: source.pitch,
      targetPitch: target.pitch,
      extent: [end[0] - x * width, end[1] - y * height],
      rowsInPlane: bottom - y,
    });
    context.run("transfers", kernel, job, (bottom - y) * (back - z), false);
  }
  decoding.stale.clear();
}

/** Notes which blocks each operation changes, and decodes those just before anything could read them. */
function keepDecoded({ context, steps }: LinkHost, images: DecodedImages): ExtensionLinker {
  const job = context.heap.allocate(DecodeJob.bytes);
  const kernels = new Map<Format, LoadedKernel>();
  let all: readonly Decoding[] = [];
  images.beginLinking();

  const spoilExposed = (isShading: boolean) => {
    for (const image of images.exposed) {
      if (!isShading && !image.memory.isShared) continue;
      for (const decoding of images.decodings.get(image) ?? []) decoding.spoilAll();
    }
  };
  const refresh = () => {
    for (const decoding of all) {
      const kernel = decoding.stale.size > 0 && kernels.get(decoding.format);
      if (kernel) decodeStale(context, decoding, kernel, job);
    }
  };
  const noteChanges = (operation: Operation) => {
    const [place, blocks] = writtenBy(operation) ?? [];
    const decodings = place && images.decodings.get(place.image);
    if (decodings && blocks) {
      const box = boxOf(place, blocks);
      steps.add(() => {
        for (const decoding of decodings) decoding.spoil(place.mipLevel, box);
      });
    }
    const isShading = SHADING.includes(operation.kind);
    if (isShading || images.exposed.size > 0) steps.add(() => spoilExposed(isShading));
  };

  return {
    between(previous, next) {
      if (previous) noteChanges(previous);
      if (!next || READERS.includes(next.kind)) steps.add(refresh);
      if (next) return;
      images.isLinking = false;
      all = [...images.decodings.values()].flat();
      for (const { format } of all) kernels.set(format, context.kernel(decodeBlocksKernel, { format }));
    },
  };
}

export const extension: Extension = {
  plainImages: (session, images) => new DecodedImages(session, images),
  linker(host) {
    const images = host.context.session.plainImages;
    return images instanceof DecodedImages && images.decodings.size > 0 ? keepDecoded(host, images) : {};
  },
};
