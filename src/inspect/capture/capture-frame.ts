import { InputError } from "../../base/errors.ts";
import { counted, grouped } from "../../base/quantities.ts";
import type { Capture, FrameEvent } from "../../report/debugger/capture.ts";
import { funnelRows } from "../../report/funnel.ts";
import type { Replay } from "../replay.ts";
import { describeStep } from "./describe-step.ts";
import { listOmissions } from "./list-omissions.ts";
import { type FrameStep, listSteps, type StepGroup } from "./list-steps.ts";
import { type DrawRange, isWanted } from "./plan-capture.ts";
import { subjectsOf } from "./subjects.ts";
import { surveyFrame } from "./survey-frame.ts";
import { takePictures } from "./take-pictures.ts";

const MOST_EVENTS = 20_000;

export interface CaptureOptions {
  /** The command that starts an inspection of the scene. */
  readonly inspect: string;
  /** Only these get pictures. */
  readonly draws?: DrawRange;
  readonly mostPatchBytes?: number;
}

/** For each step of a group that has pictures: all the steps that share its pictures, of which the last is a stop. */
function findStretches(groups: readonly StepGroup[], isStop: (step: FrameStep) => boolean) {
  const stretches = new Map<FrameStep, readonly FrameStep[]>();
  for (const group of groups) {
    let start = 0;
    for (const [i, step] of group.entries()) {
      if (!isStop(step)) continue;
      const stretch = group.slice(start, i + 1);
      for (const each of stretch) stretches.set(each, stretch);
      start = i + 1;
    }
  }
  return stretches;
}

/** The first draw that was asked for; or else the last, which shows the most. */
function openingStep(stops: readonly FrameStep[], range: DrawRange | undefined): FrameStep | undefined {
  const wanted = range && stops.find((step) => isWanted(step, range));
  return wanted ?? stops.findLast(({ draw }) => draw !== undefined) ?? stops.at(-1);
}

function checkRange(steps: readonly FrameStep[], range: DrawRange | undefined): void {
  if (!range || steps.some((step) => isWanted(step, range))) return;
  const count = steps.filter(({ draw }) => draw !== undefined).length;
  throw new InputError(`--capture-draws starts at ${range[0]}, but the frame has ${counted(count, "draw")}`, {
    help: "draws count from 0, as `inspect` lists them",
  });
}

/** Runs a frame again, and keeps its commands, their state and funnels, and the images after each. */
export function captureFrame(replay: Replay, { inspect, draws, mostPatchBytes }: CaptureOptions): Capture {
  const groups = listSteps(replay.commands);
  const all = groups.flat();
  checkRange(all, draws);
  const { plan, views, surfaces, patches } = takePictures(replay, groups, draws, mostPatchBytes);
  const isStop = (step: FrameStep) => views.has(step);
  const listed =
    all.length > MOST_EVENTS ? groups.map((group) => group.filter(isStop)).filter(({ length }) => length > 0) : groups;
  const steps = listed.flat();
  const numbers = new Map<FrameStep | undefined, number>(steps.map((step, i) => [step, i]));
  const stretches = findStretches(groups, isStop);
  const { funnels, states, texts } = surveyFrame(replay, listed);
  const events = steps.map((step): FrameEvent => {
    const [funnel, stretch] = [funnels.get(step.operation), stretches.get(step)];
    return {
      ...describeStep(step, replay.program),
      state: states.get(step),
      funnel: funnel && funnelRows(funnel),
      isBlank: (funnel?.samplesPassed === 0 && funnel.primitivesLost.rasterizer_discard === undefined) || undefined,
      isUnpictured: (!stretch && subjectsOf(step).length > 0) || undefined,
      stop: numbers.get(stretch?.at(-1)),
      ...(isStop(step) && { views: views.get(step), span: stretch?.length }),
    };
  });

  const omissions = listOmissions(groups, plan, draws);
  const stateless = steps.length - states.size;
  if (steps.length < all.length)
    omissions.push(`Of ${grouped(all.length)} commands, the ${grouped(steps.length)} with pictures are listed.`);
  if (stateless > 0) omissions.push(`The state of the last ${counted(stateless, "command")} is not kept.`);
  const histories = surfaces.map((surface) => ({
    ...surface,
    patches: surface.patches.map(({ step, ...rest }) => ({ event: numbers.get(step) ?? 0, ...rest })),
  }));
  const start = numbers.get(openingStep(steps.filter(isStop), draws)) ?? 0;
  return { frame: { inspect, events, start, surfaces: histories, texts }, patches, omissions };
}
