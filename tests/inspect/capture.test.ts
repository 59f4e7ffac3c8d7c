import assert from "node:assert/strict";
import { test } from "node:test";
import { captureFrame } from "../../src/inspect/capture/capture-frame.ts";
import { listSteps } from "../../src/inspect/capture/list-steps.ts";
import { FINEST, planCapture } from "../../src/inspect/capture/plan-capture.ts";
import { Replay } from "../../src/inspect/replay.ts";
import { Engine } from "../../src/render/engine.ts";
import { Surface } from "../../src/report/debugger/page/surface.ts";
import { engine } from "../render/support.ts";
import { BARS_SCENE, coveringScene } from "../support/capture-scenes.ts";

async function replaying(text, use, on = engine) {
  let found: unknown;
  const { diagnostics } = await on.run({ text }, {}, (_, program, { device }) => {
    found = use(new Replay(device, program, program.frames - 1));
  });
  assert.deepEqual(
    diagnostics.filter(({ severity }) => severity === "error"),
    [],
  );
  return found;
}

/** A capture, with `at`, which gives the samples of a pixel after an event as the page would. */
async function captured(text, options = {}, on = engine) {
  const capture = await replaying(text, (replay) => captureFrame(replay, { inspect: "", ...options }), on);
  const { events, surfaces } = capture.frame;
  const loaded = await Promise.all(surfaces.map((each) => Surface.load(each, capture.patches)));
  const at = (event, role, point, layer = 0) => {
    const { stop } = events[event];
    const surface = loaded[events[stop].views.find((view) => view.role === role).surfaces[layer]];
    surface.seek(stop);
    return surface.samplesOf(surface.bytesAt(point));
  };
  return { ...capture, events, surfaces, at };
}

test("each attachment is kept after each draw, forwards and backwards, also what the pass does not store", async () => {
  const { events, at, omissions } = await captured(BARS_SCENE);
  assert.deepEqual(omissions, []);
  assert.deepEqual(
    events.map(({ kind, draw, labels, isBlank }) => [kind, draw, labels.length, isBlank]),
    [["pass", undefined, 0, undefined], ...[0, 1, 2].map((draw) => ["draw", draw, 1, undefined]), ["draw", 3, 0, true]],
  );
  for (const event of [0, 1, 2, 3, 4, 2, 0, 3, 1]) {
    for (const x of [0, 5, 9, 15]) {
      // Bar i covers the columns from 4i on, at the depth 0.5 − i/8. The last draw is behind them all.
      const bars = Math.min(event, 3, Math.floor(x / 4) + 1);
      const color = bars === 0 ? [0, 0, 0, 1] : [bars * 1000.5, -x - 0.5, 0, 1];
      assert.deepEqual(
        ["color 0", "depth", "stencil", "overdraw"].map((role) => at(event, role, [x, 3])[0]),
        [color, [bars === 0 ? 1 : 0.5 - (bars - 1) / 8], [bars], [bars + Number(event === 4)]],
      );
    }
  }
  assert.deepEqual(
    events[4].funnel.find(({ isLoss }) => isLoss),
    { count: 128, text: "failed the depth test", isLoss: true },
  );
});

test("samples and layers are kept apart, and a resolve is an event", async () => {
  const { events, at } = await captured(
    coveringScene({
      images: `{ many: { format: r32_sfloat, extent: [4, 4], samples: 4, arrayLayers: 3 }, one: { format: r32_sfloat, extent: [4, 4], arrayLayers: 3 } }`,
      pass: "viewMask: 5, colorAttachments: [{ image: many, clearValue: [0], storeOp: dont_care, resolveImage: one }]",
      color: "vec4(10 * gl_ViewIndex + gl_SampleID)",
    }),
  );
  assert.equal(events[2].command, "endRendering");
  assert.deepEqual(
    [0, 1].map((layer) => at(1, "color 0", [1, 2], layer).flat()),
    [
      [0, 1, 2, 3],
      [20, 21, 22, 23],
    ],
  );
  assert.deepEqual(at(2, "resolved color 0", [1, 2], 1), [[21.5]]);
});

test("the shading cost counts each turn of a loop, and is the same on every target and number of threads", async () => {
  const scene = coveringScene({
    images: "{ color: { extent: [70, 3] } }",
    before: "float sum = 0; for (int i = 0; i < int(gl_FragCoord.x); i++) sum += sin(float(i));",
    color: "vec4(sum)",
  });
  const other = new Engine({ target: "wasm", threads: 3 });
  try {
    for (const on of [engine, other]) {
      const { at } = await captured(scene, {}, on);
      // The fragment, and the last test with its conversion; for each turn that test, a conversion, a sine and two sums.
      for (const x of [0, 1, 7, 64, 69])
        assert.deepEqual(at(1, "shading cost", [x, 2]), [[1 + 2 + x * (2 + 1 + 8 + 2)]]);
    }
  } finally {
    await other.close();
  }
});

const NOISE = "vec4(uint(gl_FragCoord.x) * 7919u * uint(gl_FragCoord.y + 3) * (uint(pushed) + 11u) % 65521u)";
const noiseAt = ([x, y], draw) => (x * 7919 * (y + 3) * (draw + 11)) % 65521;
const noisy = (side, draws) =>
  coveringScene({ images: `{ color: { format: r32_sfloat, extent: [${side}, ${side}] } }`, color: NOISE, draws });

test("an image that does not fit keeps fewer pixels, with their exact values, and says so", async () => {
  const { patches, surfaces, omissions, at } = await captured(noisy(200, 1), { mostPatchBytes: 40_000 });
  assert.ok(patches.length <= 40_000, `${patches.length} bytes`);
  assert.equal(surfaces[0].stride, 2);
  assert.match(omissions.join(), /One pixel of each 2×2 is kept of color/);
  assert.deepEqual(at(1, "color 0", [101, 50]), [[noiseAt([100, 50], 0)]]);
});

test("draws that do not fit share pictures, unless they are asked for", async () => {
  const [scene, mostPatchBytes] = [noisy(32, 200), 150_000];
  const { patches, events, omissions, at } = await captured(scene, { mostPatchBytes });
  assert.ok(patches.length <= mostPatchBytes, `${patches.length} bytes`);
  const shared = events.findIndex(({ stop }, i) => stop !== i);
  assert.deepEqual(at(shared, "color 0", [5, 7]), [[noiseAt([5, 7], events[events[shared].stop].draw)]]);
  assert.match(omissions.join(), /share the pictures of a later one/);
  assert.equal(events.length, 201);

  const some = await captured(scene, { mostPatchBytes, draws: [100, 110] });
  for (let draw = 99; draw <= 110; draw++)
    assert.deepEqual(some.at(draw + 1, "color 0", [5, 7]), [[noiseAt([5, 7], draw)]]);
});

test("the plan for 10,000 draws on eight 4K float attachments bounds the memory and the comparisons", async () => {
  const names = [..."abcdefgh"];
  const scene = coveringScene({
    images: `{ ${names.map((name) => `${name}: { format: r32g32b32a32_sfloat, extent: [3840, 2160] }`)} }`,
    pass: `colorAttachments: [${names.map((name) => `{ image: ${name} }`)}]`,
    draws: 10_000,
  });
  const { stops, strides } = await replaying(scene, ({ commands }) => planCapture(listSteps(commands), FINEST));
  const [subjects] = stops.values();
  const bytes = subjects.reduce(
    (sum, { key, format }) => sum + (3840 * 2160 * format.bytes) / strides.get(key) ** 2,
    0,
  );
  assert.ok(bytes <= 192 * 2 ** 20 && bytes * stops.size <= 2 ** 32 && stops.size > 16, `${stops.size} × ${bytes}`);
  assert.equal([...stops.keys()].at(-1).draw, 9999);
});
