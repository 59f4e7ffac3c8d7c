import type { Source } from "../base/diagnostic.ts";
import { compileProgram } from "../commands/compile-program.ts";
import type { CompileOptions } from "../commands/objects/shaders.ts";
import type { Program } from "../commands/program.ts";
import type { JsonSchema } from "../scene/decode/decoder.ts";
import { decodeScene } from "../scene/decode-scene.ts";
import { jsonSchemaOf } from "../scene/json-schema.ts";
import type { SceneOptions } from "../scene/load-meshes.ts";
import type { Scene } from "../scene/scene.ts";
import type { Tree } from "../scene/tree.ts";
import { parseYaml } from "../scene/yaml/parse-yaml.ts";
import type { Extension } from "./extension.ts";
import { loadExtensions, VOCABULARY } from "./registry.ts";

// The way from a scene's text to a program, with every extension of the registry.

/** A program that a device can run. */
export type ExtendedProgram = Program<Extension>;

/** Paths are relative to the source of the tree's root. Most mistakes are not thrown, but left in `Scene.mistakes`. */
export const sceneFromTree = (root: Tree, options: SceneOptions): Promise<Scene> =>
  decodeScene(root, VOCABULARY, options);

/** Reads a scene in YAML or JSON, and the meshes and other files that it names. */
export async function loadScene(source: Source, options: SceneOptions): Promise<Scene> {
  return await sceneFromTree(await parseYaml(source), options);
}

/** Loads the extensions that a scene needs, and compiles it. One `InputError` has all its mistakes. */
export function compileScene(scene: Scene, options: CompileOptions): Promise<ExtendedProgram> {
  return compileProgram(scene, options, (declared) =>
    loadExtensions(
      ({ name, capabilities = [], isNeededBy }) =>
        scene.extensions.has(name) || capabilities.some((each) => declared.has(each)) || (isNeededBy?.(scene) ?? false),
    ),
  );
}

/** The scene format as a JSON Schema of draft 7, which editors' YAML support reads. */
export const sceneJsonSchema = (): JsonSchema => jsonSchemaOf(VOCABULARY);
