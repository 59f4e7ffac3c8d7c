// The same bytes, however the work is divided.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNumbers } from "../support/assert-numbers.ts";
import { dice, times } from "../support/dice.ts";
import { assertImage, compile, compute, render } from "../support/render-scene.ts";
import { ADD, DEPTH_TEST, fragmentShader, passScene, point, randomTriangle, rect, vertexShader } from "./pass-scene.ts";
import { randomFrame } from "./random-frame.ts";

/** The small bins are full after a few primitives, in the middle of a chunk. */
const SET_UPS = [
  { threads: 2 },
  { threads: 3, profile: true },
  { binBytes: 1 << 17 },
  { threads: 3, binBytes: 1 << 18 },
];

/** Gives the result of the plain set-up, once all others agree with it. */
async function renderEveryWay(scene, setUps = SET_UPS, plainSetUp = {}) {
  const program = await compile(scene);
  const plain = await render(program, plainSetUp);
  for (const options of setUps) {
    const other = await render(program, options);
    for (const kind of ["images", "buffers"]) {
      for (const [name, bytes] of plain[kind])
        assertNumbers(other[kind].get(name), bytes, `"${name}" with ${JSON.stringify(options)}:`);
    }
  }
  return plain;
}

const SIZE = [301, 203];

function randomVertices(count, reach) {
  const random = dice(count);
  const more = () => ({ z: random.real(-0.1, 1.1), w: random.real(0.5, 2), color: times(4, () => random.real()) });
  return times(count, () => randomTriangle(random, SIZE, reach, more)).flat();
}

test("a mix of draws, and what queries count of it", async () => {
  const shape = { size: SIZE, pipelineCount: 5, drawCount: 12, trianglesPerDraw: 1000, reach: 60 };
  const { options } = randomFrame(dice(5), shape);
  const pipelineStatistics = ["vertex_shader_invocations", "clipping_primitives", "fragment_shader_invocations"];
  const pools = ["passed", "statistics"];
  const result = await renderEveryWay(
    passScene({
      ...options,
      queryPools: { passed: {}, statistics: { queryType: "pipeline_statistics", pipelineStatistics } },
      buffers: { passed: { size: 4 }, statistics: { size: 12 } },
      before: pools.map((pool) => ({ beginQuery: pool })),
      after: pools.flatMap((pool) => [
        { endQuery: pool },
        { copyQueryPoolResults: { queryPool: pool, dstBuffer: pool } },
      ]),
    }),
  );
  assert.equal(result.u32("statistics")[0], options.vertices.length);
});

test("a multisampled pass that stores nothing but its resolves, with a clear in the middle", async () => {
  const vertices = randomVertices(2000, 40);
  const half = (firstVertex) => ({ draw: { vertexCount: vertices.length / 2, firstVertex } });
  const result = await renderEveryWay(
    passScene({
      size: SIZE,
      samples: 4,
      format: "r8g8b8a8_unorm",
      depth: "d32_sfloat",
      vertices,
      fs: fragmentShader(undefined, { qualifier: "smooth" }),
      pipeline: DEPTH_TEST,
      images: { resolved: { extent: SIZE }, nearest: { format: "d32_sfloat", extent: SIZE } },
      color: { clearValue: [0, 0, 1, 1], storeOp: "dont_care", resolveImage: "resolved" },
      rendering: {
        depthAttachment: {
          image: "depth",
          clearValue: 1,
          storeOp: "dont_care",
          resolveImage: "nearest",
          resolveMode: "min",
        },
      },
      commands: [
        half(0),
        {
          clearAttachments: {
            attachments: [{ aspectMask: "depth", clearValue: 0 }],
            rects: [{ rect: [61, 3, 70, 90] }],
          },
        },
        half(vertices.length / 2),
      ],
    }),
  );
  assert.ok(result.images.get("color").every((byte) => byte === 0));
  assert.deepEqual(result.image("nearest").at(100, 50), [0]);
  assert.ok(new Set(result.images.get("resolved")).size > 200);
});

for (const [what, fs] of Object.entries({
  "centroid varyings": fragmentShader(undefined, { qualifier: "centroid" }),
  gl_SampleMaskIn: fragmentShader("result = vec4(gl_SampleMaskIn[0]);"),
})) {
  test(`${what} under triangles that hide some of their samples`, () =>
    renderEveryWay(passScene({ size: SIZE, samples: 4, vertices: randomVertices(1500, 60), fs }), SET_UPS.slice(2)));
}

test("wide lines, and points as large as several tiles", async () => {
  const vs = vertexShader("gl_PointSize = 150.0 * inColor.r * inColor.g * inColor.b;");
  const state = (topology) => ({ ...ADD, inputAssembly: { topology }, rasterization: { lineWidth: 3 } });
  const commands = [{ draw: 3000 }, { bindPipeline: "points" }, { draw: 3000 }];
  const pipelines = { points: state("point_list") };
  await renderEveryWay(
    passScene({
      size: SIZE,
      vertices: randomVertices(1000, 30),
      vs,
      pipeline: state("line_strip"),
      pipelines,
      commands,
    }),
    SET_UPS.slice(2),
  );
});

test("more draws in a pass than a batch has room for", async () => {
  const result = await renderEveryWay(
    passScene({
      size: [70, 1],
      format: "r32_sfloat",
      vertices: times(70, (x) => [point(x, 0), point(x, 2), point(x + 1, 0)]).flat(),
      pipeline: ADD,
      commands: [{ repeat: { count: 70000, commands: [{ draw: { vertexCount: 3, firstVertex: "3 * (i % 70)" } }] } }],
    }),
    [{ threads: 2 }],
  );
  assertImage(result.image("color"), () => 1000);
});

const TICKETS = "layout(binding = 0) buffer Tickets { uint next; uint takers[]; };";
const ticketBuffer = (count) => ({ buffers: { tickets: { size: 4 + 4 * count } } });
const BIND_TICKETS = { pushDescriptorSet: { writes: { 0: { buffer: "tickets" } } } };

test("tickets that fragments draw from an atomic counter", async () => {
  const fs = fragmentShader("result = vec4(atomicAdd(next, 1));", { declarations: TICKETS });
  const vertices = times(15000, (i) => rect(2 * (i % 150), 2 * Math.floor(i / 150), 2, 2)).flat();
  const commands = [BIND_TICKETS, { draw: vertices.length }];
  const scene = passScene({ size: SIZE, vertices, fs, ...ticketBuffer(0), commands });
  // The size of the bins, which users cannot change, does decide the order in which tiles take their turns.
  const result = await renderEveryWay(scene, [{ threads: 3, binBytes: 1 << 18 }], { binBytes: 1 << 18 });
  assert.deepEqual(result.u32("tickets"), [60000]);
});

test("tickets that vertices draw", async () => {
  const vs = vertexShader("takers[atomicAdd(next, 1)] = gl_VertexIndex;", TICKETS);
  const vertices = randomVertices(9000, 9);
  const commands = [BIND_TICKETS, { draw: vertices.length }];
  const result = await renderEveryWay(
    passScene({ size: SIZE, vertices, vs, ...ticketBuffer(27000), commands }),
    SET_UPS.slice(0, 2),
  );
  assertNumbers(result.u32("tickets"), [27000, ...times(27000, (i) => i)]);
});

test("tickets that workgroups draw", async () => {
  const result = await renderEveryWay(
    {
      ...ticketBuffer(64000),
      shaders: {
        cs: compute(
          `layout(local_size_x = 64) in; ${TICKETS} void main() { takers[atomicAdd(next, 1)] = gl_GlobalInvocationID.x; }`,
        ),
      },
      pipelines: { main: { compute: "cs" } },
      commands: [{ bindPipeline: "main" }, BIND_TICKETS, { dispatch: 1000 }],
    },
    SET_UPS.slice(0, 2),
  );
  assertNumbers(result.u32("tickets"), [64000, ...times(64000, (i) => i)]);
});

test("large triangles give the same bytes in a draw of their own, which shades whole rows, and among many", async () => {
  const random = dice(11);
  const shade = () => ({ z: random.real(), color: times(4, () => random.real()) });
  // Small ones come first, and leave holes in the rows of a depth test. An edge that misses a corner leaves a nick.
  const triangles = [
    ...times(12, () => randomTriangle(random, SIZE, 3, () => ({ ...shade(), z: 0 }))),
    ...times(16, () => times(3, () => point(random.real(-400, 700), random.real(-300, 500), shade()))),
    [point(64.9, 64, shade()), point(-200, 330, shade()), point(400, 330, shade())],
    [point(-99, -99, shade()), point(-99, 900, { ...shade(), w: 3 }), point(900, -99, shade())],
  ];
  const vertices = [...triangles.flat(), ...times(600, () => point(0, 0))];
  const fs = fragmentShader("result = color * 0.2 + gl_FragCoord.y / 4096.0;", { qualifier: "smooth" });
  const cases = [
    { pipeline: ADD },
    { pipeline: ADD, samples: 4 },
    { pipeline: ADD, samples: 8, format: "r8g8b8a8_unorm" },
    { pipeline: { ...ADD, multisample: { sampleMask: 0b1011 } }, samples: 4 },
    { pipeline: { ...ADD, ...DEPTH_TEST }, depth: "d32_sfloat" },
    { pipeline: DEPTH_TEST, depth: "d32_sfloat", samples: 4 },
    { pipeline: ADD, rendering: { renderArea: [2, 4, 254, 150] } },
  ];
  for (const [number, options] of cases.entries()) {
    const draw = async (count) =>
      (await render(passScene({ size: SIZE, vertices, fs, commands: [{ draw: count }], ...options }))).images;
    const [few, many] = [await draw(3 * triangles.length), await draw(vertices.length)];
    assertNumbers(few.get("color"), many.get("color"), `case ${number}:`);
  }
});
