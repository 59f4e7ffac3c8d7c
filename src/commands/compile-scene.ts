import { Problems } from "../base/problems.ts";
import type { Scene } from "../scene/scene.ts";
import { START } from "../scene/staged.ts";
import { loadRecordingExtensions } from "./extensions.ts";
import { createObjects } from "./objects/create-objects.ts";
import type { CompileOptions } from "./objects/shaders.ts";
import type { Program } from "./program.ts";
import { loadLateFamilies } from "./record/late-families.ts";
import { recordFrame } from "./record/record-frame.ts";
import { resolveOutputs } from "./results/resolve-outputs.ts";
import { Validator } from "./validator.ts";

/** Compiles a scene's shaders, makes its objects and records its first frame. One `InputError` has all its mistakes. */
export async function compileScene(scene: Scene, options: CompileOptions): Promise<Program> {
  const problems = new Problems();
  if (scene.mistakes) problems.absorb(scene.mistakes);
  for (const warning of scene.warnings) problems.add(warning);
  const momentOf = (frame: number) => problems.attempt(() => scene.momentOf(frame)) ?? { ...START, frame };
  const validator = new Validator(problems, scene.features, momentOf(0));
  const extensions = await loadRecordingExtensions(scene);
  await loadLateFamilies(scene);
  const objects = await createObjects(validator, scene, options);

  const results = scene.expect.length > 0 ? await import("./results/resolve-expectation.ts") : undefined;
  // Only the latest recording is kept, since one may hold millions of operations.
  let latest = { frame: 0, ...recordFrame(objects, 0, problems) };
  const outputs = resolveOutputs(validator, objects);
  const end = momentOf(scene.frames - 1);
  const expectations = scene.expect.flatMap(
    (each) => problems.attempt(() => results?.resolveExpectation(validator, objects, each.get(end))) ?? [],
  );
  problems.throwIfAny();

  const recordLater = (frame: number) => {
    const found = new Problems();
    const recording = recordFrame(objects, frame, found);
    found.throwIfAny();
    for (const warning of found.warnings) problems.add(warning);
    return recording;
  };
  return {
    extensions,
    buffers: objects.buffers,
    images: objects.images,
    accelerationStructures: objects.accelerationStructures,
    queryPools: objects.queryPools,
    setup: objects.setup,
    frames: scene.frames,
    record(frame) {
      if (frame !== latest.frame) latest = { frame, ...recordLater(frame) };
      return latest.operations;
    },
    outputs,
    expectations,
    get checkpoints() {
      return latest.checkpoints;
    },
    warnings: problems.warnings,
  };
}
