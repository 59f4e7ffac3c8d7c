import { type Bool, bool, type Float, type Int, int } from "../../jit/build/mod.ts";
import type { CompareOp, StencilOp } from "../../vulkan/enums.ts";
import { type StencilOps, writesStencil } from "../../vulkan/state.ts";
import { TAG } from "../abi/bins.ts";
import type { TileAttachment } from "../abi/framebuffer.ts";
import type { Values } from "../abi/graphics.ts";
import { ValuesRecord } from "../abi/graphics.ts";
import { compare } from "../texel/compare.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { valuesAddress } from "../triangle.ts";
import type { PixelLog } from "./pixel-log.ts";
import type { Triangle } from "./pooled-triangle.ts";
import type { Sample } from "./samples.ts";
import { mergeBits, texelsAt } from "./texels-at.ts";

/** What a fragment's depth is clamped to: the viewport's range, 0 to 1, or nothing because clipping saw to it. */
export type DepthClamp = "viewport" | "unit" | "none";

/** The tests that are on and have an attachment. */
export interface DepthStencilTests {
  readonly clamp: DepthClamp;
  readonly bounds?: TileAttachment;
  readonly depth?: { readonly attachment: TileAttachment; readonly compareOp: CompareOp; readonly write: boolean };
  readonly stencil?: { readonly attachment: TileAttachment; readonly front: StencilOps; readonly back: StencilOps };
}

export interface SampleUnderTest {
  /** The scratch memory's address plus the quad's offset. */
  readonly quad: Int;
  readonly sample: Sample;
  readonly values: Values;
  readonly tag: Int;
  readonly covered: Bool;
  readonly depth: Float;
  readonly log?: PixelLog;
}

const STENCIL_OPS: Readonly<Record<StencilOp, (stored: Int, reference: Int) => Int>> = {
  keep: (stored) => stored,
  zero: () => int(0),
  replace: (_, reference) => reference,
  increment_and_clamp: (stored) => stored.add(1).min(0xff),
  decrement_and_clamp: (stored) => stored.sub(1).max(0),
  invert: (stored) => stored.not(),
  increment_and_wrap: (stored) => stored.add(1),
  decrement_and_wrap: (stored) => stored.sub(1),
};

function clampDepth(depth: Float, clamp: DepthClamp, { depthRange }: Values): Float {
  if (clamp === "none") return depth;
  return clamp === "unit" ? depth.clamp(0, 1) : depth.clamp(depthRange.get(0), depthRange.get(1));
}

/** Runs the depth bounds, stencil and depth tests on one sample of a quad, writes what they say, and gives who passed. */
export function testSample(tests: DepthStencilTests, subject: SampleUnderTest): Bool {
  const { quad, sample, values, covered, log } = subject;
  const stored = (attachment?: TileAttachment) =>
    attachment ? texelsAt(attachment, quad, sample.index).read()[0] : int(0);
  const before = log ? [stored(tests.depth?.attachment ?? tests.bounds), stored(tests.stencil?.attachment)] : [];
  const inBounds = testBounds(tests, subject);
  const depth = testDepth(tests, subject);
  const stencilPasses = testStencil(tests, subject, covered.and(inBounds), depth.passes);
  const passed = covered.and(inBounds).and(stencilPasses).and(depth.passes);
  depth.write(passed);
  log?.("tested", covered, [
    clampDepth(subject.depth, tests.clamp, values),
    inBounds.mask,
    stencilPasses.mask,
    depth.passes.mask,
    ...before,
  ]);
  return passed;
}

function testBounds({ bounds }: DepthStencilTests, { quad, sample, values }: SampleUnderTest): Bool {
  if (!bounds) return bool(true);
  const stored = decodeTexel(bounds.format, texelsAt(bounds, quad, sample.index).read())[0].asFloat;
  return stored.ge(values.depthBounds.get(0)).and(stored.le(values.depthBounds.get(1)));
}

function testDepth({ depth: test, clamp }: DepthStencilTests, { quad, sample, values, depth }: SampleUnderTest) {
  if (!test) return { passes: bool(true), write() {} };
  const { format } = test.attachment;
  const texels = texelsAt(test.attachment, quad, sample.index);
  const [stored] = texels.read();
  const clamped = clampDepth(depth, clamp, values);
  // A NaN passes only a test that does not look at it, so only there could its bits be stored.
  const storesNaN = test.compareOp === "always" || test.compareOp === "not_equal";
  const isFloat = format.numeric === "sfloat";
  const [incoming] = isFloat && !storesNaN ? [clamped.bits] : encodeTexel(format, [clamped.bits]);
  return {
    passes: isFloat
      ? compare(test.compareOp, clamped, stored.asFloat)
      : compare(test.compareOp, incoming, stored.and(2 ** format.channels[0].bits - 1)),
    write(passed: Bool) {
      if (test.write) texels.write([passed.select(incoming, stored)]);
    },
  };
}

function testStencil(
  { stencil: test }: DepthStencilTests,
  { quad, sample, values, tag }: SampleUnderTest,
  reached: Bool,
  depthPasses: Bool,
): Bool {
  if (!test) return bool(true);
  const isBack = tag.and(TAG.backFacing).ne(0);
  const [compareMask, writeMask, reference] = [values.compareMask, values.writeMask, values.reference].map((field) =>
    isBack.select(field.get(1), field.get(0)).and(0xff),
  );
  const texels = texelsAt(test.attachment, quad, sample.index);
  const [stored] = texels.read();
  const [front, back] = [test.front, test.back].map(({ compareOp, failOp, depthFailOp, passOp }) => {
    const passes = compare(compareOp, reference.and(compareMask), stored.and(compareMask));
    const after = (op: StencilOp) => STENCIL_OPS[op](stored, reference);
    return { passes, next: passes.select(depthPasses.select(after(passOp), after(depthFailOp)), after(failOp)) };
  });
  if (writesStencil(test))
    texels.write([mergeBits(reached.mask.and(writeMask), isBack.select(back.next, front.next), stored)]);
  return isBack.select(back.passes, front.passes);
}

/** The values that a triangle's samples are tested with. Only a depth clamp differs between viewports. */
export function valuesOf(
  triangle: Triangle,
  first: Int,
  tests: DepthStencilTests | undefined,
  viewportAt?: number,
): Values {
  return ValuesRecord.constantAt(
    valuesAddress(first, triangle.vertices.get(0), tests?.clamp === "viewport" ? viewportAt : undefined),
  );
}
