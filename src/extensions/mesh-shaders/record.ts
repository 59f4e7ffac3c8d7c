import { lastStage } from "../../commands/command-buffer.ts";
import type { Recorder, Recorders, RecordingHooks } from "../../commands/record/recorder.ts";
import {
  boundGraphicsPipeline,
  draw,
  drawIndirect,
  drawIndirectCount,
  type IndirectForm,
} from "../../commands/record/work.ts";
import type { Triple } from "../../vulkan/state.ts";
import { excessOf, meshInterfaceOf } from "./mesh-interface.ts";
import type { MESH_TASK_COMMANDS, MeshArguments } from "./scene.ts";

type Form = "NV" | "EXT";

const INDIRECT: Record<Form, IndirectForm> = {
  NV: {
    bytes: 8,
    stride: "drawCount-02146",
    one: "drawCount-02156",
    several: "drawCount-02157",
    countStride: "stride-02182",
    most: "maxDrawCount-02183",
  },
  EXT: {
    bytes: 12,
    stride: "drawCount-07088",
    one: "drawCount-07089",
    several: "drawCount-07090",
    countStride: "stride-07096",
    most: "maxDrawCount-07097",
  },
};

/** By `Excess.axis`. */
const TASK_COUNT_RULES = ["TaskEXT-07322", "TaskEXT-07323", "TaskEXT-07324", "TaskEXT-07325"];
const MESH_COUNT_RULES = ["TaskEXT-07326", "TaskEXT-07327", "TaskEXT-07328", "TaskEXT-07329"];

const VERTEX_STATISTICS = /^(input_assembly|vertex|geometry|tessellation)_/;

function checkQueries(r: Recorder): void {
  if ([...r.activeQueries.values()].some(({ pool }) => pool.queryType === "transform_feedback_stream"))
    r.wrongState("Queries", "None-07074", "a transform feedback query cannot be active round a mesh draw");
  const counted = r.activeQueries.get("pipeline_statistics")?.pool.pipelineStatistics ?? [];
  const missing = counted.find((statistic) => VERTEX_STATISTICS.test(statistic));
  if (missing)
    r.wrongState("Queries", "pipelineStatistics-07076", `the active query counts ${missing}, which a mesh draw lacks`);
}

/** The form is that of the bound shaders. If the command's suffix or its keys ask for one, it must be the same. */
function settleForm(r: Recorder, rules: Record<Form, string>, byKeys?: Form): Form {
  const asked = byKeys ?? (["NV", "EXT"] as const).find((suffix) => r.written.endsWith(suffix));
  r.form = asked;
  const pipeline = boundGraphicsPipeline(r);
  const [{ name }, last] = [pipeline, lastStage(pipeline)];
  if (last.stage !== "mesh") r.refuse(rules[asked ?? "EXT"], r.at, `pipeline "${name}" has no mesh shader`);
  const { form } = meshInterfaceOf(last);
  if (asked && asked !== form)
    r.refuse(
      rules[asked],
      r.at,
      `this is the ${asked} form of the command, but pipeline "${name}" has ${form} shaders`,
    );
  r.form = form;
  checkQueries(r);
  return form;
}

function drawMeshTasks(r: Recorder, args: MeshArguments["drawMeshTasks"]): void {
  const { groupCountX, groupCountY, groupCountZ, taskCount, firstTask, at } = args;
  const isNv = (taskCount ?? firstTask) !== undefined;
  const isExt = (groupCountY ?? groupCountZ) !== undefined;
  if (isNv && (isExt || groupCountX !== undefined))
    r.refuse(undefined, at(), "taskCount and firstTask cannot go with group counts");
  const form = settleForm(r, { NV: "MeshNV-07080", EXT: "MeshEXT-07087" }, isNv ? "NV" : isExt ? "EXT" : undefined);
  const groupCount: Triple = [taskCount ?? groupCountX ?? 1, groupCountY ?? 1, groupCountZ ?? 1];
  const excess = excessOf(groupCount, form);
  if (excess) {
    const rules = boundGraphicsPipeline(r).stages.length > 1 ? TASK_COUNT_RULES : MESH_COUNT_RULES;
    r.broke(form === "NV" ? "taskCount-02119" : rules[excess.axis], at(), `this asks for ${excess.message}`);
  }
  draw(r, { from: "grid", groupCount, firstGroup: firstTask ?? 0 });
}

function drawMeshTasksIndirect(r: Recorder, args: MeshArguments["drawMeshTasksIndirect"]): void {
  drawIndirect(r, args, INDIRECT[settleForm(r, { NV: "MeshNV-07081", EXT: "MeshEXT-07091" })]);
}

function drawMeshTasksIndirectCount(r: Recorder, args: MeshArguments["drawMeshTasksIndirectCount"]): void {
  drawIndirectCount(r, args, INDIRECT[settleForm(r, { NV: "MeshNV-07082", EXT: "MeshEXT-07100" })]);
}

function refuseMeshPipeline(r: Recorder): void {
  const { pipeline } = r.graphics;
  if (pipeline && lastStage(pipeline).stage === "mesh")
    r.refuse("stage-06481", r.at, `pipeline "${pipeline.name}" has a mesh shader`, { help: "use drawMeshTasks" });
}

const VERTEX_DRAWS = [
  "draw",
  "drawIndexed",
  "drawIndirect",
  "drawIndexedIndirect",
  "drawIndirectCount",
  "drawIndexedIndirectCount",
  "drawIndirectByteCount",
];

const recorders: Recorders<typeof MESH_TASK_COMMANDS> = {
  drawMeshTasks,
  drawMeshTasksIndirect,
  drawMeshTasksIndirectCount,
};

/** The extension's part in recording. */
export const MESH_RECORDING: RecordingHooks = {
  recorders,
  guards: Object.fromEntries(VERTEX_DRAWS.map((name) => [name, refuseMeshPipeline])),
};
