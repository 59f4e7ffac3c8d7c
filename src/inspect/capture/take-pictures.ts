import type { CommandBuffer } from "../../commands/command-buffer.ts";
import type { Replay } from "../replay.ts";
import { Camera, isWrittenInPlace, Overflow, type Pictures } from "./camera.ts";
import type { StepGroup } from "./list-steps.ts";
import { type CapturePlan, type DrawRange, FINEST, planCapture } from "./plan-capture.ts";

/** Deflated, in the file. */
const MOST_PATCH_BYTES = 24 * 2 ** 20;

/** The frame's commands, with the camera's looks round each stop. */
function withLooks(replay: Replay, plan: CapturePlan, camera: Camera): CommandBuffer {
  const stops = new Map([...plan.stops].map(([step, subjects]) => [step.position, { step, subjects }]));
  let hasCleared = false;
  return replay.commands.flatMap((operation, position) => {
    hasCleared ||= operation.kind === "clearAttachment";
    const stop = stops.get(position);
    if (!stop) return operation;
    const { step, subjects } = stop;
    const isOnlyDrawn = operation.kind === "draw" && !hasCleared;
    hasCleared = false;
    const isPrepared = subjects.some((each) => isWrittenInPlace(step, each));
    const before = isPrepared ? [replay.observe((session) => camera.prepare(step, session))] : [];
    return [...before, operation, replay.observe((session, open) => camera.take(step, isOnlyDrawn, session, open))];
  });
}

/** Runs the frame with a look at its images after each stop; again, and less finely, as long as they do not fit. */
export function takePictures(
  replay: Replay,
  groups: readonly StepGroup[],
  range?: DrawRange,
  mostBytes = MOST_PATCH_BYTES,
): Pictures {
  for (let fineness = FINEST; ; ) {
    const plan = planCapture(groups, fineness, range);
    const camera = new Camera(plan, mostBytes);
    try {
      if (plan.stops.size > 0) replay.experiment(withLooks(replay, plan, camera), { heatMaps: true });
      return camera.pictures;
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      fineness = camera.coarser;
    }
  }
}
