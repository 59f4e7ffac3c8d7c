import type { Draw, Origin } from "../../commands/command-buffer.ts";
import { describeIteration } from "../../scene/staged.ts";
import type { LinkContext } from "../link-context.ts";
import { elementsInRange } from "./draw-records.ts";

/** Tells of reads out of bounds. They are defined, and nearly always a mistake. */
export class DrawWarnings {
  readonly #context: LinkContext;
  /** By place in the source, so that a draw in a `repeat` or in many frames is reported once. */
  readonly #reported = new Set<unknown>();

  constructor(context: LinkContext) {
    this.#context = context;
  }

  attributeOverrun(draw: Origin & Draw, attributeNumber: number, element: number): void {
    const attribute = draw.state.attributes[attributeNumber];
    const { binding, location, format, offset, inputRate } = attribute;
    const { range, stride = 0 } = draw.vertexBindings[binding] ?? {};
    const which = inputRate === "vertex" ? `vertex ${element | 0}` : `instance element ${element}`;
    const available = elementsInRange(attribute, range?.size ?? 0, stride);
    this.#warn(draw, `reads past the end of binding ${binding}, first for ${which}, and gets zeros`, [
      `location ${location} (${format.name} at offset ${offset}, stride ${stride}) has ${available} ${available === 1 ? "element" : "elements"} in the ${range?.size} bytes bound of "${range?.buffer.name}"`,
    ]);
  }

  indicesOverrun(draw: Origin & Draw, firstMissing: number): void {
    const range = draw.indices?.range;
    this.#warn(draw, `reads past the end of the index buffer, first at index ${firstMissing}, and gets zeros`, [
      `${range?.size} bytes of "${range?.buffer.name}" are bound`,
    ]);
  }

  #warn(draw: Origin & Draw, problem: string, notes: readonly string[]): void {
    const place = draw.at?.offset ?? draw;
    if (this.#reported.has(place)) return;
    this.#reported.add(place);
    const inRepeat = draw.iteration ? [`in the iteration ${describeIteration(draw.iteration)}`] : [];
    this.#context.frame.warnings.push({
      severity: "warning",
      message: `${draw.command} ${problem}`,
      at: draw.at,
      notes: [...notes, ...inRepeat].map((message) => ({ message })),
      help: "check the draw's counts and offsets against the bound size and stride",
    });
  }
}
