import { dirname, extname } from "node:path";
import { decodeText } from "../../base/decode-text.ts";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError } from "../../base/errors.ts";
import { importScript } from "../../import/import-script.ts";
import { printScene, sourceComments } from "../../import/print-scene.ts";
import { SCRIPT_TOOLS } from "../../import/script-tools.ts";
import { isModelPath } from "../../render/load-input.ts";
import { importModel } from "../../viewer/import-model.ts";
import { defineCommand, type FlagValues } from "../command.ts";
import { optional, PATH, toggle } from "../flag.ts";
import { writeUninterrupted } from "../interrupts.ts";
import { MODEL_FLAGS, modelParams } from "../model-flags.ts";
import { checkNewScene } from "../operands.ts";
import { SCENE_FLAGS } from "../scene-flags.ts";
import { print, printDiagnostics } from "../terminal.ts";

const FLAGS = {
  out: optional("--out <file>", "Write the scene to this file", PATH),
  force: toggle("--force", "Replace that file if it is there"),
  noCache: SCENE_FLAGS.noCache,
  ...MODEL_FLAGS,
  set: { ...SCENE_FLAGS.set, help: "For a model: give a param of its scene another value; may be repeated" },
};

async function toYaml(path: string, flags: FlagValues<typeof FLAGS>): Promise<string> {
  const { out, noCache, set } = flags;
  const overrides = new Map([...Object.entries(modelParams(flags, [path])), ...set]);
  const files = new DiskReader();
  if (isModelPath(path)) {
    const { tree, scene } = await importModel(path, { files, overrides, folder: dirname(out ?? ".") });
    if (scene.mistakes) throw scene.mistakes;
    printDiagnostics(scene.warnings);
    return printScene(tree, sourceComments);
  }
  if (set.length > 0) throw new InputError(`--set is for a model, and ${path} is not one`);
  const tool = SCRIPT_TOOLS.get(extname(path).toLowerCase());
  if (!tool) {
    const help = `give a model, or a script: ${[...SCRIPT_TOOLS.keys()].join(", ")}`;
    throw new InputError(`"${path}" is not a kind of file that can be imported`, { help });
  }
  return printScene(await importScript({ path, text: decodeText(files.read(path)) }, tool, { files, cache: !noCache }));
}

export const command = defineCommand({
  operands: "<file>",
  summary: "Print a test script or a model as a scene in YAML",
  flags: FLAGS,
  examples: [
    "import blend.amber",
    "import blend.amber --out blend.yaml",
    "import model.glb --view front --out model.yaml",
  ],
  async run([path], flags) {
    const { out, force } = flags;
    if (out !== undefined) checkNewScene(out, force);
    const yaml = await toYaml(path, flags);
    if (out === undefined) print(yaml.replace(/\n$/, ""));
    else writeUninterrupted(out, yaml);
    return 0;
  },
});
