import {
  defineKernel,
  defineRecord,
  forRange,
  type Int,
  int,
  type Kernel,
  laneIndex,
  QUAD,
  store,
  when,
} from "../../../jit/build/mod.ts";
import { storeTexel } from "../../../kernels/texel/access.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { type BlockScheme, type CompressedFormat, type Format, wordCount } from "../../../vulkan/formats.ts";
import { astc } from "./astc/astc.ts";
import { bc6h } from "./bc6h.ts";
import { bc7 } from "./bc7.ts";
import { type BlockDecoder, lowBits } from "./block.ts";
import { eac, etc2, etc2WithAlpha } from "./etc.ts";
import { bc1, bc2, bc3, rgtc } from "./s3tc.ts";

/** A box of blocks. Each task is one row of it. Pitches are those of a row and of a plane, in bytes. */
export const DecodeJob = defineRecord({
  /** The addresses of its first block and its first texel. */
  source: "int",
  target: "int",
  sourcePitch: ["int", 2],
  targetPitch: ["int", 2],
  /** In texels, which may end within a block. */
  extent: ["int", 2],
  rowsInPlane: "int",
});

function decoderOf({ block, numeric }: CompressedFormat, reserve: (bytes: number) => Int): BlockDecoder {
  const isSigned = numeric === "snorm" || numeric === "sfloat";
  const decoders: Record<BlockScheme, BlockDecoder> = {
    bc1_rgb: bc1(false),
    bc1_rgba: bc1(true),
    bc2,
    bc3,
    bc4: rgtc(1, isSigned),
    bc5: rgtc(2, isSigned),
    bc6h: bc6h(isSigned),
    bc7,
    etc2_r8g8b8: etc2(false),
    etc2_r8g8b8a1: etc2(true),
    etc2_r8g8b8a8: etc2WithAlpha,
    eac_r11: eac(1, isSigned),
    eac_r11g11: eac(2, isSigned),
    astc: astc(block, numeric === "srgb", reserve),
  };
  return decoders[block.scheme];
}

function pack(format: Format, channels: readonly Int[]): Int[] {
  const words = Array.from({ length: wordCount(format) }, () => int(0));
  for (const [i, { offset, bits }] of format.channels.entries()) {
    words[offset >> 5] = words[offset >> 5].or(lowBits(channels[i], bits).shl(offset & 31));
  }
  return words;
}

/** Decodes the blocks of a `DecodeJob` into the format's plain one. */
export function decodeBlocksKernel({ format }: { format: CompressedFormat }, layout: ScratchLayout): Kernel {
  const { width, height, decoded } = format.block;
  return defineKernel(QUAD, (scratch, argument, task) => {
    const job = DecodeJob.constantAt(argument);
    const decode = decoderOf(format, (bytes) => scratch.add(layout.reserve(bytes)));
    const [row, plane] = [task.remUnsigned(job.rowsInPlane.get()), task.divUnsigned(job.rowsInPlane.get())];
    const top = row.mul(height);
    const blocks = job.source
      .get()
      .add(row.mul(job.sourcePitch.get(0)))
      .add(plane.mul(job.sourcePitch.get(1)));
    const texels = job.target
      .get()
      .add(top.mul(job.targetPitch.get(0)))
      .add(plane.mul(job.targetPitch.get(1)));
    const rows = job.extent.get(1).sub(top).min(height);

    forRange(
      0,
      job.extent
        .get(0)
        .add(width - 1)
        .divUnsigned(width),
      1,
      (column) => {
        const left = column.mul(width);
        const columns = job.extent.get(0).sub(left).min(width);
        decode(blocks.add(column.mul(format.bytes)), (texelAt) =>
          forRange(0, rows, 1, (y) => {
            const start = texels.add(y.mul(job.targetPitch.get(0))).add(left.mul(decoded.bytes));
            const paintQuad = (first: Int) => {
              const x = first.add(laneIndex());
              const words = pack(decoded, texelAt(x, y));
              when(
                first
                  .add(QUAD)
                  .le(columns)
                  .and(decoded.bytes === 4),
                () => store.quad(start.add(first.mul(decoded.bytes)), words[0]),
                () => when(x.lt(columns), () => storeTexel(decoded, start.add(x.mul(decoded.bytes)), words)),
              );
            };
            if (width === QUAD) paintQuad(int(0));
            else forRange(0, columns, QUAD, paintQuad);
          }),
        );
      },
    );
  });
}
