import type { ClearValue } from "../../commands/command-buffer.ts";
import type { Subresource } from "../../commands/resources.ts";
import { CHUNK_BYTES, FillJob } from "../../kernels/abi/transfers.ts";
import { repeatChunkKernel } from "../../kernels/image/repeat-chunk.ts";
import { ALPHA, type Format, wordCount } from "../../vulkan/formats.ts";
import { linearToSrgb, writeTexel } from "../../vulkan/texel.ts";
import type { Linker, Step } from "../linker.ts";
import { placeOf } from "./copies.ts";

/** Fills `size` bytes with the first `period` bytes of some words, again and again. */
export function linkFill(
  linker: Linker,
  address: number,
  size: number,
  words: readonly number[],
  period: number,
): Step {
  const { heap } = linker;
  const first = Math.min(size, CHUNK_BYTES);
  const pattern = new Uint8Array(Int32Array.from(words).buffer, 0, Math.min(period, size));
  const fillFirst = () => {
    heap.bytes.set(pattern, address);
    for (let done = period; done < first; done *= 2) {
      heap.bytes.copyWithin(address + done, address, address + Math.min(done, first - done));
    }
  };
  if (size === first) return fillFirst;
  const kernel = linker.kernel(repeatChunkKernel, undefined);
  const job = heap.allocate(FillJob.bytes);
  FillJob.write(heap, job, { address, size });
  return () => {
    fillFirst();
    linker.parallel(kernel, job, Math.ceil(size / CHUNK_BYTES) - 1);
  };
}

/** Fills every layer and sample of one mip level. */
export function linkClear(linker: Linker, target: Subresource, value: ClearValue): Step {
  const { layout, address } = placeOf(linker, target);
  const { format, layerPitch } = layout;
  return linkFill(linker, address, layerPitch * target.layerCount, encodeClearValue(format, value), format.bytes);
}

/** The words of the texel that a clear stores, as signed integers. The format must be that of one plane. */
export function encodeClearValue(format: Format, value: ClearValue): number[] {
  const stored = format.channels.map(({ component }) => {
    const given = value[component] ?? 0;
    return format.numeric === "srgb" && component !== ALPHA ? linearToSrgb(Math.min(Math.max(given, 0), 1)) : given;
  });
  const words = new Int32Array(wordCount(format));
  writeTexel(format, new DataView(words.buffer), 0, stored);
  return [...words];
}
