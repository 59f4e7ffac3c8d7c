import type { PlaneLocation } from "../../device/session-memory.ts";
import type { Rect } from "../../vulkan/state.ts";

const BLOCK = 32;

/**
 * Finds where draws have covered pixels, so that only those parts of the attachments need comparing. Overdraw only grows
 * within a pass, so a block's sum changes exactly when it was drawn on.
 */
export class DrawnAreas {
  readonly #sums = new Map<number, Int32Array>();

  /** Since the last call for this layer, or the start of the pass: at most one rectangle for each band of rows. */
  take(memory: ArrayBuffer, plane: PlaneLocation, [x, y, areaWidth, areaHeight]: Rect): Rect[] {
    const [{ address, width: pitch }, width, height] = [plane, x + areaWidth, y + areaHeight];
    const counts = new Int32Array(memory, address, pitch * height);
    const columns = Math.ceil(areaWidth / BLOCK);
    const sums = this.#sums.get(address) ?? new Int32Array(columns * Math.ceil(areaHeight / BLOCK));
    this.#sums.set(address, sums);
    const areas: Rect[] = [];
    for (let top = y, block = 0; top < height; top += BLOCK) {
      const bottom = Math.min(top + BLOCK, height);
      let [first, end] = [width, 0];
      for (let left = x; left < width; left += BLOCK, block++) {
        const right = Math.min(left + BLOCK, width);
        const sum = sumOf(counts, top * pitch + left, right - left, bottom - top, pitch);
        if (sum !== sums[block]) [first, end] = [Math.min(first, left), right];
        sums[block] = sum;
      }
      if (end > 0) areas.push([first, top, end - first, bottom - top]);
    }
    return areas;
  }
}

function sumOf(counts: Int32Array, corner: number, columns: number, rows: number, pitch: number): number {
  let sum = 0;
  for (let start = corner; start < corner + rows * pitch; start += pitch)
    for (let at = start; at < start + columns; at++) sum = (sum + counts[at]) | 0;
  return sum;
}
