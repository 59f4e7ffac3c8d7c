import { invertRows } from "../../../base/matrix.ts";
import type { Heap } from "../../../runtime/heap.ts";
import { INSTANCE_LAYOUT } from "../constants.ts";
import { InstanceRecord } from "../kernels/tree.ts";
import { BOX_WORDS, clearBox, keepIfProper } from "./box.ts";
import { readFloats } from "./read-geometries.ts";
import type { Primitives, TreeMemory } from "./tree-memory.ts";

const AXES = [0, 1, 2];
const LOW_24_BITS = 0xffffff;

function transformBox(rows: readonly number[], box: Float32Array): number[] {
  const corner = (pick: (a: number, b: number) => number) =>
    AXES.map((row) =>
      AXES.reduce(
        (sum, column) => {
          const factor = rows[4 * row + column];
          return sum + pick(factor * box[column], factor * box[column + 3]);
        },
        rows[4 * row + 3],
      ),
    );
  return [...corner(Math.min), ...corner(Math.max)];
}

/**
 * An instance is inactive if its reference is 0, or if its transform has no inverse. `resolve` finds what any other
 * reference names.
 */
export function readInstances(
  heap: Heap,
  view: DataView,
  count: number,
  resolve: (reference: number, instance: number) => TreeMemory,
): Primitives {
  const boxes = new Float32Array(BOX_WORDS * count);
  const records = new Int32Array((InstanceRecord.bytes / 4) * count);
  const words = { ints: records, floats: new Float32Array(records.buffer) };
  for (let index = 0; index < count; index++) {
    const at = (field: keyof typeof INSTANCE_LAYOUT) => index * INSTANCE_LAYOUT.bytes + INSTANCE_LAYOUT[field];
    const reference = Number(view.getBigUint64(at("reference"), true));
    const part = reference === 0 ? undefined : resolve(reference, index);
    const objectToWorld = readFloats(view, at("transform"), 12);
    const worldToObject = invertRows(objectToWorld).map(Math.fround);
    clearBox(boxes, BOX_WORDS * index);
    if (!part || !worldToObject.every(Number.isFinite)) continue;
    boxes.set(transformBox(objectToWorld, part.bounds), BOX_WORDS * index);
    if (!keepIfProper(boxes, BOX_WORDS * index)) continue;
    const [indexAndMask, offsetAndFlags] = [at("indexAndMask"), at("offsetAndFlags")].map((each) =>
      view.getUint32(each, true),
    );
    InstanceRecord.write(words, index * InstanceRecord.bytes, {
      objectToWorld,
      worldToObject,
      structure: part.address,
      index,
      customIndex: indexAndMask & LOW_24_BITS,
      mask: indexAndMask >>> 24,
      recordOffset: offsetAndFlags & LOW_24_BITS,
      flags: offsetAndFlags >>> 24,
    });
  }
  const length = InstanceRecord.bytes / 4;
  return { boxes, write: (index, leaf) => heap.ints.set(records.subarray(index * length, (index + 1) * length), leaf) };
}
