import assert from "node:assert/strict";
import { test } from "node:test";
import { formatNamed } from "../../src/vulkan/formats.ts";
import { assertClose } from "../support/assert-numbers.ts";
import { assertImage, fragment, render } from "../support/render-scene.ts";
import { ADD, DEPTH_TEST, drawRect, fragmentShader, passScene, rect, renderPass } from "./pass-scene.ts";

const within = ([left, top, width, height], x, y) => x >= left && x < left + width && y >= top && y < top + height;
const fill = (image, color) => ({ clearColorImage: { image, color } });

/** The same scene, with its `beginRendering` and `endRendering` replaced. */
function withOwnPass(options, begin, end) {
  const scene = passScene(options);
  const replace = (command) => (command.beginRendering ? begin : command === "endRendering" ? end : command);
  return { ...scene, commands: scene.commands.map(replace) };
}

for (const format of ["r8_unorm", "r16_sfloat", "r8g8b8a8_unorm", "r32g32_sfloat", "r32g32b32a32_sfloat"]) {
  test(`clears, draws and resolves keep to an odd render area in ${format}`, async () => {
    const [size, area, drawn] = [
      [150, 75],
      [61, 3, 74, 67],
      [0, 0, 100, 66],
    ];
    const result = await renderPass({
      size,
      format,
      samples: 2,
      images: { resolved: { format, extent: size } },
      before: [fill("color", [0.2]), fill("resolved", [0.4])],
      color: { clearValue: [0.6], resolveImage: "resolved" },
      rendering: { renderArea: area },
      vertices: rect(...drawn),
      commands: [{ setViewport: { viewports: [{ width: size[0], height: size[1] }] } }, { draw: 6 }],
    });
    for (const [name, outside] of [
      ["color", 0.2],
      ["resolved", 0.4],
    ]) {
      const image = result.image(name);
      const wanted = (x, y) => (within(area, x, y) ? (within(drawn, x, y) ? 1 : 0.6) : outside);
      assertImage({ ...image, at: (...place) => image.at(...place)[0] }, wanted, 2 ** -11, name);
    }
  });
}

test("load keeps the contents, and a store of dont_care leaves the image as it was", async () => {
  const common = {
    size: [2, 1],
    format: "r32_sfloat",
    before: [fill("color", [5])],
    vertices: rect(0, 0, 1, 1),
    pipeline: ADD,
  };
  const after = async (color) => (await renderPass({ ...common, color })).image("color").red()[0];
  for (const loadOp of ["load", "dont_care"]) assert.deepEqual(await after({ loadOp }), [6, 5]);
  assert.deepEqual(await after({ clearValue: [2] }), [3, 2]);
  assert.deepEqual(await after({ clearValue: [2], storeOp: "dont_care" }), [5, 5]);
});

test("each colour attachment has its own format and blend state, and one that is not written keeps its contents", async () => {
  const image = (format) => ({ format, extent: [8, 8] });
  const result = await renderPass({
    images: { integers: image("r16g16_sint"), masked: image("r8g8b8a8_unorm"), untouched: image("r32_sfloat") },
    rendering: {
      colorAttachments: [
        { image: "color", clearValue: [1, 1, 1, 1] },
        null,
        "integers",
        "masked",
        { image: "untouched", clearValue: [9] },
      ],
    },
    vertices: rect(0, 0, 8, 8),
    fs: fragmentShader("result = color; lost = color; integers = ivec2(-5, 300); masked = color;", {
      declarations:
        "layout(location = 1) out vec4 lost; layout(location = 2) out ivec2 integers; layout(location = 3) out vec4 masked;",
    }),
    pipeline: { colorBlend: { attachments: [...ADD.colorBlend.attachments, {}, {}, { colorWriteMask: "g" }, {}] } },
  });
  const texels = ["color", "integers", "masked", "untouched"].map((name) => result.image(name).at(7, 7));
  assert.deepEqual(texels, [[2, 2, 2, 2], [-5, 300], [0, 1, 0, 0], [9]]);
});

test("every colour format that Vulkan requires of an attachment takes a fragment, and is sampled again", async () => {
  const names = `r5g6b5_unorm_pack16 a1r5g5b5_unorm_pack16 r8_unorm r8g8_unorm r8g8b8a8_srgb b8g8r8a8_unorm
    a8b8g8r8_unorm_pack32 a2b10g10r10_unorm_pack32 r16_sfloat r16g16_sfloat r16g16b16a16_sfloat r32g32_sfloat
    b10g11r11_ufloat_pack32`.split(/\s+/);
  const color = [0.25, 0.5, 0.75, 1];
  for (const format of names) {
    const result = await renderPass({
      format,
      vertices: rect(0, 0, 8, 8, { color }),
      images: { copy: { format: "r32g32b32a32_sfloat", extent: [8, 8] } },
      samplers: { nearest: {} },
      shaders: {
        sampling: fragmentShader("result = texture(source, vec2(0.5));", {
          declarations: "layout(binding = 0) uniform sampler2D source;",
        }),
      },
      pipelines: { sampling: { fragment: "sampling" } },
      after: [
        { beginRendering: { colorAttachments: ["copy"] } },
        { bindPipeline: "sampling" },
        { pushDescriptorSet: { writes: { 0: { image: "color", sampler: "nearest" } } } },
        { draw: 6 },
        "endRendering",
      ],
    });
    const { channels } = formatNamed(format);
    const wanted = [0, 0, 0, 1].map((missing, i) => (i < channels.length ? color[i] : missing));
    assertClose(result.image("copy").at(5, 5), wanted, 2 ** -Math.min(channels[0].bits, 8), format);
  }
});

test("a depth-only pass needs no fragment shader, and its result can be sampled with a comparison", async () => {
  const result = await renderPass({
    size: [2, 1],
    format: "r32_sfloat",
    depth: "d16_unorm",
    rendering: { colorAttachments: [] },
    vertices: [...rect(0, 0, 1, 1, { z: 0.25 }), ...rect(0, 0, 2, 1)],
    pipeline: { ...DEPTH_TEST, fragment: undefined },
    samplers: { shadow: { compareEnable: true, compareOp: "less" } },
    shaders: {
      lit: fragmentShader("result = vec4(texture(map, vec3(gl_FragCoord.x / 2, 0, 0.5)));", {
        declarations: "layout(binding = 0) uniform sampler2DShadow map;",
      }),
    },
    pipelines: { lit: { fragment: "lit" } },
    commands: [drawRect(0)],
    after: [
      { beginRendering: { colorAttachments: ["color"] } },
      { bindPipeline: "lit" },
      { pushDescriptorSet: { writes: { 0: { image: "depth", sampler: "shadow" } } } },
      drawRect(1),
      "endRendering",
    ],
  });
  assert.deepEqual(result.image("color").red(), [[0, 1]]);
});

for (const [what, image] of Object.entries({
  "a layer of an array": { extent: [16, 16], arrayLayers: 3 },
  "a face of a cube": { extent: [16, 16], arrayLayers: 6, viewType: "cube" },
  "a slice of a 3D image": { extent: [16, 16, 6] },
})) {
  test(`a pass draws into one mip level of ${what}, and nowhere else`, async () => {
    const result = await renderPass({
      images: { color: { ...image, format: "r8_unorm", mipLevels: 3 } },
      color: { mipLevel: 1, layer: 2 },
      vertices: rect(0, 0, 3, 5),
    });
    assertImage(result.image("color", { mipLevel: 1, layer: 2 }), (x, y) => Number(x < 3 && y < 5));
    assert.equal(result.images.get("color").filter(Boolean).length, 15);
  });
}

test("clearAttachments takes its place among the draws, and ignores the scissor and the write mask", async () => {
  const attachments = [{ clearValue: [7] }, { aspectMask: "depth", clearValue: 0.25 }];
  const result = await renderPass({
    size: [4, 1],
    format: "r32_sfloat",
    depth: "d32_sfloat",
    vertices: [...rect(0, 0, 4, 1), ...rect(0, 0, 4, 1, { z: 0.4 })],
    pipeline: { ...ADD, ...DEPTH_TEST },
    commands: [
      { setScissor: { scissors: [[0, 0, 3, 1]] } },
      drawRect(0),
      { clearAttachments: { attachments, rects: [{ rect: [1, 0, 1, 1] }, { rect: [3, 0, 1, 1] }] } },
      drawRect(1),
    ],
  });
  assert.deepEqual(result.image("color").red(), [[2, 7, 2, 7]]);
});

const reading = (declaration, value) =>
  fragment(`layout(input_attachment_index = 0, binding = 0) uniform ${declaration} source;
    layout(location = 0) out vec4 result; void main() { result = ${value}; }`);
const readFrom = (image) => [{ bindPipeline: "reading" }, { pushDescriptorSet: { writes: { 0: { image } } } }];

for (const form of ["", "2"]) {
  test(`a subpass reads the samples and the depth that earlier ones left, with beginRenderPass${form}`, async () => {
    const single = { format: "r32_sfloat", extent: [8, 8] };
    const scene = withOwnPass(
      {
        samples: 4,
        format: "r32_sfloat",
        depth: "d32_sfloat",
        images: { resolved: single, sample3: single, distance: single },
        vertices: [...rect(0, 0, 8, 2.5, { z: 0.25, color: [8, 0, 0, 0] }), ...rect(0, 0, 8, 8)],
        pipeline: DEPTH_TEST,
        shaders: { reading: reading("subpassInputMS", "subpassLoad(source, 3)") },
        pipelines: { reading: { fragment: "reading" } },
        renderPasses: {
          three: {
            attachments: [
              { image: "color", clearValue: [4], storeOp: "dont_care" },
              { image: "depth", clearValue: 1, storeOp: "dont_care" },
              "resolved",
              "sample3",
              "distance",
            ],
            subpasses: [
              { colorAttachments: ["color"], resolveAttachments: ["resolved"], depthStencilAttachment: "depth" },
              { colorAttachments: ["sample3"], inputAttachments: ["color"], preserveAttachments: ["depth"] },
              { colorAttachments: ["distance"], inputAttachments: ["depth"] },
            ],
          },
        },
        commands: [
          drawRect(0),
          ...["color", "depth"].flatMap((image) => [`nextSubpass${form}`, ...readFrom(image), drawRect(1)]),
        ],
      },
      { [`beginRenderPass${form}`]: "three" },
      `endRenderPass${form}`,
    );
    const result = await render(scene);
    assertImage(result.image("resolved"), (_, y) => [8, 8, 6][y] ?? 4);
    assertImage(result.image("sample3"), (_, y) => (y < 2 ? 8 : 4));
    assertImage(result.image("distance"), (_, y) => (y < 2 ? 0.25 : 1));
  });
}

test("a subpass that reads its own colour attachment sees the draws before", async () => {
  const scene = withOwnPass(
    {
      format: "r32_sfloat",
      vertices: rect(0, 0, 8, 8),
      shaders: { reading: reading("subpassInput", "subpassLoad(source) * 2 + 1") },
      pipelines: { reading: { fragment: "reading" } },
      renderPasses: {
        loop: {
          attachments: [{ image: "color", clearValue: [3] }],
          subpasses: [{ colorAttachments: ["color"], inputAttachments: ["color"] }],
        },
      },
      commands: [...readFrom("color"), { draw: 6 }, { draw: 6 }, { draw: 6 }],
    },
    { beginRenderPass: "loop" },
    "endRenderPass",
  );
  assertImage((await render(scene)).image("color"), () => 31);
});

test("a pass without attachments runs fragments for their side effects", async () => {
  const result = await renderPass({
    rendering: { colorAttachments: [], renderArea: [0, 0, 8, 8] },
    format: "r32_uint",
    vertices: rect(1, 2, 3, 4),
    fs: fragment(
      "layout(binding = 0, r32ui) uniform uimage2D target; void main() { imageAtomicAdd(target, ivec2(gl_FragCoord), 5u); }",
    ),
    commands: [
      { pushDescriptorSet: { writes: { 0: { image: "color" } } } },
      { draw: { vertexCount: 6, instanceCount: 2 } },
    ],
  });
  assertImage(result.image("color"), (x, y) => (within([1, 2, 3, 4], x, y) ? 10 : 0));
});

test("contents carry over from frame to frame", async () => {
  const commands = [{ draw: { vertexCount: 6, instanceCount: "frame + 1" } }];
  const result = await renderPass({
    frames: 4,
    format: "r32_sfloat",
    vertices: rect(0, 0, 8, 8),
    pipeline: ADD,
    commands,
  });
  assertImage(result.image("color"), () => 1 + 2 + 3 + 4);
});

test("a suspended pass goes on where it stopped: it is cleared once, and resolved at its end", async () => {
  const attachment = { image: "color", clearValue: [0.5, 0, 0, 0], storeOp: "dont_care", resolveImage: "resolved" };
  const result = await renderPass({
    samples: 4,
    images: { resolved: { format: "r32g32b32a32_sfloat", extent: [8, 8] } },
    vertices: rect(0, 0, 8, 8),
    pipeline: ADD,
    color: attachment,
    rendering: { flags: "suspending" },
    after: [{ beginRendering: { colorAttachments: [attachment], flags: "resuming" } }, { draw: 6 }, "endRendering"],
  });
  assertImage(result.image("resolved"), () => [2.5, 2, 2, 2]);
});

test("a subpass resolves depth and stencil, each by its own mode", async () => {
  const format = "d32_sfloat_s8_uint";
  const scene = passScene({
    samples: 4,
    depth: format,
    images: { resolved: { format, extent: [8, 8] } },
    vertices: rect(0, 0, 8, 8, { z: 0.25 }),
    pipeline: {
      multisample: { sampleMask: [2] },
      depthStencil: {
        ...DEPTH_TEST.depthStencil,
        stencilTestEnable: true,
        front: { compareOp: "always", passOp: "replace", reference: 9 },
      },
    },
    renderPasses: {
      only: {
        attachments: [{ image: "depth", clearValue: { depth: 1, stencil: 3 } }, "resolved"],
        subpasses: [
          {
            depthStencilAttachment: "depth",
            depthStencilResolveAttachment: "resolved",
            depthResolveMode: "average",
            stencilResolveMode: "max",
          },
        ],
      },
    },
  });
  const result = await render({
    ...scene,
    commands: [{ beginRenderPass: "only" }, ...scene.commands.slice(1, -1), "endRenderPass"],
  });
  assertImage(result.image("resolved"), () => [(3 + 0.25) / 4]);
  assertImage(result.image("resolved", { aspect: "stencil" }), () => [9]);
});
