import { extname, resolve } from "node:path";
import { decodeText } from "../base/decode-text.ts";
import type { Source } from "../base/diagnostic.ts";
import type { DiskReader } from "../base/disk-reader.ts";
import type { FileReader } from "../base/file-reader.ts";
import { loadScene, sceneFromTree } from "../extensions/mod.ts";
import { SCRIPT_TOOLS, type Tool } from "../import/script-tools.ts";
import type { SceneOptions } from "../scene/load-meshes.ts";
import type { Scene } from "../scene/scene.ts";
import { treeFromValue } from "../scene/tree-from-value.ts";

/** Where a scene comes from. A `path` names it in messages, and is what the paths in it are relative to. */
export type Input =
  /** With `anywhere`, this one file may lie outside the root folder. */
  | { readonly file: string; readonly anywhere?: boolean }
  | { readonly text: string; readonly path?: string }
  | { readonly scene: object; readonly path?: string };

interface LoadOptions extends SceneOptions {
  readonly files: DiskReader;
  /** Whether compiled shaders are kept on disk between runs. */
  readonly cache?: boolean;
}

/** A file whose contents are fetched only if the loader wants them. */
interface InputFile {
  readonly path: string;
  /** Reads this file, even where the root folder would not, and what it refers to. */
  readonly files: FileReader;
  source(): Source;
}

type Loader = (file: InputFile, options: LoadOptions) => Promise<Scene>;

const loadYaml: Loader = (file, options) => loadScene(file.source(), options);

const loadModel: Loader = async ({ path, files }, options) =>
  (await (await import("../viewer/import-model.ts")).importModel(path, { ...options, files })).scene;

const loadScript =
  (tool: Tool): Loader =>
  async (file, options) => {
    const { importScript } = await import("../import/import-script.ts");
    return sceneFromTree(await importScript(file.source(), tool, options), options);
  };

/** Every kind of input, by its extension. The rarer ones import their code when they are called. Any other file is read as YAML. */
const LOADERS = new Map<string, Loader>([
  [".yaml", loadYaml],
  [".yml", loadYaml],
  [".json", loadYaml],
  ...[...SCRIPT_TOOLS].map(([extension, tool]) => [extension, loadScript(tool)] as const),
  ...[".obj", ".gltf", ".glb", ".stl", ".ply"].map((extension) => [extension, loadModel] as const),
]);

/** Whether a file's name says that it can be rendered. */
export function isInputPath(path: string): boolean {
  return LOADERS.has(extname(path).toLowerCase());
}

/** Whether it says that the file is a bare model. */
export function isModelPath(path: string): boolean {
  return LOADERS.get(extname(path).toLowerCase()) === loadModel;
}

/** Whether an importer makes its commands and its memory, as for a script or a model. */
export function isImported(input: Input): boolean {
  return !("scene" in input) && (LOADERS.get(extname(inputName(input)).toLowerCase()) ?? loadYaml) !== loadYaml;
}

/** What messages and reports call it. */
export function inputName(input: Input): string {
  return "file" in input ? input.file : (input.path ?? "<scene>");
}

/** Reads a scene, a script or a model, as its name says. */
export async function loadInput(input: Input, options: LoadOptions): Promise<Scene> {
  const path = inputName(input);
  if ("scene" in input) {
    return sceneFromTree(treeFromValue(input.scene, { source: { path, text: "" }, offset: 0 }), options);
  }
  const read = (wanted: string) => {
    if (wanted !== path) return options.files.read(wanted);
    if ("text" in input) return new TextEncoder().encode(input.text);
    options.files.paths.add(resolve(path));
    return input.anywhere ? options.files.readAnywhere(path) : options.files.read(path);
  };
  const source = () => ({ path, text: "text" in input ? input.text : decodeText(read(path)) });
  const load = LOADERS.get(extname(path).toLowerCase()) ?? loadYaml;
  return load({ path, files: { read, list: (folder) => options.files.list(folder) }, source }, options);
}
