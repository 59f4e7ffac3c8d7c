import {
  ballot,
  call,
  defineKernel,
  float,
  forRange,
  type Kernel,
  load,
  QUAD,
  swizzle,
  when,
} from "../../jit/build/mod.ts";
import { EntryRecord } from "../abi/bins.ts";
import { GeometryScratch } from "../abi/geometry-scratch.ts";
import { BatchRecord, ValuesRecord } from "../abi/graphics.ts";
import { SUBPIXELS, TILE_SIZE } from "../abi/screen.ts";
import { BinWriter } from "../bin-lists.ts";
import { screenPoint } from "./chunk-context.ts";
import { classify, unpackTiles } from "./classify.ts";

const TILE_SPAN = TILE_SIZE * SUBPIXELS;

/** `(scratch, entry, tiles, firstTile)`: bins the entry at an address into each of its tiles that no edge rules out. */
export function binAcrossTilesKernel(): Kernel {
  return defineKernel(QUAD, (scratch, entryAddress, tiles, firstTile) => {
    const job = GeometryScratch.constantAt(scratch);
    const bins = new BinWriter(job.batch.get(), job.bins.get());
    const columns = BatchRecord.constantAt(job.batch.get()).tileColumns.get();
    const entry = load.quad(entryAddress);
    // A lane for each edge. Floats will do, with a pixel's margin round the tile.
    const [x, y] = load.pair(swizzle(entry, [0, 1, 2, 2])).map((subpixels) => subpixels.toFloat());
    const a = y.sub(swizzle(y, [1, 2, 0, 0]));
    const b = swizzle(x, [1, 2, 0, 0]).sub(x);
    const innermost = (slope: typeof a) => slope.gt(0).select(float(TILE_SPAN + SUBPIXELS), float(-SUBPIXELS));

    const { left, top, right, bottom } = unpackTiles(tiles);
    forRange(top, bottom.add(1), 1, (row) => {
      const rowPart = b.mul(row.mul(TILE_SPAN).toFloat().add(innermost(b).sub(y)));
      forRange(left, right.add(1), 1, (column) => {
        const edges = a.mul(column.mul(TILE_SPAN).toFloat().add(innermost(a).sub(x))).add(rowPart);
        when(ballot(edges.lt(0)).eq(0), () => bins.append(row.mul(columns).add(column).add(firstTile), entry));
      });
    });
  });
}

/** `(scratch, a, b, c)`: bins one piece of an expanded primitive, whichever way it winds. */
export function binPieceKernel(samples: number, binAcrossTiles: Kernel): Kernel {
  return defineKernel(QUAD, (scratch, a, b, c) => {
    const job = GeometryScratch.at(scratch);
    const corners = [a, b, c].map(screenPoint);
    const { clockwise, visible, tiles } = classify(corners, ValuesRecord.constantAt(job.pieceValues.get()), samples);
    when(visible, () => {
      const entry = EntryRecord.at(job.piece.address());
      [a, clockwise.select(b, c), clockwise.select(c, b)].forEach((vertex, i) => entry.vertices.set(vertex, i));
      call(binAcrossTiles, scratch, job.piece.address(), tiles, job.firstTile.get());
    });
  });
}
