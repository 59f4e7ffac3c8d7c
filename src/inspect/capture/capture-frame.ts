import { InputError } from "../../base/errors.ts";
import { counted, grouped } from "../../base/quantities.ts";
import type { Operation, Origin } from "../../commands/command-buffer.ts";
import { Census } from "../../explain/census.ts";
import type { Capture, FrameEvent } from "../../report/debugger/capture.ts";
import { type Funnel, funnelRows } from "../../report/funnel.ts";
import { describeIteration } from "../../scene/staged.ts";
import type { State } from "../describe-state.ts";
import type { Replay } from "../replay.ts";
import { describeStep, shortened, stateOf } from "./describe-step.ts";
import { listOmissions } from "./list-omissions.ts";
import { type FrameStep, listSteps, type StepGroup } from "./list-steps.ts";
import { type DrawRange, isWanted } from "./plan-capture.ts";
import { subjectsOf } from "./subjects.ts";
import { takePictures } from "./take-pictures.ts";

const MOST_EVENTS = 20_000;
/** In characters of JSON, which deflates to a fraction of that. */
const MOST_STATE_SIZE = 6 * 2 ** 20;
const NUMBER_SIZE = 3;

export interface CaptureOptions {
  /** The command that starts an inspection of the scene. */
  readonly inspect: string;
  /** Only these get pictures. */
  readonly draws?: DrawRange;
  readonly mostPatchBytes?: number;
}

/** Keeps each text of the events' state once, until there is too much. */
class StateTable {
  readonly numbers = new Map<string, number>();
  #size = 0;

  add(describe: () => State): number[] | undefined {
    if (this.#size > MOST_STATE_SIZE) return undefined;
    return Object.entries(describe())
      .flat()
      .map(shortened)
      .map((text) => {
        const known = this.numbers.get(text);
        this.#size += NUMBER_SIZE + (known === undefined ? text.length : 0);
        return known ?? this.numbers.set(text, this.numbers.size).size - 1;
      });
  }
}

/** The draws that an extension makes while it runs are added up under its own operation. */
function countFunnels(replay: Replay, steps: readonly FrameStep[]): Map<Operation | undefined, Funnel> {
  const originOf = ({ at, iteration }: Origin) => `${at?.offset} ${iteration && describeIteration(iteration)}`;
  const operations = steps.map(({ operation }) => operation);
  const listed = new Set(operations);
  const makers = new Map(operations.filter(({ kind }) => kind === "extension").map((each) => [originOf(each), each]));
  const ownerOf = (draw: Operation) => (listed.has(draw) ? draw : makers.get(originOf(draw)));
  const census = new Census(ownerOf);
  if (steps.some(({ pass }) => pass)) replay.experiment(replay.commands, { census });
  return new Map(census.funnels().map(({ draw, funnel }) => [ownerOf(draw), funnel]));
}

/** For each step of a group that has pictures, the next at which they were taken. */
function nextStops(groups: readonly StepGroup[], isStop: (step: FrameStep) => boolean): Map<FrameStep, FrameStep> {
  const found = new Map<FrameStep, FrameStep>();
  for (const group of groups) {
    let next: FrameStep | undefined;
    for (const step of group.toReversed()) {
      if (isStop(step)) next = step;
      if (next) found.set(step, next);
    }
  }
  return found;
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
  const steps = all.length > MOST_EVENTS ? all.filter((step) => views.has(step)) : all;
  const numbers = new Map<FrameStep | undefined, number>(steps.map((step, i) => [step, i]));
  const stops = nextStops(groups, (step) => views.has(step));
  const funnels = countFunnels(replay, steps);
  const states = new StateTable();
  const events = steps.map((step): FrameEvent => {
    const funnel = funnels.get(step.operation);
    return {
      ...describeStep(step, replay.program),
      state: states.add(() => stateOf(step, replay.program)),
      funnel: funnel && funnelRows(funnel),
      isBlank: funnel?.samplesPassed === 0 || undefined,
      isUnpictured: (!stops.has(step) && subjectsOf(step).length > 0) || undefined,
      stop: numbers.get(stops.get(step)),
      views: views.get(step),
    };
  });

  const omissions = listOmissions(groups, plan, draws);
  const stateless = events.filter(({ state }) => !state).length;
  if (steps !== all)
    omissions.push(`Of ${grouped(all.length)} commands, the ${grouped(steps.length)} with pictures are listed.`);
  if (stateless > 0) omissions.push(`The state of the last ${counted(stateless, "command")} is not kept.`);
  const histories = surfaces.map((surface) => ({
    ...surface,
    patches: surface.patches.map(({ step, ...place }) => ({ event: numbers.get(step) ?? 0, ...place })),
  }));
  return { frame: { inspect, events, surfaces: histories, texts: [...states.numbers.keys()] }, patches, omissions };
}
