// Kernels of the form `(scratch, transfer)`, which a tile runs before and after its triangles.

import {
  all,
  type Bool,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  load,
  perLane,
  QUAD,
  quadIndex,
  shuffle,
  store,
  type Traits,
  when,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import { type Format, shaderType, wordCount } from "../../vulkan/formats.ts";
import { TileTransferRecord } from "../abi/graphics.ts";
import { QUADS_PER_TILE, VECTOR_BYTES } from "../abi/screen.ts";
import { PLANE_BYTES, ROW_BYTES, TileScratch } from "../abi/tile-scratch.ts";
import { loadTexel, storeTexel } from "../texel/access.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { texelsAt } from "./texels-at.ts";

export type ResolveMode = "average" | "min" | "max";

interface MoveState {
  readonly format: Format;
  readonly direction: "load" | "store";
}

interface ResolveState {
  readonly format: Format;
  readonly samples: number;
  readonly mode: ResolveMode;
}

const planesAt = (format: Format, quad: Int, sample = 0) =>
  texelsAt({ format, offset: 0, sampleBytes: wordCount(format) * PLANE_BYTES }, quad, sample);

/** Fills one plane. */
export function clearKernel(_state: undefined, _: ScratchLayout, { registerLanes }: Traits): Kernel {
  const [unrolled, stride] = [8, (registerLanes / QUAD) * VECTOR_BYTES];
  return defineKernel(registerLanes, (scratch, transferAddress) => {
    const { plane, clearWord } = TileTransferRecord.constantAt(transferAddress);
    forRange(0, QUADS_PER_TILE * VECTOR_BYTES, unrolled * stride, (offset) => {
      const address = scratch.add(plane.get()).add(offset).add(quadIndex().mul(VECTOR_BYTES));
      for (let i = 0; i < unrolled; i++) store.quad(address, clearWord.get(), i * stride);
    });
  });
}

/** Moves one sample between an image's rows and a tile's quads. Only the format's size matters. */
export function moveKernel({ format, direction }: MoveState, _: ScratchLayout, { registerLanes }: Traits): Kernel {
  const quads = registerLanes / QUAD;
  return defineKernel(registerLanes, (scratch, transferAddress) => {
    const transfer = TileTransferRecord.constantAt(transferAddress);
    const { layer, origin, areaMin, areaEnd } = TileScratch.constantAt(scratch);
    const pitch = transfer.rowPitch.get();
    const image = transfer.address.get().add(layer.get().mul(transfer.layerPitch.get()));
    const corner = image.add(origin.get(0).mul(format.bytes)).add(origin.get(1).mul(pitch));
    /** Each of `side` quads of the kernel takes `width` pixels of two rows. */
    const walk = (width: number, side: number, visit: (x: Int, y: Int, quad: Int, pixel: Int) => void) =>
      forRange(areaMin.get(1).and(~1), areaEnd.get(1), 2, (y) => {
        const [plane, row] = [scratch.add(transfer.plane.get()).add(y.mul(ROW_BYTES / 2)), corner.add(y.mul(pitch))];
        forRange(areaMin.get(0).and(~1), areaEnd.get(0), width * side, (first) => {
          const x = first.add(side > 1 ? quadIndex().mul(width) : 0);
          visit(x, y, plane.add(x.mul(VECTOR_BYTES / 2)), row.add(x.mul(format.bytes)));
        });
      });

    const texelByTexel = () =>
      walk(2, 1, (left, top, quad, pixel) => {
        const [dx, dy] = [perLane([0, 1, 0, 1]), perLane([0, 0, 1, 1])];
        const within = (at: Int, axis: number): Bool => at.ge(areaMin.get(axis)).and(at.lt(areaEnd.get(axis)));
        const inside = within(left.add(dx), 0).and(within(top.add(dy), 1));
        const address = pixel.add(dx.mul(format.bytes).add(dy.mul(pitch)));
        const planes = planesAt(format, quad);
        if (direction === "load")
          planes.write(withoutNeighbours(format, loadTexel(format, address.and(inside.mask), load)));
        else {
          const words = planes.read();
          when(inside, () => storeTexel(format, address, words));
        }
      });
    if (format.bytes !== 4 && format.bytes !== 8) return texelByTexel();

    // A vector from each of two rows holds two quads of 4-byte texels, or both planes of one quad of 8-byte ones.
    const second = format.bytes === 4 ? VECTOR_BYTES : PLANE_BYTES;
    const width = VECTOR_BYTES / format.bytes;
    const byVectors = (side: number) => () =>
      walk(width, side, (_x, _y, quad, pixel) => {
        const places = {
          image: [
            [pixel, 0],
            [pixel.add(pitch), 0],
          ],
          tile: [
            [quad, 0],
            [quad, second],
          ],
        } as const;
        const [from, to] = direction === "load" ? [places.image, places.tile] : [places.tile, places.image];
        const [a, b] = from.map(([address, offset]) => load.quad(address, offset));
        const lanes = format.bytes === 4 ? HALVES : direction === "load" ? UNZIP : ZIP;
        for (const [i, [address, offset]] of to.entries()) store.quad(address, shuffle(a, b, lanes[i]), offset);
      });
    const ragged = areaMin
      .get(0)
      .or(areaEnd.get(0))
      .and(3)
      .or(areaMin.get(1).or(areaEnd.get(1)).and(1));
    const fillsKernel = areaEnd
      .get(0)
      .sub(areaMin.get(0))
      .remUnsigned(width * quads)
      .eq(0);
    const aligned = quads > 1 ? () => when(fillsKernel, byVectors(quads), byVectors(1)) : byVectors(1);
    return when(ragged.eq(0), aligned, texelByTexel);
  });
}

const HALVES = [
  [0, 1, 4, 5],
  [2, 3, 6, 7],
] as const;
const UNZIP = [
  [0, 2, 4, 6],
  [1, 3, 5, 7],
] as const;
const ZIP = [
  [0, 4, 1, 5],
  [2, 6, 3, 7],
] as const;

function withoutNeighbours({ bytes }: Format, words: readonly Int[]): Int[] {
  return words.map((word, i) => (bytes - 4 * i < 4 ? word.and(2 ** (8 * (bytes - 4 * i)) - 1) : word));
}

/** Combines an attachment's samples, and leaves the result in the first. */
export function resolveKernel({ format, samples, mode }: ResolveState, _: ScratchLayout, traits: Traits): Kernel {
  const lanes = traits.registerLanes;
  return defineKernel(lanes, (scratch, transferAddress) => {
    const start = scratch.add(TileTransferRecord.constantAt(transferAddress).plane.get());
    forRange(0, QUADS_PER_TILE * VECTOR_BYTES, (lanes / QUAD) * VECTOR_BYTES, (offset) => {
      const quad = start.add(offset).add(quadIndex().mul(VECTOR_BYTES));
      const texels = Array.from({ length: samples }, (_, sample) => planesAt(format, quad, sample).read());
      // Only pixels on an edge have samples that differ.
      const differences = texels.slice(1).flatMap((words) => words.map((word, i) => word.xor(texels[0][i])));
      const same = differences.reduce((a, b) => a.or(b), int(0)).eq(0);
      when(all(same).not(), () => {
        const colors = texels.map((words) => decodeTexel(format, words));
        const combined = encodeTexel(
          format,
          [0, 1, 2, 3].map((i) =>
            combine(
              format,
              mode,
              colors.map((color) => color[i]),
            ),
          ),
        );
        planesAt(format, quad).write(combined.map((word, i) => same.select(texels[0][i], word)));
      });
    });
  });
}

function combine(format: Format, mode: ResolveMode, values: readonly Int[]): Int {
  const floats = values.map(({ asFloat }) => asFloat);
  if (mode === "average") return floats.reduce((a, b) => a.add(b)).mul(1 / values.length).bits;
  return shaderType(format) === "float"
    ? floats.reduce((a, b) => a[mode](b)).bits
    : values.reduce((a, b) => a[mode](b));
}
