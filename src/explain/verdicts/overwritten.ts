// Verdicts on pictures that were drawn, and then covered.

import type { Span } from "../../base/diagnostic.ts";
import type { Finding } from "../finding.ts";
import { type Frame, writes } from "../frame.ts";
import type { Subject } from "../symptoms.ts";
import type { CountedDraw } from "./counted-draw.ts";
import { misplaced } from "./misplaced.ts";
import { ofDraw } from "./verdict.ts";

/** A triangle that is made to fill the view reaches 3 or 4. */
const FAR_PAST_THE_VIEW = 8;

/** For a clear, at an index, after which nothing is drawn. */
export function wipedOut(
  { outline, funnelsOf }: Frame,
  subject: Subject,
  index: number,
  at?: Span,
): Finding | undefined {
  const clear = outline[index];
  const pass = outline.slice(0, index).findLast((each) => each.kind === "beginPass" && writes(each, subject));
  if (pass?.kind !== "beginPass" || !("image" in subject)) return undefined;
  if (!outline.slice(outline.indexOf(pass), index).some(({ kind }) => kind === "draw")) return undefined;
  const drawn = funnelsOf(pass).find(({ funnel }) => funnel.colors.some(({ changed }) => changed > 0))?.draw;
  return (
    drawn && {
      message: `${clear.command} clears "${subject.image.name}" after it was drawn on, and nothing is drawn afterwards`,
      at: at ?? clear.at,
      notes: [{ message: `this ${drawn.command} is lost`, at: drawn.at }],
      help:
        clear.kind === "beginPass"
          ? "leave the clearValue out, so that the pass loads the image"
          : "clear before drawing",
      isWeak: true,
    }
  );
}

const isWhole = ({ funnel, pass }: CountedDraw) => funnel.samplesPassed >= pass.area[2] * pass.area[3] * pass.samples;

/** For the draws that have changed an attachment which has ended up in one colour. */
export function coveredUp(shown: readonly CountedDraw[], location: number): Finding | undefined {
  const last = shown.at(-1);
  if (!last || !isWhole(last) || last.draw.state.blend[location].blendEnable) return undefined;
  const message = `${last.draw.command} fills the whole picture with one colour`;
  const hidden = shown.find((each) => !isWhole(each))?.draw;
  if (hidden) {
    return {
      message: `${message}, over what was drawn before`,
      at: last.draw.at,
      notes: [{ message: `this ${hidden.command} is hidden`, at: hidden.at }],
      help: "draw a background first, or give it a depth test",
      isWeak: true,
    };
  }
  const reach = Math.max(...(last.funnel.normalizedRanges ?? []).slice(0, 2).flat().map(Math.abs));
  if (reach <= FAR_PAST_THE_VIEW) return undefined;
  return { ...ofDraw(last, misplaced("fills_view", `${message}, and reaches far past it`, last)), isWeak: true };
}
