import type { Transfer } from "../../commands/command-buffer.ts";
import type { Subresource } from "../../commands/resources.ts";
import { type LevelLayout, levelLayout, toBlocks } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { Linker, Step } from "../linker.ts";

/** A copy or a resolve. */
export type ImageCopy = Extract<Transfer, { extent: Triple; source: unknown }>;
type BufferImageCopy = Extract<Transfer, { rowLength: number }>;

/** The first byte of a box of texels, and the bytes from each of its rows and planes to the next. */
interface Box {
  readonly address: number;
  readonly rowPitch: number;
  readonly planePitch: number;
}

/** Where a texel of a subresource's first layer lies. */
export function placeOf(linker: Linker, subresource: Subresource, offset: Triple = [0, 0, 0]) {
  const { image, aspect, mipLevel, baseArrayLayer } = subresource;
  const layout = levelLayout(image, aspect, mipLevel);
  const [x, y, z] = toBlocks(image.format, offset);
  const within = baseArrayLayer * layout.layerPitch + z * layout.slicePitch + y * layout.rowPitch;
  return { layout, address: linker.addressOf(image) + layout.offset + within + x * layout.format.bytes };
}

/** An image has slices, or layers with samples. Either way its planes follow each other. */
function boxOf({ layout, address }: { layout: LevelLayout; address: number }, planeStep = 1): Box {
  return { address, rowPitch: layout.rowPitch, planePitch: layout.slicePitch * planeStep };
}

function copyBox({ heap }: Linker, from: Box, to: Box, [rowBytes, height, planes]: Triple): Step {
  const whole = from.rowPitch === rowBytes && to.rowPitch === rowBytes;
  const [rows, bytes] = whole ? [1, rowBytes * height] : [height, rowBytes];
  const at = (box: Box, plane: number, row: number) => box.address + plane * box.planePitch + row * box.rowPitch;
  return () => {
    for (let plane = 0; plane < planes; plane++) {
      for (let row = 0; row < rows; row++) {
        const start = at(from, plane, row);
        heap.bytes.copyWithin(at(to, plane, row), start, start + bytes);
      }
    }
  };
}

/** Copies as many samples as the target has: all of them, or only the first. Slices and layers can be exchanged. */
export function linkImageCopy(linker: Linker, { source, target, extent }: ImageCopy): Step {
  const [from, to] = [source, target].map((place) => placeOf(linker, place, place.offset));
  const { samples } = target.image;
  const planes = Math.max(source.layerCount, target.layerCount, extent[2]) * samples;
  const [columns, rows] = toBlocks(source.image.format, extent);
  const size = [columns * from.layout.format.bytes, rows, planes] as const;
  return copyBox(linker, boxOf(from, source.image.samples / samples), boxOf(to), size);
}

/** Copies in either direction, as the operation's kind says. */
export function linkBufferImageCopy(linker: Linker, operation: BufferImageCopy): Step {
  const { kind, buffer, rowLength, imageHeight, image, extent } = operation;
  const place = placeOf(linker, image, image.offset);
  const { format } = place.layout;
  const [columns, rows, depth] = toBlocks(format, extent);
  const [rowStep, planeRows] = toBlocks(format, [rowLength, imageHeight, 1]);
  const rowPitch = rowStep * format.bytes;
  const boxes = [{ address: linker.addressOf(buffer), rowPitch, planePitch: rowPitch * planeRows }, boxOf(place)];
  const [from, to] = kind === "copyBufferToImage" ? boxes : boxes.reverse();
  return copyBox(linker, from, to, [columns * format.bytes, rows, depth * image.layerCount]);
}
