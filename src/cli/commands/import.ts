import { existsSync } from "node:fs";
import { dirname, extname } from "node:path";
import { decodeText } from "../../base/decode-text.ts";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError } from "../../base/errors.ts";
import { SCRIPT_TOOLS } from "../../import/script-tools.ts";
import { isModelPath } from "../../render/load-input.ts";
import { defineCommand, type FlagValues } from "../command.ts";
import { optional, PATH, toggle } from "../flag.ts";
import { SCENE_FLAGS } from "../scene-flags.ts";
import { print } from "../terminal.ts";
import { writeUninterrupted } from "../write-uninterrupted.ts";

const FLAGS = {
  out: optional("--out <file>", "Write the scene to this file", PATH),
  force: toggle("--force", "Replace that file if it is there"),
  noCache: SCENE_FLAGS.noCache,
};

async function toYaml(path: string, { out, noCache }: FlagValues<typeof FLAGS>): Promise<string> {
  const files = new DiskReader();
  if (isModelPath(path)) {
    const { importModel } = await import("../../import/model/import-model.ts");
    return (await importModel(path, { files, folder: dirname(out ?? ".") })).text;
  }
  const tool = SCRIPT_TOOLS.get(extname(path).toLowerCase());
  if (!tool) {
    const help = `give a model, or a script: ${[...SCRIPT_TOOLS.keys()].join(", ")}`;
    throw new InputError(`"${path}" is not a kind of file that can be imported`, { help });
  }
  const { importScript } = await import("../../import/import-script.ts");
  const { printScene } = await import("../../import/print-scene.ts");
  return printScene(await importScript({ path, text: decodeText(files.read(path)) }, tool, { files, cache: !noCache }));
}

export const command = defineCommand({
  operands: "<file>",
  summary: "Print a test script or a model as a scene in YAML",
  flags: FLAGS,
  examples: ["import blend.amber", "import blend.amber --out blend.yaml"],
  async run([path], flags) {
    const { out, force } = flags;
    if (out !== undefined && !/\.ya?ml$/i.test(out)) {
      throw new InputError(`a scene is a YAML file, but "${out}" does not end in .yaml`);
    }
    if (out !== undefined && !force && existsSync(out)) {
      throw new InputError(`"${out}" is already there`, { help: "give another name, or --force" });
    }
    const yaml = await toYaml(path, flags);
    if (out === undefined) print(yaml.replace(/\n$/, ""));
    else await writeUninterrupted(out, yaml);
    return 0;
  },
});
