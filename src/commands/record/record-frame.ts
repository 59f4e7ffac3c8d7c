import { amend, type Problems } from "../../base/problems.ts";
import type { Block, Command, Statement } from "../../scene/commands/compile-commands.ts";
import { type Arguments, COMMANDS, type CommandName, FAMILIES, type Family } from "../../scene/commands/families.ts";
import { START } from "../../scene/staged.ts";
import type { CommandBuffer } from "../command-buffer.ts";
import { MESH_TASKS, PROCESS_COMMANDS, RAY_RECORDING, SHADING_RATE } from "../extensions.ts";
import { type Objects, writePiece } from "../objects/create-objects.ts";
import type { Expectation } from "../program.ts";
import { STATE_RECORDERS } from "./dynamic-state.ts";
import { LATE } from "./late-families.ts";
import { PASS_RECORDERS } from "./passes.ts";
import { Recorder } from "./recorder.ts";
import { VERTEX_INPUT_RECORDERS } from "./vertex-buffers.ts";
import { WORK_RECORDERS } from "./work.ts";

interface Recording {
  readonly operations: CommandBuffer;
  readonly checkpoints: readonly (readonly Expectation[])[];
}

const RECORDERS: { readonly [Name in CommandName]: (r: Recorder, args: Arguments[Name]) => void } = {
  ...PASS_RECORDERS,
  ...STATE_RECORDERS,
  ...VERTEX_INPUT_RECORDERS,
  ...LATE.resources.recorders,
  ...WORK_RECORDERS,
  drawMeshTasks: (r, args) => MESH_TASKS.loaded.drawMeshTasks(r, args),
  drawMeshTasksIndirect: (r, args) => MESH_TASKS.loaded.drawMeshTasksIndirect(r, args),
  drawMeshTasksIndirectCount: (r, args) => MESH_TASKS.loaded.drawMeshTasksIndirectCount(r, args),
  bindShadingRateImage: (r, args) => SHADING_RATE.loaded.bindShadingRateImage(r, args),
  setViewportShadingRatePalette: (r, args) => SHADING_RATE.loaded.setPalette(r, args),
  setShadingRateImageEnable: (r, args) => SHADING_RATE.loaded.setEnable(r, args),
  processCommands: (r, args) => PROCESS_COMMANDS.loaded.processCommands(r, args),
  buildAccelerationStructure: (r, args) => RAY_RECORDING.loaded.buildAccelerationStructure(r, args),
  buildAccelerationStructures: (r, args) => RAY_RECORDING.loaded.buildAccelerationStructures(r, args),
  copyAccelerationStructure: (r, args) => RAY_RECORDING.loaded.copyAccelerationStructure(r, args),
  traceRays: (r, args) => RAY_RECORDING.loaded.traceRays(r, args),
  traceRaysIndirect: (r, args) => RAY_RECORDING.loaded.traceRaysIndirect(r, args),
  ...LATE.transfers.recorders,
  ...LATE.queries.recorders,
  ...LATE.feedback.recorders,
  ...LATE.synchronization.recorders,
  ...LATE.control.recorders,
};

/** A loop that keeps making mistakes has nothing new to tell. */
const MOST_REPORTS_IN_A_LOOP = 1000;

function checkPlace(r: Recorder, name: CommandName): void {
  const { pass } = COMMANDS[name];
  if (pass === "inside" && !r.pass) {
    r.need(undefined, "Passes", `${r.function}-renderpass`, `${name} must be inside a render pass`, {
      help: "put it after beginRendering or beginRenderPass, and before the end of that pass",
    });
  } else if (pass === "outside" && r.pass) {
    const notes = [{ message: "the pass begins here", at: r.pass.at }];
    r.wrongState("Passes", `${r.function}-renderpass`, `${name} must be outside a render pass`, { notes });
  }
}

/** After a command that could not be recorded, forgets the state that it would have changed. */
function spoilFamily(r: Recorder, name = ""): void {
  const families = Object.keys(FAMILIES) as Family[];
  const own = families.find((family) => Object.hasOwn(FAMILIES[family], name));
  for (const family of own ? [own] : families) r.spoiltFamilies.add(family);
  if (!own || (own === "Passes" && name !== "clearAttachments")) r.pass = undefined;
  if (!own || name === "bindPipeline")
    r.lastBound = r.graphics.pipeline = r.compute.pipeline = r.ray_tracing.pipeline = undefined;
}

function absorb(r: Recorder, error: unknown): void {
  r.problems.absorb(amend(error, (found) => ({ ...found, notes: [...(found.notes ?? []), ...r.circumstances()] })));
}

function recordCommand<Name extends CommandName>(r: Recorder, command: Command<Name>): void {
  r.begin(command);
  try {
    checkPlace(r, command.name);
    RECORDERS[command.name](r, command.args.get(r.moment));
  } catch (error) {
    absorb(r, error);
    spoilFamily(r, command.name);
  }
}

function recordBlock(r: Recorder, { count, counter, statements, size, at }: Block): void {
  const outer = r.moment;
  const turns = count.get(r.moment);
  r.spend(1, at, turns * size);
  const mostReports = r.problems.reports + MOST_REPORTS_IN_A_LOOP;
  for (let value = 0; value < turns && statements.length > 0 && r.problems.reports < mostReports; value++) {
    if (counter !== undefined) r.moment = { ...outer, iteration: { variable: counter, value, outer: outer.iteration } };
    recordStatements(r, statements);
  }
  r.moment = outer;
}

function recordStatements(r: Recorder, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (r.problems.full) return;
    if (statement.kind === "command") recordCommand(r, statement);
    else if (statement.kind === "broken") spoilFamily(r, statement.name);
    else {
      try {
        recordBlock(r, statement);
      } catch (error) {
        absorb(r, error);
        spoilFamily(r);
      }
    }
  }
}

function finish(r: Recorder): void {
  const neverEnded = (family: Family, rule: string, what: string, scope?: Pick<Command, "at">) => {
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
export function recordFrame(objects: Objects, frame: number, problems: Problems): Recording {
  const r = new Recorder(objects, { ...START, frame }, problems);
  const recording = { operations: r.operations, checkpoints: r.checkpoints };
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
  recordStatements(r, objects.scene.commands);
  finish(r);
  return recording;
}
