import { type Bool, bool, type Int } from "../../jit/build/mod.ts";
import type { CullMode, FrontFace, PolygonMode } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { Values } from "../abi/graphics.ts";
import { TILE_BITS } from "../abi/screen.ts";
import type { SinkInput } from "../abi/stage-input.ts";
import { doubleArea, type Point, pixelBounds } from "../triangle.ts";

export interface Culling {
  readonly cullMode: CullMode;
  readonly frontFace: FrontFace;
}

/** `clockwise` is as seen on the screen, where y points down. */
export function facing({ cullMode, frontFace }: Culling, clockwise: Bool): { backFacing: Bool; culled: Bool } {
  const backFacing = frontFace === "clockwise" ? clockwise.not() : clockwise;
  const culled = { none: bool(false), front: backFacing.not(), back: backFacing, front_and_back: bool(true) }[cullMode];
  return { backFacing, culled };
}

/** A triangle's winding, whether any sample can be inside it, and the tiles that it spans, a byte for each bound. */
export function classify(corners: readonly Point[], values: Values, samples: number) {
  const area = doubleArea(corners);
  const [x, y] = pixelBounds(corners, values, samples);
  const tiles = [x.min, y.min, x.max, y.max]
    .map((pixel, i) => pixel.shr(TILE_BITS).shl(8 * i))
    .reduce((a, b) => a.or(b));
  return { clockwise: area.gt(0), visible: area.ne(0).and(x.min.gt(x.max).or(y.min.gt(y.max)).not()), tiles };
}

export function unpackTiles(tiles: Int) {
  const [left, top, right, bottom] = [0, 8, 16, 24].map((shift) => tiles.shr(shift).and(0xff));
  return { left, top, right, bottom, isOne: tiles.shr(16).eq(tiles.and(0xffff)) };
}

/** What shapes the sink. */
export interface PrimitiveState extends Culling, Pick<SinkInput, "layout" | "depthClamp" | "corners" | "spare"> {
  readonly polygonMode: PolygonMode;
  /** As for tiles, but for a polygon that reaches them only as its edges or corners, and so without its slope. */
  readonly biasFormat?: Format;
  /** The vertex stream that is rasterized. */
  readonly stream: number;
  readonly discard: boolean;
  readonly samples: number;
}
