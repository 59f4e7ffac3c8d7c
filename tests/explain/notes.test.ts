import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Engine } from "../../src/render/engine.ts";
import { SOUND_SCENE, spoil } from "./mistakes.ts";

const engine = new Engine({ threads: 1 });
after(() => engine.close());

async function notesOn(text, options = {}, method = "render") {
  const { report } = await engine[method]({ text, path: "scene.yaml" }, options);
  return Object.assign(
    report.diagnostics.filter(({ severity }) => severity === "note"),
    { status: report.status },
  );
}

const DRAW = "  - draw: 3\n";
const END = "  - endRendering\n";
const CLEAR = "  - beginRendering: { colorAttachments: [{ image: color, clearValue: [0, 0, 1, 1] }] }\n";
const OUTPUT = "color = vec4(tint.rgb * gain, tint.a);";
const STENCIL = ["clearValue: 1 }", "clearValue: 1 }\n      stencilAttachment: { image: depth }"];
const blending = (keys) => ["[{}]", `[{ ${keys} }]`];
const expecting = (rect, color) => [
  "outputs:",
  `expect: [{ image: color, rect: ${rect}, equals: ${color} }]\noutputs:`,
];

/** What is changed, what the one note must say, and how the line that it stands at starts. */
const FORESEEN = {
  "a field of view in degrees": [["radians(50)", "50"], /angle 50 in perspective\(\) looks like degrees/, "camera:"],
  "a matrix that is never pushed": [[", transform: camera", ""], /push constant "transform" is never set/, "- draw"],
  "a uniform that is left out": [["tint: [1, 0.5, 0, 1], ", ""], /uniform "tint" is never set/, "look:"],
  "a depth image that is never cleared": [[", clearValue: 1 }", " }"], /"depth" is never cleared/, "depthAttachment"],
  "a depth image that is cleared to 0": [["clearValue: 1 }", "loadOp: clear }"], /is cleared to 0/, "depthAttachment"],
  "a stencil image that is never cleared": [
    [
      ...STENCIL,
      "depthWriteEnable: true",
      "stencilTestEnable: true, front: &s { compareOp: equal, reference: 1 }, back: *s",
    ],
    /stencil image "depth" is never cleared/,
    "stencilAttachment",
  ],
  "a stride that is left out": [[", stride: 12", ""], /stride of 0, as none is given/, "bindings"],
  "a stride that does not divide the data": [
    ["stride: 12", "stride: 8", "r32g32b32", "r32g32"],
    /has 12 bytes for each of the 3/,
    "bindings",
  ],
  "integers that are read as floats": [
    ["f32: [-1", "i32: [-1"],
    /read as r32g32b32_sfloat .* holds r32_sint/,
    "attributes",
  ],
  "indices of another size": [
    ["buffers:", "buffers:\n  order: { u16: [0, 1, 2] }", DRAW, "  - bindIndexBuffer: order\n  - drawIndexed: 1\n"],
    /read as uint32, but "order" holds 16-bit/,
    "- bindIndexBuffer",
  ],
  "a blend without factors": [blending("blendEnable: true"), /multiplies the shader's colour by zero/, "colorBlend"],
  "a blend without factors for alpha": [
    blending("blendEnable: true, srcColorBlendFactor: one"),
    /leaves alpha 0/,
    "colorBlend",
  ],
  "a viewport in units": [
    [DRAW, `  - setViewport: { viewports: [{ width: 1, height: 1 }] }\n${DRAW}`],
    /is 1×1 pixels/,
    "- setViewport",
  ],
};

const COUNTED = {
  "the wrong winding": [
    ["cullMode: back", "cullMode: back, frontFace: clockwise"],
    /culled: wound counter-clockwise/,
    "rasterization",
  ],
  "culling that a command sets": [
    ["    colorBlend", "    dynamicState: [cull_mode]\n    colorBlend", DRAW, `  - setCullMode: front\n${DRAW}`],
    /cullMode front/,
    "- setCullMode",
  ],
  "a camera that looks away": [["[0, 0, 0], [0, 1", "[0, 0, 9], [0, 1"], /behind the eye[\s\S]*w is -4/, "camera:"],
  "a far plane that is too near": [["0.5, 20", "0.5, 2"], /past the far plane/, "camera:"],
  "a near plane of 0": [["0.5, 20", "0, 20"], /near is 0/, "camera:"],
  "a camera to one side": [["[0, 0, 4], [0, 0, 0]", "[9, 0, 4], [9, 0, 0]"], /beside the view/, "camera:"],
  "a scale of 0": [["transform: camera", "transform: camera * scale(0)"], /without area/, "camera:"],
  "a position of NaN": [["position + lift", "position / lift"], /NaN or an infinity/, "gl_Position ="],
  "a position without w": [["lift, 1)", "lift, 0)"], /w is 0 for every vertex/, "gl_Position ="],
  "a scissor in a corner": [
    [DRAW, `  - setScissor: { scissors: [[0, 0, 2, 2]] }\n${DRAW}`],
    /outside the scissor, 2×2/,
    "- setScissor",
  ],
  "a count of triangles": [["draw: 3", "draw: 1"], /1 vertex, too few/, "- draw"],
  "a depth that is cleared too near": [
    ["clearValue: 1 }", "clearValue: 0.5 }"],
    /0.8974 is not less than the stored 0.5/,
    "depthAttachment",
  ],
  "a stencil test without an operation": [
    [...STENCIL, "depthWriteEnable", "stencilTestEnable"],
    /stencil test, which is never/,
    "depthStencil",
  ],
  "a discard of everything": [
    [OUTPUT, `if (gain > 0) discard;\n        ${OUTPUT}`],
    /discards all \d+ fragments/,
    "if (gain",
  ],
  "a colour of NaN": [["tint.rgb * gain", "sqrt(tint.rgb - 2)"], /gives NaN for all/, "color ="],
  "alpha 0": [["0.5, 0, 1]", "0.5, 0, 0]"], /gives alpha 0 .* transparent/, "color ="],
  "an empty write mask": [blending("colorWriteMask: 0"), /colorWriteMask .* has no channel/, "colorBlend"],
  "a blend that keeps the old colour": [
    blending("blendEnable: true, srcColorBlendFactor: zero, dstColorBlendFactor: one, dstAlphaBlendFactor: one"),
    /keeps its old colour/,
    "colorBlend",
  ],
  "an attachment that is not stored": [
    ["0, 0, 1] }]", "0, 0, 1], storeOp: dont_care }]"],
    /does not store "color"/,
    "colorAttachments",
  ],
  "a clear after the draws": [[END, END + CLEAR + END], /clears "color" after it was drawn on/, "- beginRendering: {"],
  "an output that nothing writes": [
    ["images:", "images:\n  other: { extent: [8, 8] }", "png: color", "png: other"],
    /no command writes image "other"/,
    "colorAttachments",
  ],
  "a mistake before a blit": [
    [
      "images:",
      "images:\n  other: { extent: [8, 8] }",
      "png: color",
      "png: other",
      END,
      `${END}  - blitImage: { srcImage: color, dstImage: other }\n`,
      "cullMode: back",
      "cullMode: front",
    ],
    /culled/,
    "rasterization",
  ],
  "a pipeline without a draw": [[DRAW, ""], /is bound, but nothing is drawn/, "- bindPipeline"],
};

for (const [name, [edits, says, line]] of Object.entries({ ...FORESEEN, ...COUNTED })) {
  test(`${name} gets one note, at the line to change`, async () => {
    const notes = await notesOn(spoil(...edits), { strict: true });
    assert.equal(notes.length, 1, notes.map(({ text }) => text).join("\n"));
    assert.match(notes[0].text, says);
    assert.ok(notes[0].at.source.startsWith(line), notes[0].text);
    assert.equal(notes.status, "passed");
    assert.equal((await notesOn(spoil(...edits), {}, "check")).length, Number(name in FORESEEN));
  });
}

test("a sound scene, one that only clears, and one that is blank as it expects get no note", async () => {
  const onlyClears = SOUND_SCENE.replace(/ {2}- bindPipeline[\s\S]*- draw: 3\n/, "");
  const asExpected = spoil(", clearValue: 1 }", " }", ...expecting("[0, 0, 32, 32]", "[0, 0, 0, 1]"));
  const onTransparent = spoil("[0, 0, 0, 1]", "[0.2, 0.2, 0.2, 0]");
  for (const text of [SOUND_SCENE, onlyClears, asExpected, onTransparent]) {
    const notes = await notesOn(text);
    assert.deepEqual([notes.status, ...notes], ["passed"]);
  }
});

test("an expectation on a corner does not vouch for a blank picture", async () => {
  const [note] = await notesOn(
    spoil("cullMode: back", "cullMode: front", ...expecting("[0, 0, 1, 1]", "[0, 0, 0, 1]")),
  );
  assert.match(note.message, /culled/);
});

test("a draw that is lost in a picture that shows something is explained only if an expectation fails", async () => {
  const second = [
    DRAW,
    `${DRAW}  - pushConstants: { values: { lift: -0.2 } }\n  - draw: { vertexCount: 3 }\n`,
    DRAW,
    `  - setScissor: { scissors: [[14, 14, 4, 4]] }\n${DRAW}`,
  ];
  assert.equal((await notesOn(spoil(...second))).length, 0);
  const notes = await notesOn(spoil(...second, ...expecting("[16, 16, 1, 1]", "[0, 1, 0, 1]")));
  assert.deepEqual([notes.status, notes.length, notes[0].at.source], ["failed", 1, "- draw: { vertexCount: 3 }"]);
  assert.match(notes[0].text, /fail the depth test[\s\S]*an earlier draw/);
});

test("a number that is left out is named only beside what it may have caused", async () => {
  const notes = await notesOn(spoil(", gain: 1", ""));
  assert.deepEqual(
    notes.map(({ message }) => /gives \(0, 0, 0, 1\)|"gain" is never set/.exec(message)?.[0]),
    ["gives (0, 0, 0, 1)", '"gain" is never set'],
  );
});

test("the turns of a repeat share one note, and an animation that ends blank has none", async () => {
  const repeated = await notesOn(
    spoil(DRAW, "  - repeat: { count: 50, commands: [draw: 3] }\n", "cullMode: back", "cullMode: front"),
  );
  assert.deepEqual(
    repeated.map(({ message }) => message.slice(0, 27)),
    ["all 50 triangles are culled"],
  );
  const leaving = spoil("params:", "frames: 2\nparams:", "lift: 0", "lift: 9 * frame", "picture.png", '"{frame}.png"');
  assert.equal((await notesOn(leaving)).length, 0);
});

test("the second run prints nothing again, and finds nothing again", async () => {
  const printing = [
    "#version 450\n      layout(binding",
    "#version 450\n      #extension GL_EXT_debug_printf : require\n      layout(binding",
  ];
  const text = spoil(...printing, OUTPUT, 'debugPrintfEXT("here"); color = vec4(sqrt(tint.rgb - 2), 1);');
  const { report } = await engine.render({ text }, { sanitize: true, pixel: [16, 16] });
  assert.deepEqual([report.printed.messages.length, report.findings.length, report.diagnostics.length], [1, 1, 1]);
  assert.match(report.diagnostics[0].message, /gives NaN/);
});

test("a buffer that nothing fills is named before what comes of it", async () => {
  const notes = await notesOn(spoil("f32: [-1, -1, 0, 1, -1, 0, 0, 1, 0]", "size: 36"));
  assert.match(notes.map(({ message }) => message).join("; "), /^nothing fills buffer "corners".*; .* without area$/);
});
