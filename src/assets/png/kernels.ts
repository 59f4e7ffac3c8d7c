import type { I32, V128 } from "../../jit/targets/wasm/binary/code.ts";
import { encodeModule } from "../../jit/targets/wasm/binary/encode-module.ts";
import { FunctionBuilder } from "../../jit/targets/wasm/binary/function-builder.ts";
import { i8x16, i16x8, i32, i32x4, returnValue, v128 } from "../../jit/targets/wasm/binary/instructions.ts";

/** The size of a `v128`. */
export const VECTOR_BYTES = 16;

const SWAP_PAIRS = Array.from({ length: VECTOR_BYTES }, (_, i) => i ^ 1);

/**
 * `run(row, above, to, length)` applies the Paeth filter, and makes 16-bit samples big-endian. It expects zeros before
 * both rows, and reads and writes up to 15 bytes past `length`.
 */
export function filterKernel(pixelBytes: number, sampleBytes: number): WebAssembly.Module {
  const code = new FunctionBuilder();
  const [row, above, to, length] = code.parameters.map(({ value }) => value);
  const keep = (value: V128) => code.variable("v128", value).value;
  const distance = (x: V128, y: V128) => keep(v128.or(i8x16.subSatU(x, y), i8x16.subSatU(y, x)));
  const atMost = (x: V128, y: V128) => i8x16.eq(i8x16.minU(x, y), x);

  forEachVector(code, length, (offset) => {
    const load = (start: I32, back: number) => keep(v128.load(i32.sub(i32.add(start, offset), i32.const(back))));
    const [left, up, corner] = [load(row, pixelBytes), load(above, 0), load(above, pixelBytes)];
    // The predictor is the neighbour nearest to left + up − corner. The corner's distance is
    // |(up − corner) + (left − corner)|, which may saturate without changing the choice.
    const [toLeft, toUp] = [distance(up, corner), distance(left, corner)];
    const signsDiffer = v128.xor(atMost(corner, up), atMost(corner, left));
    const toCorner = keep(v128.bitselect(signsDiffer, distance(toLeft, toUp), i8x16.addSatU(toLeft, toUp)));
    const upOrCorner = v128.bitselect(atMost(toUp, toCorner), up, corner);
    const predictor = v128.bitselect(atMost(toLeft, i8x16.minU(toUp, toCorner)), left, upOrCorner);
    const residue = keep(i8x16.sub(load(row, 0), predictor));
    code.emit(
      v128.store(i32.add(to, offset), sampleBytes === 2 ? i8x16.shuffle(residue, residue, SWAP_PAIRS) : residue),
    );
  });
  return compile(code);
}

/** The most that the checksum kernel takes at once. Its lanes then stay below 2³²: 1020 × 2048² / 2. */
export const CHECKSUM_RUN_BYTES = 2048 * VECTOR_BYTES;

/**
 * `run(from, length, to)` stores three vectors whose lanes add up to: the sum of the bytes; the sum, over the vectors,
 * of all bytes before each; and the sum of each byte times its distance from its vector's end. Adler-32 follows.
 */
export function checksumKernel(): WebAssembly.Module {
  const code = new FunctionBuilder();
  const [from, length, to] = code.parameters.map(({ value }) => value);
  const totals = [0, 1, 2].map(() => code.variable("v128", v128.const([0, 0, 0, 0])));
  const [sum, earlier, weighted] = totals;
  const [evenWeights, oddWeights] = [16, 15].map((first) => {
    const pairs = [0, 4, 8, 12].map((i) => (first - i) | ((first - i - 2) << 16));
    return code.variable("v128", v128.const(pairs)).value;
  });

  forEachVector(code, length, (offset) => {
    const bytes = code.variable("v128", v128.load(i32.add(from, offset))).value;
    const [even, odd] = [i16x8.shl(bytes, i32.const(8)), bytes].map((high) => i16x8.shrU(high, i32.const(8)));
    code.set(earlier, i32x4.add(earlier.value, sum.value));
    code.set(sum, i32x4.add(sum.value, i32x4.extaddPairwiseU(i16x8.extaddPairwiseU(bytes))));
    code.set(weighted, i32x4.add(weighted.value, i32x4.add(i32x4.dot(even, evenWeights), i32x4.dot(odd, oddWeights))));
  });
  for (const [i, total] of totals.entries()) code.emit(v128.store(to, total.value, i * VECTOR_BYTES));
  return compile(code);
}

/** Runs at least once. */
function forEachVector(code: FunctionBuilder, length: I32, body: (offset: I32) => void): void {
  const offset = code.variable("i32", i32.const(0));
  code.loop((start) => {
    body(offset.value);
    code.set(offset, i32.add(offset.value, i32.const(VECTOR_BYTES)));
    code.branchIf(i32.ltU(offset.value, length), start);
  });
}

function compile(code: FunctionBuilder): WebAssembly.Module {
  code.emit(returnValue(i32.const(0)));
  return new WebAssembly.Module(encodeModule({ functions: [code.finish()], memory: "private" }));
}
