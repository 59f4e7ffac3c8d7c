// What becomes of all samples. Only kernels made for a counting run contain this code.

import { type Bool, ballot, type Float, type Int, laneInQuad, when } from "../../jit/build/mod.ts";
import type { Field } from "../../jit/build/record.ts";
import { TAG } from "../abi/bins.ts";
import { CENSUS, ColorCensusRecord, SAMPLE_LOSSES, SampleCensusRecord } from "../abi/census.ts";
import { BatchRecord } from "../abi/graphics.ts";
import { TileScratch } from "../abi/tile-scratch.ts";
import { countLanes, orderKey, widenRange } from "../counter.ts";
import { type PixelLog, pixelLog } from "./pixel-log.ts";

/** The log for one sample of a triangle's quad, if the kernel is to have one. */
export function logOf(
  { watching, tallying }: Readonly<Record<"watching" | "tallying", boolean>>,
  ...[scratch, tag, ...place]: Parameters<typeof pixelLog>
): PixelLog | undefined {
  return tallying ? tallySamples(scratch, tag) : watching ? pixelLog(scratch, tag, ...place) : undefined;
}

/** One lane adds for its quad. */
function tally(counter: Field<Int>, happens: Bool, number = 0): void {
  const lanes = ballot(happens);
  when(lanes.ne(0).and(laneInQuad().eq(0)), () => countLanes(counter, lanes.countOnes(), number));
}

const bitsOf = (word: Int | Float): Int => ("bits" in word ? word.bits : word);

function tallySamples(scratch: Int, tag: Int): PixelLog {
  const table = BatchRecord.constantAt(TileScratch.constantAt(scratch).batch.get()).census.get();
  const entry = table.add(tag.shr(TAG.chunkShift).mul(CENSUS.bytes));
  const samples = SampleCensusRecord.at(entry, CENSUS.samples);
  const lose = (loss: (typeof SAMPLE_LOSSES)[number], happens: Bool) =>
    tally(samples.lost, happens, SAMPLE_LOSSES.indexOf(loss));
  return (kind, happens, given, replaced = []) => {
    const details = given.map(bitsOf);
    if (kind === "covered") tally(samples.covered, happens);
    else if (kind === "shaded") lose("fragment_shader", happens.and(details[0].eq(0)));
    else if (kind === "tested") {
      const [depth, bounds, stencil, depthTest, storedDepth, storedStencil] = details;
      const [inBounds, passesStencil, passesDepth] = [bounds, stencil, depthTest].map((mask) => mask.ne(0));
      lose("depth_bounds", happens.and(inBounds.not()));
      lose("stencil_test", happens.and(inBounds).and(passesStencil.not()));
      lose("depth_test", happens.and(inBounds).and(passesStencil).and(passesDepth.not()));
      const fails = happens.and(inBounds.and(passesStencil).and(passesDepth).not());
      widenRange(samples.depth.address(), orderKey(depth.asFloat.canonical()), fails);
      widenRange(samples.storedDepth.address(), storedDepth, fails);
      widenRange(samples.storedStencil.address(), storedStencil.and(0xff), fails);
    } else {
      const [location, ...words] = details;
      const color = ColorCensusRecord.at(entry.add(location.mul(ColorCensusRecord.bytes)), CENSUS.colors);
      const source = words.splice(0, 4).map(({ asFloat }) => asFloat);
      const inAny = (conditions: readonly Bool[]) => conditions.reduce((a, b) => a.or(b)).and(happens);
      tally(color.written, happens);
      tally(color.changed, inAny(words.map((word, i) => word.ne(replaced[i]))));
      tally(color.notANumber, inAny(source.map((value) => value.eq(value).not())));
      source.forEach((value, i) =>
        widenRange(color.source.address(2 * i), orderKey(value), happens.and(value.eq(value))),
      );
    }
  };
}
