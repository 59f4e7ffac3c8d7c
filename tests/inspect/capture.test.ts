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

test("the plan for 10,000 draws on eight 4K float attachments bounds the memory and the time", async () => {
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
  assert.ok(
    bytes <= 192 * 2 ** 20 && 3840 * 2160 * stops.size <= 2 ** 32 && stops.size > 16,
    `${stops.size} × ${bytes}`,
  );
  assert.equal([...stops.keys()].at(-1).draw, 9999);
});

test("outside a pass, what an image held before is told from what a command changed, and uniforms are those of the time", async () => {
  const { events, surfaces, frame, at } = await captured(`frames: 2
images: { marks: { format: r32_uint, extent: [4, 1] } }
buffers: { place: { u32: [0] } }
shaders:
  cs:
    stage: compute
    glsl: |
      #version 450
      layout(binding = 0, r32ui) uniform uimage2D marks;
      layout(binding = 1) uniform Place { int x; };
      void main() { imageStore(marks, ivec2(x, 0), uvec4(7 + x)); }
pipelines: { mark: { compute: cs } }
commands:
  - bindPipeline: mark
  - pushDescriptorSet: { set: 0, writes: { 0: { image: marks }, 1: { buffer: place } } }
  - repeat: { count: 2, as: i, commands: [{ updateBuffer: { dstBuffer: place, u32: [2 * frame + i] } }, { dispatch: 1 }] }
`);
  assert.deepEqual(
    surfaces[0].patches.map(({ event, isFound = false }) => [event, isFound]),
    [
      [1, true],
      [1, false],
      [3, false],
    ],
  );
  assert.deepEqual(
    [0, 1, 2, 3].flatMap((x) => at(1, "set 0 binding 0", [x, 0])[0]),
    [7, 8, 9, 0],
  );
  const lastState = ({ state }) => state.slice(-2).map((number) => frame.texts[number]);
  assert.deepEqual([events[1], events[3]].map(lastState), [
    ["Place.x", "2"],
    ["Place.x", "3"],
  ]);
});

test("every pixel is right after each of some random draws and clears, in passes with odd render areas", async () => {
  const [width, height] = [150, 70];
  let seed = 5;
  const roll = (sides) => {
    seed = (seed * 48271) % 2147483647;
    return seed % sides;
  };
  const rectIn = ([x, y, w, h]) => {
    const [left, top] = [roll(w), roll(h)];
    return [x + left, y + top, 1 + roll(w - left), 1 + roll(h - top)];
  };
  const wanted = new Float32Array(width * height);
  const [commands, states] = [[{ bindPipeline: "cover" }], []];
  const fill = ([x, y, w, h], value) => {
    for (let row = y; row < y + h; row++) wanted.fill(value, row * width + x, row * width + x + w);
    states.push(wanted.slice());
  };
  for (const renderArea of [
    [0, 0, width, height],
    [33, 5, 101, 61],
    [3, 37, 140, 33],
  ]) {
    commands.push({ beginRendering: { renderArea, colorAttachments: [{ image: "color" }] } });
    states.push(wanted.slice());
    for (let i = 0; i < 12; i++) {
      const [rect, value] = [rectIn(renderArea), 1 + roll(1000)];
      const clear = { attachments: [{ aspectMask: "color", clearValue: [value] }], rects: [{ rect }] };
      const draw = [
        { setScissor: { scissors: [rect] } },
        { pushConstants: { values: { pushed: value } } },
        { draw: 3 },
      ];
      commands.push(...(i % 5 === 3 ? [{ clearAttachments: clear }] : draw));
      fill(rect, value);
    }
    commands.push("endRendering");
  }
  const scene = coveringScene({
    images: `{ color: { format: r32_sfloat, extent: [${width}, ${height}] } }`,
    color: "vec4(pushed)",
  });
  const { surfaces, patches, events } = await captured(
    scene.replace(/commands:.*/s, `commands: ${JSON.stringify(commands)}`),
  );
  assert.equal(events.length, states.length);
  const surface = await Surface.load(surfaces[0], patches);
  for (const [event, state] of states.entries()) {
    surface.seek(event);
    assert.ok(Buffer.from(state.buffer).equals(surface.bytes), `after event ${event}`);
  }
});
