import { grouped } from "../base/quantities.ts";
import { captureFrame } from "../inspect/capture/capture-frame.ts";
import type { DrawRange } from "../inspect/capture/plan-capture.ts";
import { Replay } from "../inspect/replay.ts";
import type { Sequel } from "../render/engine.ts";
import { DEFAULT_TIMEOUT_SECONDS, type Job } from "../render/job.ts";
import { inputName } from "../render/load-input.ts";
import { debuggerPart } from "../report/debugger/debugger-part.ts";

/** Of the report's other pictures: outputs, the evidence of failures, and overdraw. */
const MOST_FIGURE_BYTES = 8 * 2 ** 20;

const quoted = (word: string) => (/^[\w./:=,+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** Drops the figures that do not fit, and says so. */
function trimFigures({ figures }: Job): string[] {
  let room = MOST_FIGURE_BYTES;
  const all = figures.splice(0);
  for (const figure of all) {
    if (figure.png.length > room) continue;
    room -= figure.png.length;
    figures.push(figure);
  }
  const dropped = all.length - figures.length;
  return dropped > 0
    ? [`Of the ${grouped(all.length)} pictures of the report below, ${grouped(dropped)} did not fit.`]
    : [];
}

/** Gives a job whose frames are rendered a frame debugger of the last, for its HTML report. */
export const capturing =
  (draws: DrawRange | undefined): Sequel =>
  (job, program, device) => {
    job.enter("write");
    const { params = {}, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = job.options;
    const settings = Object.entries(params).flatMap((each) => ["--set", each.join("=")]);
    const inspect = ["rastrum", "inspect", inputName(job.input), ...settings].map(quoted).join(" ");
    const capture = captureFrame(new Replay(device, program, program.frames - 1, timeoutSeconds), { inspect, draws });
    job.debugger = debuggerPart({ ...capture, omissions: [...capture.omissions, ...trimFigures(job)] });
  };
