import { type Member, numeric, type Packing, partCount, type Struct, type Type } from "./types.ts";

/** How values lie in a block's memory. */
export interface Arrangement {
  readonly packing: Packing;
  readonly rowMajor: boolean;
}

/** In bytes. */
export interface Extent {
  readonly size: number;
  readonly alignment: number;
  /** Between the elements of an array, or the vectors of a matrix. */
  readonly stride: number;
}

interface StructExtent extends Extent {
  readonly offsets: readonly number[];
}

const VEC4_BYTES = 16;

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** The arrangement of one member of a struct. */
export function arrangementOf({ qualifiers }: Member, outer: Arrangement): Arrangement {
  const rowMajor = qualifiers.has("row_major") || (outer.rowMajor && !qualifiers.has("column_major"));
  return rowMajor === outer.rowMajor ? outer : { packing: outer.packing, rowMajor };
}

export function extentOf(type: Type, arrangement: Arrangement): Extent {
  if (type.kind === "struct") return layOut(type, arrangement);
  if (type.kind === "array") return repeated(extentOf(type.element, arrangement), type.length, arrangement);
  if (type.kind !== "numeric") return { size: 8, alignment: 8, stride: 0 };
  const { scalar, rows, columns } = type;
  if (columns > 1) {
    const [count, length] = arrangement.rowMajor ? [rows, columns] : [columns, rows];
    return repeated(extentOf(numeric(scalar, length), arrangement), count, arrangement);
  }
  const bytes = scalar.bits / 8;
  const alignment = arrangement.packing === "scalar" ? bytes : bytes * (rows === 3 ? 4 : rows);
  return { size: bytes * rows, alignment, stride: bytes };
}

function repeated(element: Extent, count: number, { packing }: Arrangement): Extent {
  const alignment = packing === "std140" ? Math.max(element.alignment, VEC4_BYTES) : element.alignment;
  const stride = roundUp(element.size, alignment);
  const size = packing === "scalar" && count > 0 ? stride * (count - 1) + element.size : stride * count;
  return { size, alignment, stride };
}

const laidOut = new WeakMap<Struct, Map<string, StructExtent>>();

/** Places the members of a struct or a block, minding their `offset` and `align`. */
export function layOut(struct: Struct, arrangement: Arrangement): StructExtent {
  const { packing, rowMajor } = arrangement;
  const known = laidOut.get(struct) ?? new Map<string, StructExtent>();
  laidOut.set(struct, known);
  const found = known.get(packing + rowMajor);
  if (found) return found;

  let alignment = packing === "std140" ? VEC4_BYTES : 1;
  let end = 0;
  let size = 0;
  const offsets = struct.members.map((member) => {
    const extent = extentOf(member.type, arrangementOf(member, arrangement));
    const given = member.qualifiers.get("offset")?.value;
    const offset = roundUp(given ?? roundUp(end, extent.alignment), member.qualifiers.get("align")?.value ?? 1);
    alignment = Math.max(alignment, extent.alignment);
    end = offset + extent.size;
    size = Math.max(size, end);
    return offset;
  });
  const extent = { offsets, size: packing === "scalar" ? size : roundUp(size, alignment), alignment, stride: 0 };
  known.set(packing + rowMajor, extent);
  return extent;
}

/** How many locations an input or an output takes. */
export function locationCount(type: Type): number {
  if (type.kind === "array") return Math.max(type.length, 1) * locationCount(type.element);
  if (type.kind === "struct") return measured(locationCounts, type, () => sum(type, locationCount));
  if (type.kind !== "numeric") return 1;
  return type.columns * (type.scalar.bits === 64 && type.rows > 2 ? 2 : 1);
}

/** The room that an output takes in a transform feedback buffer, where only scalars are aligned. */
export function feedbackExtent(type: Type): Extent {
  const { size, alignment } = extentOf(type, { packing: "scalar", rowMajor: false });
  return { size: partCount(type) > 1 ? roundUp(size, alignment) : size, alignment, stride: 0 };
}

const locationCounts = new WeakMap<Struct, number>();
const sum = ({ members }: Struct, of: (type: Type) => number) => members.reduce((all, { type }) => all + of(type), 0);

/** Structs that each hold two of the last would take exponential time without this. */
function measured(known: WeakMap<Struct, number>, struct: Struct, measure: () => number): number {
  const value = known.get(struct) ?? measure();
  known.set(struct, value);
  return value;
}
