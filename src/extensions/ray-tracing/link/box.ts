/** A box is six numbers of an array: its lower corner, and then its upper. */
export const BOX_WORDS = 6;

/** Makes the box at an index empty, so that it adds nothing to another and no ray enters it. */
export function clearBox(boxes: Float32Array, at: number): void {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Number.POSITIVE_INFINITY;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = Number.NEGATIVE_INFINITY;
}

/** Makes the box at `at` hold the one at `from` too. */
export function growBox(boxes: Float32Array, at: number, others: Float32Array, from: number): void {
  if (others[from] < boxes[at]) boxes[at] = others[from];
  if (others[from + 1] < boxes[at + 1]) boxes[at + 1] = others[from + 1];
  if (others[from + 2] < boxes[at + 2]) boxes[at + 2] = others[from + 2];
  if (others[from + 3] > boxes[at + 3]) boxes[at + 3] = others[from + 3];
  if (others[from + 4] > boxes[at + 4]) boxes[at + 4] = others[from + 4];
  if (others[from + 5] > boxes[at + 5]) boxes[at + 5] = others[from + 5];
}

/** Half of a box's surface, which is in proportion to the chance that a ray enters it. 0 for an empty one. */
export function halfArea(boxes: Float32Array, at: number): number {
  const x = boxes[at + 3] - boxes[at];
  const y = boxes[at + 4] - boxes[at + 1];
  const z = boxes[at + 5] - boxes[at + 2];
  return x >= 0 ? x * y + y * z + z * x : 0;
}

/** Empties a box that is inside out or not finite, and tells whether it was left as it is. */
export function keepIfProper(boxes: Float32Array, at: number): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const length = boxes[at + axis + 3] - boxes[at + axis];
    if (length >= 0 && length < Number.POSITIVE_INFINITY) continue;
    clearBox(boxes, at);
    return false;
  }
  return true;
}
