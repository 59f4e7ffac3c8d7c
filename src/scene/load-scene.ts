import type { Source } from "../base/diagnostic.ts";
import type { SceneOptions } from "./load-meshes.ts";
import type { Scene } from "./scene.ts";
import { sceneFromTree } from "./scene-from-tree.ts";
import { parseYaml } from "./yaml/parse-yaml.ts";

/** Reads a scene in YAML or JSON, and the meshes and other files that it names. */
export async function loadScene(source: Source, options: SceneOptions): Promise<Scene> {
  return await sceneFromTree(await parseYaml(source), options);
}
