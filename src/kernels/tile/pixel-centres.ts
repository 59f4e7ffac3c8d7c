import { type Float, type Int, loadConstant } from "../../jit/build/mod.ts";
import { QUADS_PER_ROW, VECTOR_BYTES } from "../abi/screen.ts";
import { ROW_BYTES, TileScratch } from "../abi/tile-scratch.ts";

/** The centres of a quad's pixels, from its offset in a plane; or from its row's offset and its own in the row. */
export function pixelCentres(scratch: Int, quad: Int, column = quad.and(ROW_BYTES - 1)): readonly [Float, Float] {
  const { columns, rows } = TileScratch.offsets;
  const row = quad.divUnsigned(QUADS_PER_ROW).and(ROW_BYTES - VECTOR_BYTES);
  return [loadConstant.quad(scratch.add(column), columns).asFloat, loadConstant.quad(scratch.add(row), rows).asFloat];
}
