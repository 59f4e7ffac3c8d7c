import {
  atomic,
  type Bool,
  bool,
  defineKernel,
  type Float,
  float,
  forRange,
  type Int,
  int,
  type Kernel,
  laneInQuad,
  loadConstant,
  QUAD,
  store,
  when,
} from "../../../jit/build/mod.ts";
import { unpackHalf } from "../../../shader/math/mod.ts";
import { Double, double } from "../../../shader/translate/values/double.ts";
import type { Format } from "../../../vulkan/formats.ts";
import { unitOf } from "../../../vulkan/texel.ts";
import { LEAF_ROWS } from "../kernels/tree.ts";
import { BuildRecord, ExtentRecord, PRIMITIVES_PER_JOB, SourceRecord, type SourceView } from "./records.ts";

export const AXES = [0, 1, 2];

/** What is read of each lane's primitive. */
export interface Primitive {
  readonly lower: readonly Float[];
  readonly upper: readonly Float[];
  /** One that is not has an empty box. */
  readonly isActive: Bool;
  /** What its leaf holds. */
  readonly words: readonly Int[];
}

export const areFinite = (numbers: readonly Float[]): Bool =>
  numbers.reduce((all, each) => all.and(each.abs().lt(Number.POSITIVE_INFINITY)), bool(true));

/** Neither inside out nor infinite. */
export const isProper = (lower: readonly Float[], upper: readonly Float[]): Bool =>
  AXES.reduce((all, axis) => all.and(lower[axis].le(upper[axis])), areFinite([...lower, ...upper]));

export const floatsAt = (address: Int, count: number): Float[] =>
  Array.from({ length: count }, (_, i) => loadConstant.word(address, 4 * i).asFloat);

/**
 * `(scratch, source, job)`: reads a job's share of a source, a primitive in each lane. Lanes past the end repeat the
 * last, and `read` is told which are real.
 */
export function readingKernel(read: (source: SourceView, index: Int, isReal: Bool) => Primitive): Kernel {
  return defineKernel(QUAD, (_, sourceAddress, job) => {
    const source = SourceRecord.constantAt(sourceAddress);
    const build = BuildRecord.constantAt(source.build.get());
    const start = job.mul(PRIMITIVES_PER_JOB);
    const end = start.add(PRIMITIVES_PER_JOB).min(source.count.get());
    forRange(start, end, QUAD, (first) => {
      const wanted = first.add(laneInQuad());
      const index = wanted.min(end.sub(1));
      const { lower, upper, isActive, words } = read(source, index, wanted.lt(end));
      const number = index.add(source.first.get());
      const extent = ExtentRecord.at(build.extents.get().add(number.mul(ExtentRecord.bytes)));
      for (const [i, axis] of [...AXES, 2].entries()) {
        const centre = Double.fromFloat(lower[axis]).add(Double.fromFloat(upper[axis])).mul(0.5).toFloat();
        extent.lower.set(isActive.select(lower[axis], float(Number.POSITIVE_INFINITY)), i);
        extent.upper.set(isActive.select(upper[axis], float(Number.NEGATIVE_INFINITY)), i);
        extent.centre.set(isActive.select(centre, float(0)), i);
      }
      const contents = build.contents.get().add(number.mul(build.leafBytes.get()));
      for (const [i, word] of words.entries()) store.word(contents, word, 4 * i);
    });
  });
}

/** The rows that tell the primitives of a bottom-level structure apart. */
function identity(source: SourceView, index: Int): Int[] {
  const words: Int[] = [];
  words[LEAF_ROWS.primitive] = index;
  words[LEAF_ROWS.geometry] = source.geometry.get();
  return words;
}

/** A box is inactive if it is inside out or not finite. */
export function readBoxesKernel(): Kernel {
  return readingKernel((source, index) => {
    const numbers = floatsAt(source.data.get().add(index.mul(source.stride.get())), 6);
    const [lower, upper] = [numbers.slice(0, 3), numbers.slice(3)];
    return { lower, upper, isActive: isProper(lower, upper), words: identity(source, index) };
  });
}

export interface TriangleForm {
  readonly format: Format;
  /** 0 without indices. */
  readonly indexBytes: number;
  readonly isTransformed: boolean;
}

function component({ channels, numeric }: Format, address: Int, axis: number): Double {
  if (axis >= channels.length) return double(0);
  if (channels[axis].bits === 32) return Double.fromFloat(loadConstant.word(address, 4 * axis).asFloat);
  const bits = loadConstant.half(address, 2 * axis);
  if (numeric === "sfloat") return Double.fromFloat(unpackHalf(bits));
  return Double.fromFloat(bits.shl(16).sar(16).toFloat()).div(unitOf(numeric, 16)).max(-1);
}

/** It is rounded once, after the transform. */
function position({ format, isTransformed }: TriangleForm, source: SourceView, vertex: Int): Float[] {
  const address = source.data.get().add(vertex.mul(source.stride.get()));
  if (!isTransformed && format.name.startsWith("r32g32b32")) return floatsAt(address, 3);
  const [x, y, z] = AXES.map((axis) => component(format, address, axis));
  if (!isTransformed) return [x, y, z].map((each) => each.toFloat());
  return AXES.map((axis) => {
    const row = floatsAt(source.transform.get().add(16 * axis), 4).map(Double.fromFloat);
    return row[0].mul(x).add(row[1].mul(y)).add(row[2].mul(z)).add(row[3]).toFloat();
  });
}

/** A triangle is inactive if a coordinate is not finite, or if an index is past the vertices. */
export function readTrianglesKernel(form: TriangleForm): Kernel {
  return readingKernel((source, index, isReal) => {
    const { indexBytes } = form;
    const readIndex = indexBytes === 2 ? loadConstant.half : loadConstant.word;
    const vertices = AXES.map((corner) => {
      const place = index.mul(3).add(corner);
      return indexBytes === 0 ? place : readIndex(source.indices.get().add(place.mul(indexBytes)));
    });
    const exist = vertices.map((vertex) => vertex.ltUnsigned(source.vertexCount.get()));
    const strays = exist.reduce((count, exists) => count.add(exists.mask), int(3));
    when(isReal.and(strays.ne(0)), () => atomic("add", source.fault.address(), strays));

    const corners = vertices.map((vertex, i) => position(form, source, exist[i].select(vertex, int(0))));
    const rows = AXES.map((axis) => corners.map((corner) => corner[axis]));
    const isActive = strays.eq(0).and(areFinite(rows.flat()));
    return {
      lower: rows.map(([a, b, c]) => a.min(b).min(c)),
      upper: rows.map(([a, b, c]) => a.max(b).max(c)),
      isActive,
      words: [...identity(source, index), ...rows.flat().map((each) => isActive.select(each, float(Number.NaN)).bits)],
    };
  });
}
