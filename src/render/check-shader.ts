import { mapAll } from "../base/problems.ts";
import { describeDescriptors } from "../device/descriptor-table.ts";
import { loadExtensions } from "../extensions/registry.ts";
import { rehearse } from "../kernels/rehearse.ts";
import { createShader, entryPointsOf } from "../shader/create-shader.ts";
import { capabilitiesOf } from "../shader/spirv/instructions.ts";
import type { Job } from "./job.ts";
import { compileShaderFile } from "./shader-file.ts";

/** Compiles a shader file and translates each of its entry points, which shows whether a scene could run them. */
export async function checkShader(job: Job, cache?: boolean): Promise<void> {
  job.enter("compile");
  const settings = job.options.shader ?? {};
  const { words, warnings, source } = await compileShaderFile(job.input, settings, job.files, cache);
  job.warn(warnings);
  job.enter("link");
  const options = { name: source.path, words, at: source.at };
  const all = entryPointsOf(options);
  const chosen = all.filter(({ stage }) => stage === (settings.stage ?? stage));
  // Without any, this says what there is instead.
  if (chosen.length === 0) createShader({ ...options, stage: settings.stage });
  const shaders = mapAll(chosen, (each) => createShader({ ...options, ...each }));
  for (const shader of shaders) {
    const declared = capabilitiesOf(words);
    const loaded = await loadExtensions(
      ({ pipeline, capabilities = [] }) =>
        Boolean(pipeline?.stages?.includes(shader.stage)) || capabilities.some((each) => declared.includes(each)),
    );
    const extensions = [...loaded.values()];
    const signature = describeDescriptors(
      shader,
      [],
      extensions.flatMap(({ dialect }) => dialect ?? []),
    );
    rehearse({ shader, signature }, (_, memory) =>
      extensions.map((each) => each.rehearsal?.(shader, memory)).find(Boolean),
    );
  }
}
