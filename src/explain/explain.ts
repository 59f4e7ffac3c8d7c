import type { FileReader } from "../base/file-reader.ts";
import type { BeginPass, Draw, Origin } from "../commands/command-buffer.ts";
import type { PackedCommands } from "../commands/draw-run.ts";
import type { Device, Session } from "../device/device.ts";
import type { LinkOptions, RunOptions } from "../device/executable.ts";
import type { ExtendedProgram } from "../extensions/mod.ts";
import { Census, type DrawFunnel } from "./census.ts";
import { distinct, type Finding } from "./finding.ts";
import type { Frame } from "./frame.ts";
import { outlineOf } from "./outline.ts";
import { Places } from "./places.ts";
import { pinpoint } from "./shader-code.ts";
import type { Complaint } from "./symptoms.ts";
import { TraceBack } from "./trace-back.ts";

/** A counted draw takes about a kilobyte until its frame is done. */
const MOST_COUNTED_DRAWS = 250_000;
const MOST_FINDINGS = 5;

/** Gives the draws of one command in one pass the same key, so that the turns of a `repeat` count as one draw. */
export function byCommand(): (draw: Origin & Draw, pass: BeginPass) => unknown {
  const keys = new Map<BeginPass, Map<unknown, object>>();
  return (draw, pass) => {
    // A scene that is given as an object has one place for all its commands.
    if (!draw.iteration && !draw.at?.source.text) return draw;
    const ofPass = keys.get(pass) ?? new Map<unknown, object>();
    const key = ofPass.get(draw.at) ?? {};
    keys.set(pass, ofPass.set(draw.at, key));
    return key;
  };
}

/** What the second run is made on. */
export interface SecondRun {
  readonly device: Device;
  readonly program: ExtendedProgram;
  readonly frame: number;
  readonly files: FileReader;
  timeLimit(): RunOptions;
  /** Gives what the instruments of the shaders need in each frame, for a session that is set up. */
  prepare(session: Session): (commands: PackedCommands) => LinkOptions;
}

/** Runs the program from its start, and counts the frame. That ends the device's session. */
function count({ device, program, frame, timeLimit, prepare }: SecondRun, commands: PackedCommands): DrawFunnel[] {
  if (commands.reduce((sum, each) => sum + (each.kind === "draws" ? each.length : 1), 0) > MOST_COUNTED_DRAWS)
    return [];
  const [session, census] = [device.open(program), new Census(byCommand())];
  session.link(program.setup).run(timeLimit());
  const optionsFor = prepare(session);
  const run = (each: PackedCommands, more?: LinkOptions) =>
    session.link(each, { ...optionsFor(each), ...more }).run(timeLimit());
  for (let each = 0; each < frame; each++) run(program.record(each));
  run(commands, { census });
  return census.funnels();
}

function findingsOn(frame: Frame, complaint: Complaint): Finding[] {
  const { findings } = new TraceBack(frame, complaint);
  const strong = findings.filter(({ isWeak }) => !isWeak);
  const told = strong.length > 0 || complaint.symptom === "failed" ? strong : findings;
  return told.map((each) => ({ ...each, notes: [...(each.notes ?? []), { message: complaint.text }] }));
}

/** Finds out why some results of a frame are blank or wrong. The frame is run again only if a draw has a part in them. */
export function explain(run: SecondRun, complaints: readonly Complaint[]): Promise<Finding[]> {
  const { program } = run;
  const commands = program.record(run.frame);
  let funnels: DrawFunnel[] | undefined;
  const funnelsOf = (pass: BeginPass) => {
    funnels ??= count(run, commands);
    return funnels.filter((each) => each.pass === pass);
  };
  const frame = { program, places: new Places(program.scene, run.frame), outline: outlineOf(commands), funnelsOf };
  const found = distinct(complaints.flatMap((each) => findingsOn(frame, each)));
  return pinpoint(found.slice(0, MOST_FINDINGS), program.scene, { files: run.files, cache: false });
}
