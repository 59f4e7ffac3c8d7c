import { describeIteration } from "../../scene/staged.ts";
import type { Finding } from "../finding.ts";
import type { CountedDraw } from "./counted-draw.ts";
import { whyNoSamples } from "./lost-primitives.ts";
import { whyNonePassed } from "./lost-samples.ts";
import { whyNoColor } from "./unseen-color.ts";

/** Names the draw that a finding is about, unless it stands at that draw. */
export function ofDraw({ draw, pass }: CountedDraw, finding: Finding): Finding {
  const at = finding.at ?? draw.at;
  const turn = pass.iteration ? ` (${describeIteration(pass.iteration)})` : "";
  const notes = at === draw.at && !turn ? [] : [{ message: `in this ${draw.command}${turn}`, at: draw.at }];
  return { ...finding, at, notes: [...(finding.notes ?? []), ...notes], draw: draw.at };
}

/** Why a draw leaves no mark on the colour attachment at a location, or else on depth and stencil. Undefined if it does. */
export function verdictOn(counted: CountedDraw, location?: number): Finding | undefined {
  const { samples, samplesPassed, colors } = counted.funnel;
  const color = colors.find((each) => each.location === location);
  const found =
    samples === 0
      ? whyNoSamples(counted)
      : samplesPassed === 0
        ? whyNonePassed(counted)
        : color && whyNoColor(counted, color);
  return found && ofDraw(counted, found);
}
