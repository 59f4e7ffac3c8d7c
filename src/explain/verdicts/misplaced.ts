// Verdicts on draws whose positions are wrong.

import type { Note, Span } from "../../base/diagnostic.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import type { Range } from "../../report/funnel.ts";
import type { Finding } from "../finding.ts";
import { strideOf } from "../foresee/vertex-data.ts";
import { firstLine, multipliesBackwards, outputLine } from "../shader-code.ts";
import { spread, tuple } from "../wording.ts";
import type { CountedDraw } from "./counted-draw.ts";
import { type GivenMatrix, matricesOf, PROJECTION } from "./matrices.ts";

/** The reasons for which a primitive is lost that come from its positions alone. */
export type Misplacement =
  "not_finite" | "behind_eye" | "beside_view" | "too_near" | "too_far" | "no_area" | "too_small" | "fills_view";

const isPoint = ([least, greatest]: Range) => least === greatest;
const extentOf = (ranges: readonly Range[]) => Math.max(...ranges.flat().map(Math.abs));
const spreads = (names: readonly string[], ranges: readonly Range[]) =>
  ranges.map((range, i) => `${names[i]} is ${spread(range)}`).join(", ");

function numbers({ funnel: { clipRanges, normalizedRanges } }: CountedDraw): Note[] {
  if (!clipRanges) return [];
  if (clipRanges.every(isPoint))
    return [{ message: `every gl_Position is ${tuple(clipRanges.map(([value]) => value))}` }];
  if (!normalizedRanges)
    return [{ message: `of gl_Position, ${spreads([..."xyzw"], clipRanges)}; a vertex in view has a positive w` }];
  const view = "the view is -1 to 1 in x and y, and 0 to 1 in z";
  const where = clipRanges[3][0] > 0 ? "" : "in front of the eye, ";
  return [{ message: `${where}${spreads(["x/w", "y/w", "z/w"], normalizedRanges)}; ${view}` }];
}

function advice(loss: Misplacement, { funnel, pass }: CountedDraw, hasMatrix: boolean): string {
  const [x, y] = funnel.normalizedRanges ?? [];
  const isLarge = x && extentOf([x, y]) > 8;
  if (loss === "not_finite") return "look for a division by 0, or the normalize or the inverse of zeros";
  if (loss === "behind_eye")
    return "a camera looks down its negative z: check lookAt(eye, center, up), and that the product is projection * view * model * position";
  if (loss === "too_far") return hasMatrix ? "raise far, or bring them nearer" : "z must be at most w";
  if (loss === "too_near")
    return `${hasMatrix ? "lower near, or move the eye back; and mind that " : ""}z starts at 0, not at -1 as in OpenGL`;
  if (loss === "no_area")
    return "check for a scale of 0, a surface that is seen edge on, and the stride, the format and the indices of the positions";
  if (loss === "too_small")
    return `a pixel is ${spread([2 / pass.area[2], 2 / pass.area[2]])} wide in x/w: scale them up, or bring the camera nearer`;
  if (isLarge && !hasMatrix) return "positions are not pixels: divide them down to -1…1, or multiply them by ortho(…)";
  return loss === "fills_view"
    ? "scale it down, or move the camera back"
    : "aim the camera at them, or move them into the view";
}

/** Where the positions have one cause that the numbers give away. */
function evidentCause(
  counted: CountedDraw,
  matrices: readonly GivenMatrix[],
  line?: Span,
): Pick<Finding, "at" | "help"> | undefined {
  const { draw, funnel, places } = counted;
  const shader = lastStage(draw.state);
  const [ranges, w] = [funnel.clipRanges ?? [], funnel.clipRanges?.[3]];
  if (shader.stage !== "mesh" && !shader.reflection.builtInOutputs.has("Position"))
    return { at: shader.at, help: `shader "${shader.name}" never writes gl_Position` };
  const reversed = matrices.find(
    ({ text }) => /\b(lookAt|translate|rotate[XYZ])\s*\(/.test(text.split(PROJECTION)[0]) && PROJECTION.test(text),
  );
  if (reversed)
    return {
      at: reversed.at,
      help: `in "${reversed.name}", put the projection first: a product applies from right to left, as in perspective(…) * lookAt(…) * model`,
    };
  if (matrices.length > 0 && multipliesBackwards(shader))
    return {
      at: firstLine(shader, /^VectorTimesMatrix/),
      help: "a vector times a matrix uses its transpose: write matrix * vector",
    };
  const isOnePlace = ranges.length > 0 && ranges.every(isPoint);
  const stuck =
    isOnePlace &&
    draw.state.attributes.find(
      ({ binding, inputRate }) => inputRate === "instance" || draw.vertexBindings[binding]?.stride === 0,
    );
  if (stuck && stuck === draw.state.attributes[0]) {
    const why = stuck.inputRate === "instance" ? "has inputRate: instance" : "has a stride of 0";
    return {
      at: strideOf(places, draw, stuck.binding).at,
      help: `binding ${stuck.binding} ${why}, so every vertex reads the same element`,
    };
  }
  if (w && isPoint(w) && w[0] === 0 && !isOnePlace)
    return { at: line, help: "w is 0 for every vertex: give a position 1 as its fourth component" };
  return undefined;
}

/** Points at the matrix that places a draw, or else at the line of the shader that does. */
export function misplaced(loss: Misplacement, message: string, counted: CountedDraw): Finding {
  const shader = lastStage(counted.draw.state);
  const [matrices, line] = [matricesOf(counted), outputLine(shader)];
  const { at, help } = evidentCause(counted, matrices, line) ?? {
    at: loss === "not_finite" ? line : (matrices[0]?.at ?? line),
    help: advice(loss, counted, matrices.length > 0),
  };
  const { range } = counted.draw.vertexBindings[counted.draw.state.attributes[0]?.binding] ?? {};
  const data = range && counted.places.scene.buffers.get(range.buffer.name)?.at();
  const sources: Note[] = [
    ...matrices.map(({ name, at }) => ({ message: `"${name}" is given here`, at })),
    ...(data ? [{ message: `the vertices are in "${range.buffer.name}"`, at: data }] : []),
    { message: `shader "${shader.name}" places them here`, at: line },
  ];
  return {
    message,
    at,
    notes: [
      ...numbers(counted),
      ...sources.filter((each) => each.at?.source !== at?.source || each.at?.offset !== at?.offset),
    ],
    help,
    topic: "position",
    mayBeOfZero: /^(not_finite|no_area|too_small)$/.test(loss) || counted.funnel.clipRanges?.every(isPoint),
  };
}
