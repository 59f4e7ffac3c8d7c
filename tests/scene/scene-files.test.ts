import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeText } from "../../src/base/decode-text.ts";
import { compileScene, loadScene, sceneFromTree } from "../../src/extensions/mod.ts";
import { Placed, treeFromValue } from "../../src/scene/tree-from-value.ts";
import { compileText, filesOf, initialBytes, refusalOf } from "../support/compile-text.ts";

const CLEAN = `buffers:
  a: { u32: [1, 2] }
images:
  i: { format: r8g8b8a8_srgb, extent: [4, 2], usage: [transfer_src, transfer_dst] }
commands:
  - bindVertexBuffers2: { buffers: [a, null], offsets: [4, 0], sizes: [whole, whole] }
  - copyBufferToImage2: { srcBuffer: a, dstImage: i, regions: [{ imageExtent: [2, 1] }] }
`;

const PLAIN = {
  buffers: { a: { u32: [1, 2] } },
  images: { i: { format: "r8g8b8a8_srgb", extent: [4, 2], usage: ["transfer_src", "transfer_dst"] } },
  commands: [{ copyBufferToImage2: { srcBuffer: "a", dstImage: "i", regions: [{ imageExtent: [2, 1] }] } }],
};

const summary = (program) =>
  JSON.stringify([program.setup, program.record(0)], (key, value) => (key === "at" ? undefined : value));

const SPELLINGS = {
  "a BOM": `\ufeff${CLEAN}`,
  "UTF-16": decodeText(Buffer.from(`\ufeff${CLEAN}`, "utf16le")),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  "CR alone": decodeText(Buffer.from(`# a comment\n${CLEAN}`.replaceAll("\n", "\r"))),
  "Latin-1 in a comment": decodeText(Buffer.from(`# café\n${CLEAN}`, "latin1")),
  "document markers and a directive": `%YAML 1.2\n---\nversion: 1\n${CLEAN}...\n`,
  "quoted numbers": CLEAN.replace("[1, 2]", `["1", '0x2']`).replace("[4, 2]", '"[4, 2]"'),
  "anchors and merge keys": `params: { size: &size [4, 2] }\n${CLEAN.replace("format: r8g8b8a8_srgb, extent: [4, 2]", "<<: [{ extent: *size }, { extent: 9, format: r8_uint }], format: r8g8b8a8_srgb")}`,
  JSON: JSON.stringify(PLAIN),
  "JSON indented with tabs": JSON.stringify(PLAIN, null, "\t"),
  "enums in other cases": CLEAN.replace("r8g8b8a8_srgb", "R8G8B8A8-SRGB"),
  "an enum and a name from params": `params: { f: srgb, b: a }\n${CLEAN.replace("r8g8b8a8_srgb", '"r8g8b8a8_{f}"').replace("srcBuffer: a", 'srcBuffer: "{b}"')}`,
  "names pasted from C": CLEAN.replace("r8g8b8a8_srgb", "VK_FORMAT_R8G8B8A8_SRGB")
    .replace("[transfer_src, transfer_dst]", "VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT")
    .replace(
      "bindVertexBuffers2: { buffers: [a, null], offsets",
      "vkCmdBindVertexBuffers2EXT: { pStrides: NULL, pBuffers: [a, VK_NULL_HANDLE], pOffsets",
    )
    .replaceAll("whole", "VK_WHOLE_SIZE")
    .replace(/copyBufferToImage2: (.*)/, "vkCmdCopyBufferToImage2KHR: { pCopyBufferToImageInfo: $1 }")
    .replace("[2, 1]", "{ width: 2u, height: 1, depth: 1 }"),
};

for (const [spelling, text] of Object.entries(SPELLINGS)) {
  test(`a scene with ${spelling} is the same scene`, async () => {
    assert.equal(summary(await compileText(text)), summary(await compileText(CLEAN)));
  });
}

test("a plain object is a scene, with the places that it is given", async () => {
  const source = { path: "script", text: "one\ntwo" };
  const compile = async (value) => {
    const files = filesOf();
    return await compileScene(await sceneFromTree(treeFromValue(value, { source, offset: 0 }), { files }), { files });
  };
  assert.equal(
    summary(await compile({ ...PLAIN, buffers: { a: { base64: Uint32Array.of(1, 2) } } })),
    summary(await compileText(CLEAN)),
  );
  const misspelt = { ...PLAIN, commands: [new Placed({ fillBuffer: "b" }, { source, offset: 4 })] };
  await assert.rejects(compile(misspelt), ({ diagnostics }) => diagnostics[0].at.offset === 4);
});

for (const name of ["no", "1", "1.10", "__proto__", "constructor", "true", "größe 四"]) {
  test(`${name} is a name like any other`, async () => {
    const program = await compileText(`buffers:\n  ${name}: { size: 4 }\ncommands:\n  - fillBuffer: ${name}`);
    assert.equal(program.record(0)[0].target.buffer.name, name);
  });
}

test("paths may have spaces, backslashes, other scripts and params", async () => {
  const files = { "my data/größe 2.BIN": Uint8Array.of(7) };
  const program = await compileText("params: { n: 2, p: 'my data\\größe {n}' }\nbuffers: { b: { file: '{p}.BIN' } }", {
    files,
  });
  assert.deepEqual(initialBytes(program, "b"), Uint8Array.of(7));
});

test("each missing texture of a mesh is warned of, even if their names differ only in a number", async () => {
  const files = filesOf({
    "m.obj": "mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\nusemtl b\nf 3 2 1",
    "m.mtl": "newmtl a\nmap_Kd 1.png\nnewmtl b\nmap_Kd 2.png",
  });
  const text = "meshes: { m: { file: m.obj, materials: true } }";
  const { warnings } = await loadScene({ path: "scene.yaml", text }, { files });
  assert.deepEqual(
    warnings.map(({ message }) => /\d\.png/.exec(message)[0]),
    ["1.png", "2.png"],
  );
});

const AMBIGUOUS = [
  ["a tab as indentation", "buffers:\n\ta: { size: 4 }", /:2:\d+: error: .*tab/],
  ["a code fence", "```yaml\nframes: 1\n```", /:1:1: .*code fence/],
  ["a comment from C", '// a scene\n{\n"frames": 1 }', /:1:1: .*style of C/],
  ["a no-break space that shows a line later", "version:\u00a01\nparams:\n  b: 2", /:1:\d+: .*no-break/],
  ["a no-break space", "params:\n  a:\u00a01\n  b: 2", /:2:\d+: .*no-break/],
  ["a decimal comma", "samplers:\n  s:\n    minLod: 0,5", /:3:13: .*decimal comma/],
  ["a decimal comma in braces", "samplers:\n  s: { minLod: 0,5 }", /:2:18: .*decimal comma/],
  [
    "a decimal comma in a colour",
    "commands:\n  - setBlendConstants: [0,5, 0, 0, 1]",
    /:2:.*found 5[\s\S]*decimal comma/,
  ],
  ["a duplicate key", "buffers:\n  1: { size: 4 }\n  '1': { size: 8 }", /:3:3: .*duplicate key "1"[\s\S]*scene.yaml:2/],
  ["a key in two spellings", "commands:\n  - setScissor: { scissors: [], pScissors: [] }", /duplicate key "scissors"/],
  ["two documents", "frames: 1\n---\nframes: 2", /:2:1: .*one YAML document/],
  ["a version that is too new", "version: 2\nholograms: {}", /:1:10: .*too new/],
  ["an unknown section", "bufers: {}", /did you mean "buffers"/],
  ["a key of Object's", "samplers: { s: { toString: 1 } }", /unknown key "toString"/],
  ["a count from C", "commands:\n  - bindVertexBuffers: { bindingCount: 0, buffers: [] }", /leave it out/],
  ["a call cut by a comma", "commands:\n  - draw: { vertexCount: min(3, 4) }", /:2:26: [\s\S]*quote/],
  ["a vector in a call in braces", "params: { m: translate([1, 2, 3]) }", /:1:[\s\S]*quote/],
  ["a param in braces", "buffers:\n  b:\n    file: {name}", /:3:[\s\S]*quote/],
  ["keys that are indented too little", "commands:\n  - draw:\n    vertexCount: 3", /:3:5: [\s\S]*indent it further/],
  ["a missing space", "commands:\n  - draw:3", /space after the colon/],
  ["an alias of itself", "params: &p { a: *p }", /no anchor named "p"/],
  ["an unknown tag", "frames: !js 1", /:1:9: .*tag/],
  [
    "a frame rate that no PNG can hold",
    "images: { i: { extent: 1 } }\noutputs: { a.png: { image: i, framesPerSecond: 656 } }",
    /:2:48: .*from 0.01 to 655/,
  ],
  ["nothing in it", "# only a comment\n", /empty/],
];

for (const [cause, text, message] of AMBIGUOUS) {
  test(`a scene with ${cause} is told so`, async () => {
    const refusal = await refusalOf(text);
    assert.match(refusal.text, message);
    assert.equal(refusal.exitStatus, 2);
  });
}

test("what Vulkan has and Rastrum lacks is unsupported, not unknown", async () => {
  for (const text of [
    "commands: [setCoarseSampleOrder: 3]",
    "images: { i: { format: astc_4x4_sfloat_block } }",
    "pipelines: { p: { dynamicState: polygon_mode } }",
  ]) {
    assert.equal((await refusalOf(text)).name, "UnsupportedError");
  }
});

const LOCATED = {
  "a literal block": [
    "stage: compute\n    glsl: |\n      #version 450\n\n      void main() { oops; }",
    "scene.yaml:7:21:",
  ],
  "a literal block with CRLF": [
    "stage: compute\r\n    glsl: |\r\n      #version 450\r\n      void main() { oops; }\r\n",
    "scene.yaml:6:21:",
  ],
  "a quoted text": ['stage: compute\n    glsl: "#version 450\\nvoid main() { oops; }"', "scene.yaml:4:40:"],
  "a file": ["file: S.COMP", "S.COMP:2:15:"],
};

for (const [form, [shader, place]] of Object.entries(LOCATED)) {
  test(`a shader's error in ${form} is at its line and column`, async () => {
    const files = { "S.COMP": "#version 450\nvoid main() { oops; }" };
    const { text } = await refusalOf(`shaders:\n  s:\n    ${shader}`, { files });
    assert.equal(text.split(" ")[0], place);
  });
}
