import { basename, dirname, extname, isAbsolute, relative, sep } from "node:path";
import { loadModel, type Model } from "../assets/load-model.ts";
import type { FileReader } from "../base/file-reader.ts";
import { loadScene } from "../scene/load-scene.ts";
import type { Scene } from "../scene/scene.ts";
import { checkValues } from "./check-values.ts";
import { sceneText } from "./scene-text.ts";
import { splitSettings } from "./settings.ts";

interface ModelOptions {
  readonly files: FileReader;
  /** Texts for the scene's options, by name. */
  readonly overrides?: ReadonlyMap<string, string>;
  /** Where the scene's text is to be kept. By default, beside the model. */
  readonly folder?: string;
}

interface ImportedModel {
  /** YAML that gives the same scene, once it is saved in the folder. */
  readonly text: string;
  readonly scene: Scene;
}

/** Builds the scene that shows a model. The model is read once. */
export async function importModel(path: string, options: ModelOptions): Promise<ImportedModel> {
  const { files, overrides = new Map<string, string>(), folder = dirname(path) } = options;
  const { params } = splitSettings(overrides);
  const model = await loadModel(path, { files, normalize: true });
  const extension = extname(path).toLowerCase();
  const route = relative(folder, path);
  const text = sceneText(model, {
    file: (isAbsolute(path) && route.startsWith("..") ? path : route).replaceAll(sep, "/"),
    stem: basename(path, extname(path)).replace(/[{}\\:\p{Cc}]/gu, "_"),
    settings: overrides,
    // 3D printers, and the CAD programs that feed them, have z up.
    up: extension === ".stl" ? "z" : "y",
    srgbColors: extension !== ".gltf" && extension !== ".glb",
  });

  // The model's warnings are about its own file, and have no place in a text that the user has not seen.
  const models = new Map<string, Model>([["model", { ...model, warnings: [] }]]);
  const scene = await loadScene({ path: `${path} (as a scene)`, text }, { files, overrides: params, models });
  checkValues(params, scene.variables);
  return { text, scene: { ...scene, warnings: [...model.warnings, ...scene.warnings] } };
}
