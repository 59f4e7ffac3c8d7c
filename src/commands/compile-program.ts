import { Problems } from "../base/problems.ts";
import type { Scene } from "../scene/scene.ts";
import { START } from "../scene/staged.ts";
import type { ObjectHooks } from "./objects/create-objects.ts";
import { createObjects } from "./objects/create-objects.ts";
import type { CompileOptions } from "./objects/shaders.ts";
import { ShaderLibrary } from "./objects/shaders.ts";
import type { Program } from "./program.ts";
import { recordFrame } from "./record/record-frame.ts";
import type { RecordingHooks } from "./record/recorder.ts";
import { resolveExpectation } from "./results/resolve-expectation.ts";
import { resolveOutputs } from "./results/resolve-outputs.ts";
import { Validator } from "./validator.ts";

/** Loads the extensions that a scene needs, by name, given the SPIR-V capabilities that its shaders declare. */
export type ExtensionLoader<Extension> = (capabilities: ReadonlySet<string>) => Promise<ReadonlyMap<string, Extension>>;

/** Compiles a scene's shaders, makes its objects and records its first frame. One `InputError` has all its mistakes. */
export async function compileProgram<Extension extends ObjectHooks & RecordingHooks>(
  scene: Scene,
  options: CompileOptions,
  load: ExtensionLoader<Extension>,
): Promise<Program<Extension>> {
  const problems = new Problems();
  if (scene.mistakes) problems.absorb(scene.mistakes);
  for (const warning of scene.warnings) problems.add(warning);
  const momentOf = (frame: number) => problems.attempt(() => scene.momentOf(frame)) ?? { ...START, frame };
  const validator = new Validator(problems, scene.features, momentOf(0));
  const shaders = await ShaderLibrary.compile(scene, options, problems);
  const extensions = await load(shaders.capabilities());
  const hooks = [...extensions.values()];
  const objects = await createObjects(validator, scene, shaders, hooks);
  // Only the latest recording is kept, since one may hold millions of operations.
  let latest = { frame: 0, ...recordFrame(objects, hooks, 0, problems) };
  const outputs = resolveOutputs(validator, objects);
  const end = momentOf(scene.frames - 1);
  const expectations = scene.expect.flatMap(
    (each) => problems.attempt(() => resolveExpectation(validator, objects, each.get(end))) ?? [],
  );
  problems.throwIfAny();

  const recordLater = (frame: number) => {
    const found = new Problems();
    const recording = recordFrame(objects, hooks, frame, found);
    found.throwIfAny();
    for (const warning of found.warnings) problems.add(warning);
    return recording;
  };
  return {
    scene,
    extensions,
    buffers: objects.buffers,
    images: objects.images,
    extensionObjects: objects.extensionObjects,
    queryPools: objects.queryPools,
    setup: objects.setup,
    frames: scene.frames,
    prints: shaders.prints,
    record(frame) {
      if (frame !== latest.frame) latest = { frame, ...recordLater(frame) };
      return latest.operations;
    },
    outputs,
    expectations,
    get checkpoints() {
      return latest.checkpoints;
    },
    get dependencies() {
      return latest.dependencies;
    },
    warnings: problems.warnings,
  };
}
