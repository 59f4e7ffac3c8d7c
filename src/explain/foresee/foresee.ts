import type { BeginPass, Draw, Origin } from "../../commands/command-buffer.ts";
import type { PackedCommands } from "../../commands/draw-run.ts";
import type { Program } from "../../commands/program.ts";
import type { Finding } from "../finding.ts";
import { isWork, outlineOf, type Work } from "../outline.ts";
import { Places } from "../places.ts";
import { anglesInDegrees } from "./angles.ts";
import { idleColorState } from "./color-state.ts";
import { HopelessTests } from "./hopeless-tests.ts";
import { type Unset, unsetValues } from "./unset-values.ts";
import { misreadData } from "./vertex-data.ts";

/** Every render pays for this, so it looks at the first turn of each command, and at this many commands. */
const MOST_COMMANDS = 200;
const MOST_FINDINGS = 20;

/** A viewport that was given as a share of the picture, or in clip space. */
function viewportInUnits(places: Places, draw: Origin & Draw, { area }: BeginPass): Finding[] {
  const [{ x, y, width, height }] = draw.values.viewports;
  const isTiny = [x, y, width, height].every((value) => Math.abs(value) <= 2) && Math.min(area[2], area[3]) >= 32;
  const command = isTiny && !draw.iteration && places.lastBefore(draw, "setViewport", "setViewportWithCount");
  if (!command) return [];
  const message = `the viewport is ${width}×${height} pixels, in a render area of ${area[2]}×${area[3]}`;
  return [{ message, at: command.at, help: "give it in pixels", draw: draw.at, topic: "position" }];
}

/** Few scenes leave a member out, so only those load what reads a shader's code. */
async function onlyRead(unset: readonly Unset[]): Promise<Finding[]> {
  if (unset.length === 0) return [];
  const { readsMember } = await import("../shader-code.ts");
  // The stages of a pipeline often declare the same block.
  const told = new Set<string>();
  return unset.flatMap(({ shader, slot, block, members, finding }) => {
    const read = members.filter((member) => readsMember(shader, slot, block.members.indexOf(member)));
    if (read.length === 0) return [];
    const found = finding(read);
    const identity = [found.draw?.offset, found.at?.offset, found.topic, read.map(({ name }) => name)].join();
    return !told.has(identity) && told.add(identity) ? found : [];
  });
}

/**
 * The likely mistakes that show in a scene and the commands of its first frame, without running them. The weak ones
 * are of no use for a scene that seems to work, and finding them can take a look at its shaders.
 */
export async function foresee(
  program: Program,
  commands: PackedCommands,
  { withWeak = false } = {},
): Promise<Finding[]> {
  const places = new Places(program.scene, 0);
  const outline = outlineOf(commands);
  const shown = new Set(program.outputs.flatMap(({ source }) => (source.kind === "image" ? source.plane.image : [])));
  const tests = new HopelessTests(places);
  const found = anglesInDegrees(places);
  const work = new Map<unknown, Work>();
  let pass: BeginPass | undefined;
  let queries = 0;
  for (const operation of program.setup) tests.follow(operation);
  for (const operation of outline) {
    const hopeless = found.length < MOST_FINDINGS && tests.follow(operation);
    if (hopeless) found.push(hopeless);
    if (operation.kind === "beginPass") pass = operation;
    else if (operation.kind === "beginQuery") queries++;
    else if (operation.kind === "endQuery") queries--;
    // A scene that is given as an object has one place for all its commands.
    const key = operation.at?.source.text ? operation.at : operation;
    if (!isWork(operation) || work.has(key) || work.size === MOST_COMMANDS) continue;
    work.set(key, operation);
    if (operation.kind === "draw" && pass)
      found.push(
        ...misreadData(places, operation),
        ...viewportInUnits(places, operation, pass),
        ...idleColorState(places, operation, pass, { isQueried: queries > 0, shown }),
      );
  }
  const unset = unsetValues(places, outline, [...work.values()], program.buffers.values());
  return [...found, ...(await onlyRead(unset.filter(({ members, finding }) => withWeak || !finding(members).isWeak)))];
}
