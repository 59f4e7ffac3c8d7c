import { basename, dirname, extname, isAbsolute, relative, sep } from "node:path";
import { loadModel, type Model } from "../assets/load-model.ts";
import type { FileReader } from "../base/file-reader.ts";
import { sceneFromTree } from "../extensions/mod.ts";
import type { Scene } from "../scene/scene.ts";
import type { Tree } from "../scene/tree.ts";
import { checkValues, splitSettings } from "./settings.ts";
import { studioScene } from "./studio-scene.ts";

interface ModelOptions {
  readonly files: FileReader;
  /** Texts for the scene's options, by name. */
  readonly overrides?: ReadonlyMap<string, string>;
  /** Where the scene is to be kept, if it is printed. By default, beside the model. */
  readonly folder?: string;
}

interface ImportedModel {
  /** It names the model by its path from the folder. */
  readonly tree: Tree;
  readonly scene: Scene;
}

/** Builds the scene that shows a model. The model is read once. */
export async function importModel(path: string, options: ModelOptions): Promise<ImportedModel> {
  const { files, overrides = new Map<string, string>(), folder = dirname(path) } = options;
  const { shape, params } = splitSettings(overrides);
  const model = await loadModel(path, { files, normalize: true });
  const extension = extname(path).toLowerCase();
  const route = relative(folder, path);
  const tree = await studioScene(model, {
    file: (isAbsolute(path) && route.startsWith("..") ? path : route).replaceAll(sep, "/"),
    stem: basename(path, extname(path)).replace(/[{}\\:\p{Cc}]/gu, "_"),
    shape,
    params,
    at: { source: { path, text: "" }, offset: 0 },
    // 3D printers, and the CAD programs that feed them, have z up.
    up: extension === ".stl" ? "z" : "y",
    srgbColors: extension !== ".gltf" && extension !== ".glb",
  });

  // The model's warnings are about its own file, and have no place in a text that the user has not seen.
  const models = new Map<string, Model>([["model", { ...model, warnings: [] }]]);
  const scene = await sceneFromTree(tree, { files, overrides: params, models });
  checkValues(params, scene.variables);
  return { tree, scene: { ...scene, warnings: [...model.warnings, ...scene.warnings] } };
}
