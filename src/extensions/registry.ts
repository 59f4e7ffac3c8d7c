import { Vocabulary } from "../scene/vocabulary.ts";
import { COMPRESSED_IMAGES } from "./compressed-images/scene.ts";
import type { Extension, ExtensionEntry } from "./extension.ts";
import { GENERATED_COMMANDS } from "./generated-commands/scene.ts";
import { GEOMETRY_SHADERS } from "./geometry-shaders/scene.ts";
import { MESH_SHADERS } from "./mesh-shaders/scene.ts";
import { RAY_TRACING } from "./ray-tracing/scene/words.ts";
import { SHADING_RATE } from "./shading-rate/scene.ts";
import { TESSELLATION } from "./tessellation/scene.ts";
import { TRANSFORM_FEEDBACK } from "./transform-feedback/scene.ts";

/** Every extension. Their stages before rasterization run in this order. */
export const REGISTRY: readonly ExtensionEntry[] = [
  { ...TESSELLATION, load: () => import("./tessellation/mod.ts") },
  { ...GEOMETRY_SHADERS, load: () => import("./geometry-shaders/mod.ts") },
  { ...MESH_SHADERS, load: () => import("./mesh-shaders/mod.ts") },
  { ...SHADING_RATE, load: () => import("./shading-rate/mod.ts") },
  { ...GENERATED_COMMANDS, load: () => import("./generated-commands/mod.ts") },
  {
    ...RAY_TRACING,
    capabilities: ["RayQueryKHR", "RayTracingKHR", "RayTracingNV"],
    load: () => import("./ray-tracing/mod.ts"),
  },
  { ...TRANSFORM_FEEDBACK, load: () => import("./transform-feedback/mod.ts") },
  { ...COMPRESSED_IMAGES, load: () => import("./compressed-images/mod.ts") },
];

/** All that a scene can say. */
export const VOCABULARY = new Vocabulary(REGISTRY);

/** Loads some of the extensions, and gives them by name. */
export async function loadExtensions(isWanted: (entry: ExtensionEntry) => boolean): Promise<Map<string, Extension>> {
  const load = async (entry: ExtensionEntry) => [entry.name, (await entry.load()).extension] as const;
  return new Map(await Promise.all(REGISTRY.filter(isWanted).map(load)));
}
