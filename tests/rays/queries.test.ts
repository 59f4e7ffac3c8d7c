import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { times } from "../support/dice.ts";
import { assertImage, render } from "../support/render-scene.ts";
import { sceneOf, shader, sheet } from "./support.ts";

const SLOPE = sceneOf([sheet(4, 0.25)]);
const BUILD = { buildAccelerationStructures: ["mesh", "world"] };
const WORLD = { accelerationStructure: "world" };

const drawDepths = (descriptor, scene) => ({
  ...scene,
  images: { depths: { format: "r32g32_sfloat", extent: [8, 8] } },
  shaders: { vertex: shader("depth.vert"), fragment: shader("depth.frag") },
  pipelines: { draw: { vertex: "vertex", fragment: "fragment" } },
  commands: [
    ...(scene ? [BUILD] : []),
    { beginRendering: ["depths"] },
    { bindPipeline: "draw" },
    { pushDescriptorSet: { writes: { 0: descriptor } } },
    { draw: 3 },
    "endRendering",
  ],
});

/** The fragment shader leaves out every third diagonal, so that its query runs in only some of the lanes. */
const bothStages = (depthAt) => (x, y) => [depthAt(x + 0.5), (x + y + 1) % 3 === 0 ? -1 : depthAt(x + 0.5)];

test("vertex and fragment shaders can query rays", async () => {
  const { image } = await render(drawDepths(WORLD, SLOPE));
  assertImage(
    image("depths"),
    bothStages((x) => 4 + x / 4),
    1e-3,
  );
});

test("rays miss a null descriptor, in a scene without structures", async () => {
  const { image } = await render(drawDepths({}));
  assertImage(
    image("depths"),
    bothStages(() => 0),
  );
});

test("queries in an array are apart from each other, and last across barriers", async () => {
  const { f32 } = await render({
    ...SLOPE,
    buffers: { ...SLOPE.buffers, results: { size: 16 * 24 } },
    shaders: { several: shader("several.comp") },
    pipelines: { several: { compute: "several" } },
    commands: [
      BUILD,
      { bindPipeline: "several" },
      { pushDescriptorSet: { writes: { 0: [WORLD, WORLD], 1: { buffer: "results" } } } },
      "dispatch",
    ],
  });
  // Half the invocations index past the two descriptors, and so miss.
  assertClose(
    f32("results"),
    times(24, (x) => [x, 1, x % 4 < 2 ? 4 + x / 4 : 0, 2.25]),
    1e-3,
  );
});
