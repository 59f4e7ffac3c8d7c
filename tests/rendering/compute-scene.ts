import { compute, render } from "../support/render-scene.ts";

/**
 * Dispatches GLSL that writes to `float results[]`, and gives the first `count` of them. `set` is bound as set 0;
 * other keys are sections of the scene.
 */
export async function computeResults(code, count, options = {}) {
  const { set, pipeline, before = [], commands = [{ dispatch: 1 }], threads, ...sections } = options;
  const scene = {
    ...sections,
    buffers: { results: { size: 4 * count }, ...sections.buffers },
    descriptorSets: { results: { 0: { buffer: "results" } }, set, ...sections.descriptorSets },
    shaders: {
      cs: compute(`layout(set = 3, binding = 0) buffer Results { float results[]; };
        int written = 0;
        void put(float value) { results[written++] = value; }
        ${code}`),
    },
    pipelines: { main: { compute: "cs", ...pipeline } },
    commands: [
      ...before,
      { bindPipeline: "main" },
      { bindDescriptorSets: { firstSet: 3, descriptorSets: ["results"] } },
      ...(set ? [{ bindDescriptorSets: { descriptorSets: ["set"] } }] : []),
      ...commands,
    ],
  };
  return (await render(scene, { threads })).f32("results");
}
