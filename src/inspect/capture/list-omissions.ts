import { counted, grouped } from "../../base/quantities.ts";
import type { StepGroup } from "./list-steps.ts";
import { type CapturePlan, type DrawRange, isWanted } from "./plan-capture.ts";
import { boundImages, MOST_BOUND_IMAGES, MOST_LAYERS, type Subject, subjectsOf } from "./subjects.ts";

const MOST_NAMES = 6;

function namesOf(subjects: readonly Subject[]): string {
  const names = [...new Set(subjects.map(({ name, role }) => name || role))];
  const rest = names.length - MOST_NAMES;
  return names.slice(0, MOST_NAMES).join(", ") + (rest > 0 ? ` and ${grouped(rest)} more` : "");
}

function ofSteps(groups: readonly StepGroup[], { stops }: CapturePlan, range?: DrawRange): string[] {
  const pictured = groups.filter(([first]) => stops.has(first));
  const bare = groups.filter(([first]) => !stops.has(first) && subjectsOf(first).length > 0).length;
  const merged = pictured.flat().filter((step) => !stops.has(step) && (!range || isWanted(step, range))).length;
  const advice = `--capture-draws FIRST-LAST keeps the pictures to ${range ? "fewer" : "some"} draws.`;
  return [
    range && `Only draws ${range[0]} to ${range[1]} were asked for, so others have no pictures of their own.`,
    merged > 0 &&
      `${counted(merged, "command")} inside passes share the pictures of a later one, and are grey in the list. ${advice}`,
    bare > 0 && !range && `Of the passes, dispatches and copies, ${grouped(bare)} are without pictures. ${advice}`,
  ].flatMap((text) => text || []);
}

function ofImages({ stops, strides }: CapturePlan): string[] {
  const subjects = [...stops.values()].flat();
  const thinned = [...new Set(strides.values())].filter((stride) => stride > 1).sort((a, b) => a - b);
  const layered = subjects.filter(({ layerCount }) => layerCount > MOST_LAYERS);
  const isCrowded = [...stops.keys()].some((step) => boundImages(step).length > MOST_BOUND_IMAGES);
  return [
    ...thinned.map((stride) => {
      const names = namesOf(subjects.filter(({ key }) => strides.get(key) === stride));
      return `One pixel of each ${stride}×${stride} is kept of ${names}, with its exact values.`;
    }),
    layered.length > 0 && `Only the first ${MOST_LAYERS} layers are kept of ${namesOf(layered)}.`,
    isCrowded && `Of the images that are bound for a command, only ${MOST_BOUND_IMAGES} are kept.`,
  ].flatMap((text) => text || []);
}

/** What a plan leaves out of a frame's pictures, in sentences. */
export function listOmissions(groups: readonly StepGroup[], plan: CapturePlan, range?: DrawRange): string[] {
  return [...ofSteps(groups, plan, range), ...ofImages(plan)];
}
