import type { Source } from "../base/diagnostic.ts";
import { InputError } from "../base/errors.ts";
import { Problems } from "../base/problems.ts";
import type { Tree } from "../scene/tree.ts";
import { treeFromValue } from "../scene/tree-from-value.ts";
import { type CompileOptions, compileShader } from "../shader/compile-shader.ts";
import { createShader } from "../shader/create-shader.ts";
import type { Reflection } from "../shader/shader.ts";
import { readAmberScript } from "./amber-script/read-amber-script.ts";
import { checkLimit } from "./script/limits.ts";
import type { AttachedShader } from "./script/pipeline.ts";
import { Scanner } from "./script/scanner.ts";
import { SceneWriter, type Script, writeSteps } from "./script/scene-writer.ts";
import type { Tool } from "./script-tools.ts";
import { readVkScript } from "./vk-script/read-vk-script.ts";

/** The contents tell the language: many a VkScript file is named `.amber`. */
async function readScript(source: Source, tool: Tool, { files }: CompileOptions): Promise<Script> {
  const scanner = new Scanner(source);
  if (!scanner.nextLine()) throw new InputError("the script is empty", { at: { source, offset: 0 } });
  const hasSections = /^\[/m.test(source.text);
  const startsWithKeyword = /^[A-Z_]+$/.test(scanner.word("a word").text);
  if (source.text.startsWith("#!amber") || !hasSections || startsWithKeyword) {
    return readAmberScript(source, files);
  }
  return readVkScript(source, tool);
}

/** A shader that does not compile is left out. Its mistakes are reported with those of the scene. */
async function reflectVertexShaders({ pipelines }: Script, options: CompileOptions) {
  const reflections = new Map<AttachedShader, Reflection>();
  for (const attached of new Set(pipelines.flatMap(({ stages }) => stages.get("vertex") ?? []))) {
    const { shader, entryPoint, specialization: given = [] } = attached;
    const specialization = new Map([...given].map(([id, { value }]) => [id, Number(value)]));
    await new Problems().attemptAsync(async () => {
      const { name, at } = shader;
      const source = { ...shader, stage: "vertex", path: at.source.path, locate: () => at } as const;
      const { words } = await compileShader(source, options);
      reflections.set(
        attached,
        createShader({ name, words, stage: "vertex", entryPoint, specialization, at }).reflection,
      );
    });
  }
  return reflections;
}

/** Turns AmberScript, VkScript or a VkRunner script into the tree of a scene, placed in the script. */
export async function importScript(source: Source, tool: Tool, options: CompileOptions): Promise<Tree> {
  const start = { source, offset: 0 };
  checkLimit(source.text.length, "characters in a script", start);
  const script = await readScript(source, tool, options);
  const scene = new SceneWriter(script, await reflectVertexShaders(script, options));
  // A shader must compile even if its pipeline only clears.
  for (const { stages } of script.pipelines) for (const [stage, attached] of stages) scene.shader(stage, attached);
  return treeFromValue(scene.finish(writeSteps(scene, script.steps)), start);
}
