import { loadAll, OnDemand } from "../base/on-demand.ts";
import { hasShaderGroups } from "../extensions/ray-tracing/scene/shader-groups.ts";
import type { Scene } from "../scene/scene.ts";
import { mentionsShadingRate, type PipelineDescription } from "../scene/sections/pipeline.ts";

/** A family of features whose code is loaded only for the scenes that use it. */
export type Extension = "rays" | "meshTasks" | "shadingRate" | "generatedCommands";

export const RAY_RECORDING = new OnDemand(() => import("../extensions/ray-tracing/record/mod.ts"));
export const MESH_PIPELINES = new OnDemand(() => import("../extensions/mesh-shaders/check-pipeline.ts"));
export const MESH_TASKS = new OnDemand(() => import("../extensions/mesh-shaders/record.ts"));
export const SHADING_RATE = new OnDemand(() => import("../extensions/shading-rate/record.ts"));
export const PROCESS_COMMANDS = new OnDemand(() => import("../extensions/generated-commands/process-commands.ts"));

const hasCommand = ({ commandNames }: Scene, pattern: RegExp) => [...commandNames].some((name) => pattern.test(name));
const hasPipeline = ({ pipelines }: Scene, test: (pipeline: PipelineDescription) => boolean) =>
  [...pipelines.values()].some(test);

const IS_USED: Readonly<Record<Extension, (scene: Scene) => boolean>> = {
  rays: (scene) =>
    scene.structureReferences.size > 0 ||
    hasCommand(scene, /Rays|AccelerationStructure/) ||
    hasPipeline(scene, hasShaderGroups),
  meshTasks: (scene) =>
    hasCommand(scene, /MeshTasks/) || hasPipeline(scene, ({ mesh, task }) => (mesh ?? task) !== undefined),
  shadingRate: (scene) =>
    hasCommand(scene, /ShadingRate/) || hasPipeline(scene, ({ viewport }) => mentionsShadingRate(viewport)),
  generatedCommands: ({ commandNames }) => commandNames.has("processCommands"),
};

const MODULES: Readonly<Record<Extension, readonly OnDemand<unknown>[]>> = {
  rays: [RAY_RECORDING],
  meshTasks: [MESH_PIPELINES, MESH_TASKS],
  shadingRate: [SHADING_RATE],
  generatedCommands: [PROCESS_COMMANDS],
};

/** Loads what making a scene's objects and recording its commands need, and tells which extensions it uses. */
export async function loadRecordingExtensions(scene: Scene): Promise<Set<Extension>> {
  const used = (Object.keys(IS_USED) as Extension[]).filter((extension) => IS_USED[extension](scene));
  await loadAll(MODULES, used);
  return new Set(used);
}
