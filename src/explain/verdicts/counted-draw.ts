import type { BeginPass, Origin } from "../../commands/command-buffer.ts";
import type { DrawFunnel } from "../census.ts";
import type { Places } from "../places.ts";

/** All that a verdict on a draw is made from. */
export interface CountedDraw extends DrawFunnel {
  readonly pass: Origin & BeginPass;
  readonly places: Places;
}

/** Such as `triangle`. */
export const primitiveNoun = ({ draw }: DrawFunnel): string => ["point", "line", "triangle"][draw.state.corners - 1];

/** That of a fragment's smallest part. */
export const sampleNoun = ({ pass }: DrawFunnel): string => (pass.samples > 1 ? "sample" : "fragment");
