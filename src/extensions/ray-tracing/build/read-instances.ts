import { atomic, type Float, type Int, int, type Kernel, loadConstant, when } from "../../../jit/build/mod.ts";
import { Double, double } from "../../../shader/translate/values/double.ts";
import { INSTANCE_LAYOUT } from "../constants.ts";
import { InstanceRecord, StructureRecord } from "../kernels/tree.ts";
import { AXES, areFinite, floatsAt, isProper, readingKernel } from "./read-primitives.ts";

const LOW_24_BITS = 0xffffff;

/** An affine transform, as three rows of four. */
type Rows = readonly Double[];

/** It is not finite if there is none. */
function inverse(rows: Rows): Double[] {
  const cell = (row: number, column: number) => rows[4 * (row % 3) + (column % 3)];
  const cofactor = (row: number, column: number) =>
    cell(row + 1, column + 1)
      .mul(cell(row + 2, column + 2))
      .sub(cell(row + 1, column + 2).mul(cell(row + 2, column + 1)));
  const determinant = AXES.reduce((sum, column) => sum.add(rows[column].mul(cofactor(0, column))), double(0));
  return AXES.flatMap((row) => {
    const linear = AXES.map((column) => cofactor(column, row).div(determinant));
    return [...linear, linear.reduce((sum, each, column) => sum.sub(each.mul(rows[4 * column + 3])), double(0))];
  });
}

/** One corner of the box round a box that is transformed. */
function corner(rows: Rows, bounds: readonly Double[], extreme: "min" | "max"): Float[] {
  return AXES.map((row) =>
    AXES.reduce(
      (sum, column) => {
        const factor = rows[4 * row + column];
        return sum.add(factor.mul(bounds[column])[extreme](factor.mul(bounds[column + 3])));
      },
      rows[4 * row + 3],
    ).toFloat(),
  );
}

/** An instance is inactive if its reference is 0, if its structure is empty, or if its transform has no inverse. */
export function readInstancesKernel(): Kernel {
  return readingKernel((source, index) => {
    const address = source.data.get().add(index.mul(INSTANCE_LAYOUT.bytes));
    const [reference, high] = loadConstant.pair(address, INSTANCE_LAYOUT.reference);
    const isKnown = high.eq(0).and(reference.ltUnsigned(source.referenceCount.get()));
    const structure = loadConstant.word(source.references.get().add(isKnown.select(reference, int(0)).shl(2)));
    const part = StructureRecord.constantAt(structure);
    const isBuilt = part.root.get().ne(0);
    when(isBuilt.not().and(reference.or(high).ne(0)), () => atomic("minUnsigned", source.fault.address(), index));

    const objectToWorld = floatsAt(address.add(INSTANCE_LAYOUT.transform), 12);
    const rows = objectToWorld.map(Double.fromFloat);
    const worldToObject = inverse(rows).map((cell) => cell.toFloat());
    const bounds = floatsAt(part.bounds.address(), 6).map(Double.fromFloat);
    const [lower, upper] = [corner(rows, bounds, "min"), corner(rows, bounds, "max")];
    const isActive = isBuilt.and(areFinite(worldToObject)).and(isProper(lower, upper));

    const indexAndMask = loadConstant.word(address, INSTANCE_LAYOUT.indexAndMask);
    const offsetAndFlags = loadConstant.word(address, INSTANCE_LAYOUT.offsetAndFlags);
    const fields: Record<keyof typeof InstanceRecord.offsets, readonly Int[]> = {
      objectToWorld: objectToWorld.map(({ bits }) => bits),
      worldToObject: worldToObject.map(({ bits }) => bits),
      structure: [structure],
      index: [index],
      customIndex: [indexAndMask.and(LOW_24_BITS)],
      mask: [indexAndMask.shr(24)],
      recordOffset: [offsetAndFlags.and(LOW_24_BITS)],
      flags: [offsetAndFlags.shr(24)],
    };
    const words = Array.from({ length: InstanceRecord.bytes / 4 }, () => int(0));
    for (const [name, first] of Object.entries(InstanceRecord.wordOffsets)) {
      for (const [i, word] of fields[name as keyof typeof fields].entries()) words[first + i] = word.and(isActive.mask);
    }
    return { lower, upper, isActive, words };
  });
}
