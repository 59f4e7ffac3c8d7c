import type { Span } from "../../base/diagnostic.ts";
import { amend, type Problems } from "../../base/problems.ts";
import { NESTING_COMMANDS } from "../../scene/commands/control.ts";
import { type Arguments, type CommandName, FAMILIES } from "../../scene/commands/families.ts";
import type { Block, Command, Statement } from "../../scene/compile-commands.ts";
import { START } from "../../scene/staged.ts";
import type { Dependency } from "../barriers.ts";
import type { PackedCommands } from "../draw-run.ts";
import { type Objects, writePiece } from "../objects/create-objects.ts";
import type { Expectation } from "../program.ts";
import { CONTROL_RECORDERS } from "./control.ts";
import { STATE_RECORDERS } from "./dynamic-state.ts";
import { PASS_RECORDERS } from "./passes.ts";
import { QUERY_RECORDERS } from "./queries.ts";
import type { RecorderTable, RecordingHooks } from "./recorder.ts";
import { Recorder } from "./recorder.ts";
import { SHADER_RESOURCE_RECORDERS } from "./shader-resources.ts";
import { SYNCHRONIZATION_RECORDERS } from "./synchronization.ts";
import { TRANSFER_RECORDERS } from "./transfers.ts";
import { VERTEX_INPUT_RECORDERS } from "./vertex-buffers.ts";
import { WORK_RECORDERS } from "./work.ts";

interface Recording {
  readonly operations: PackedCommands;
  readonly dependencies: readonly Dependency[];
  readonly checkpoints: readonly (readonly Expectation[])[];
}

const CORE_RECORDERS: { readonly [Name in CommandName]: (r: Recorder, args: Arguments[Name]) => void } = {
  ...PASS_RECORDERS,
  ...STATE_RECORDERS,
  ...VERTEX_INPUT_RECORDERS,
  ...SHADER_RESOURCE_RECORDERS,
  ...WORK_RECORDERS,
  ...TRANSFER_RECORDERS,
  ...QUERY_RECORDERS,
  ...SYNCHRONIZATION_RECORDERS,
  ...CONTROL_RECORDERS,
};

/** A loop that keeps making mistakes has nothing new to tell. */
const MOST_REPORTS_IN_A_LOOP = 1000;

function checkPlace(r: Recorder, { name, declaration: { pass } }: Command): void {
  if (pass === "inside" && !r.pass) {
    r.need(undefined, "Passes", `${r.function}-renderpass`, `${name} must be inside a render pass`, {
      help: "put it after beginRendering or beginRenderPass, and before the end of that pass",
    });
  } else if (pass === "outside" && r.pass) {
    const notes = [{ message: "the pass begins here", at: r.pass.at }];
    r.wrongState("Passes", `${r.function}-renderpass`, `${name} must be outside a render pass`, { notes });
  }
}

/** After a command that could not be recorded, forgets the state that it would have changed: all, if it is not known. */
function spoilFamily(r: Recorder, { name, family }: { name?: string; family?: string } = {}): void {
  for (const each of family ? [family] : [...Object.keys(FAMILIES), ...r.objects.scene.extensions])
    r.spoiltFamilies.add(each);
  if (!family || (family === "Passes" && name !== "clearAttachments")) r.pass = undefined;
  if (!family || name === "bindPipeline")
    r.lastBound = r.graphics.pipeline = r.compute.pipeline = r.ray_tracing.pipeline = undefined;
}

function absorb(r: Recorder, error: unknown): void {
  r.problems.absorb(amend(error, (found) => ({ ...found, notes: [...(found.notes ?? []), ...r.circumstances()] })));
}

function recordCommand(r: Recorder, recorders: RecorderTable, command: Command): void {
  r.begin(command);
  try {
    checkPlace(r, command);
    checkContents(r, command);
    r.guard();
    // The command's declaration has decoded them, and its recorder has the type of that declaration.
    recorders[command.name](r, command.args.get(r.moment) as never);
  } catch (error) {
    absorb(r, error);
    spoilFamily(r, command);
  }
}

/** A scene need not say where the commands of a pass are, but is held to what it says. */
function checkContents(r: Recorder, { name }: Command): void {
  const { pass } = r;
  if (pass?.contents !== "secondary_command_buffers" || pass.nesting !== r.nesting) return;
  if (/^(draw|clearAttachments)/.test(name))
    r.warn(r.at, `${name} stands in a pass whose contents are to be in secondary command buffers`);
}

function beginSecondary(r: Recorder, at: Span): void {
  r.begin({ name: "executeCommands", written: "executeCommands", declaration: NESTING_COMMANDS.executeCommands, at });
  r.guard();
  if (r.pass?.contents === "inline" && r.pass.nesting === r.nesting)
    r.bent("contents-06018", at, "the contents of this subpass are to be inline");
  if ([...r.activeQueries.values()].some(({ pool }) => pool.queryType === "transform_feedback_stream"))
    r.bent("commandBuffer-07594", at, "a secondary command buffer cannot inherit a transform feedback query");
}

function recordBlock(r: Recorder, recorders: RecorderTable, block: Block): void {
  const { count, counter, statements, size, isSecondary, at } = block;
  const outer = r.moment;
  const turns = count.get(r.moment);
  if (isSecondary) beginSecondary(r, at);
  r.spend(isSecondary ? 0 : 1, at, turns * size);
  if (isSecondary) r.nesting++;
  const mostReports = r.problems.reports + MOST_REPORTS_IN_A_LOOP;
  for (let value = 0; value < turns && statements.length > 0 && r.problems.reports < mostReports; value++) {
    if (counter !== undefined) r.moment = { ...outer, iteration: { variable: counter, value, outer: outer.iteration } };
    recordStatements(r, recorders, statements);
  }
  if (isSecondary) r.nesting--;
  r.moment = outer;
}

function recordStatements(r: Recorder, recorders: RecorderTable, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (r.problems.full) return;
    if (statement.kind === "command") recordCommand(r, recorders, statement);
    else if (statement.kind === "broken") spoilFamily(r, statement);
    else {
      try {
        recordBlock(r, recorders, statement);
      } catch (error) {
        absorb(r, error);
        spoilFamily(r);
      }
    }
  }
}

function finish(r: Recorder): void {
  const neverEnded = (family: string, rule: string, what: string, scope?: Pick<Command, "at">) => {
    if (scope && !r.spoiltFamilies.has(family)) r.broke(rule, scope.at, `this ${what} is never ended`);
  };
  neverEnded("Passes", "vkEndCommandBuffer-commandBuffer-00060", "render pass", r.pass);
  neverEnded("Control", "vkEndCommandBuffer-None-01978", "conditional rendering", r.conditional);
  for (const query of r.activeQueries.values())
    neverEnded("Queries", "vkEndCommandBuffer-commandBuffer-00061", "query", query);
  // Vulkan lets a label outlast its command buffer. Here it ends with the frame.
  for (; r.openLabels > 0; r.openLabels--) r.operations.push({ kind: "endLabel", command: "endDebugUtilsLabel" });
}

/** Unrolls and validates the scene's commands for one frame. The result is fit to run only if no problem was added. */
export function recordFrame(
  objects: Objects,
  extensions: readonly RecordingHooks[],
  frame: number,
  problems: Problems,
): Recording {
  const r = new Recorder(objects, extensions, { ...START, frame }, problems);
  const recording = { operations: r.operations, dependencies: r.dependencies, checkpoints: r.checkpoints };
  try {
    r.moment = objects.scene.momentOf(frame);
  } catch (error) {
    absorb(r, error);
    return recording;
  }
  for (const block of objects.blocks) {
    try {
      r.operations.push(writePiece(block, r.moment));
    } catch (error) {
      absorb(r, error);
    }
  }
  const recorders: RecorderTable = Object.assign({}, CORE_RECORDERS, ...extensions.map((each) => each.recorders));
  recordStatements(r, recorders, objects.scene.commands);
  finish(r);
  return recording;
}
