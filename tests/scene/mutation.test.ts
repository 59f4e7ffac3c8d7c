import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { RastrumError } from "../../src/base/errors.ts";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { parseYaml } from "../../src/scene/yaml/parse-yaml.ts";
import { readAnyYaml } from "../../src/scene/yaml/read-any-yaml.ts";
import { readCommonYaml } from "../../src/scene/yaml/read-common-yaml.ts";
import { mipExtent } from "../../src/vulkan/image-layout.ts";
import { compileText, spirvOf } from "../support/compile-text.ts";

const RUNS = {
  seed: 1,
  numRuns: Math.max(Number(process.env.RASTRUM_FUZZ) || 0, 300),
  unbiased: true,
  endOnFailure: true,
};
const TOUR = readFileSync(new URL("tour.yaml", import.meta.url), "utf8");

const PUNCTUATION = [
  "",
  " ",
  "  ",
  "\n",
  "\n  ",
  "\r\n",
  "\r",
  "\t",
  ": ",
  "- ",
  " #",
  "&x ",
  "*x",
  "|-",
  "---",
  "\0",
  "\u2028",
  ...":-#[]{},'\"|>?!a0.\\%",
];
const ODD_VALUES = [
  "0",
  "1",
  "2",
  "3",
  "7",
  "9",
  "-1",
  "0.5",
  "4294967295",
  "1e300",
  ".nan",
  "null",
  "[]",
  "{}",
  "[[]]",
  "''",
  "whole",
  "frame",
  "1 / 0",
  "i",
];

/** The text with a few stretches, as `pattern` finds them, replaced. */
function mutations(text, pattern, replacements) {
  const edit = fc.tuple(fc.nat(), fc.constantFrom(...replacements));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((mutated, [choice, replacement]) => {
      const places = [...mutated.matchAll(pattern)];
      const { index, 0: old } = places[choice % places.length];
      return mutated.slice(0, index) + replacement + mutated.slice(index + old.length);
    }, text),
  );
}

const anyPlace = /[\s\S]?/g;
const everyGap = /(?:)/g;

/** Every buffer range and every subresource, wherever it stands in an operation, lies inside its resource. */
function assertInBounds(value) {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  const { buffer, image, offset, size = 0, mipLevel, baseArrayLayer, layerCount, corners = [] } = value;
  if (buffer?.memory)
    assert.ok(Number.isInteger(offset + size) && offset >= 0 && size >= 0 && offset + size <= buffer.size);
  if (image?.memory) {
    const extent = mipExtent(image.extent, mipLevel);
    assert.ok(mipLevel < image.mipLevels && baseArrayLayer + layerCount <= Math.max(image.arrayLayers, extent[2]));
    for (const corner of [offset ?? [], ...corners]) assert.ok(corner.every((x, axis) => x >= 0 && x <= extent[axis]));
  }
  for (const [key, member] of Object.entries(value))
    if (!/^(at|state|shader|memory|format)$/.test(key)) assertInBounds(member);
}

async function endsWell(text, files = {}) {
  try {
    const program = await compileText(text, { files });
    assertInBounds([program.setup, program.record(0), program.record(program.frames - 1), program.expectations]);
  } catch (error) {
    if (!(error instanceof RastrumError)) throw error;
    assert.ok(error.diagnostics.length > 0, "a refusal has a reason");
    for (const diagnostic of error.diagnostics) assert.match(formatDiagnostic(diagnostic), /^[^\n]*:\d+:\d+: error: /);
  }
}

test("a mutated scene gives a program that is in bounds, or a located error", async () => {
  const files = {
    "tour.vert.spv": await spirvOf(
      "vertex",
      `struct Light { vec3 tint; }; layout(binding = 0) uniform Camera { mat4 view; Light lights[2]; };
       layout(location = 0) in vec4 p; layout(location = 0, xfb_offset = 0) out vec4 v; void main() { v = view * p; }`,
    ),
    "tour.frag.spv": await spirvOf(
      "fragment",
      `layout(binding = 1) uniform sampler2D t; layout(push_constant) uniform P { float shade; };
       layout(location = 0) in vec4 v; layout(location = 0) out vec4 o; void main() { o = shade * texture(t, v.xy); }`,
    ),
    "tour.comp.spv": await spirvOf(
      "compute",
      "layout(local_size_x_id = 0) in; layout(binding = 0) buffer B { uint n; }; void main() { n++; }",
    ),
  };
  await compileText(TOUR, { files });
  const scenes = fc.oneof(
    mutations(TOUR, anyPlace, PUNCTUATION),
    mutations(TOUR, /\w+/g, new Set(TOUR.match(/\w+/g))),
    mutations(TOUR, /(?<=: |\[|, )[\w.-]+(?=,|\]| \}|\n)/g, ODD_VALUES),
    mutations(TOUR, /^ +- .*\n/gm, ["", ...TOUR.match(/^ {2}- \w.*\n/gm)]),
  );
  await fc.assert(
    fc.asyncProperty(scenes, (text) => endsWell(text, files)),
    RUNS,
  );
});

test("a mutated expression gives a value, or a located error", async () => {
  const expression =
    "inverse(lookAt([1, 2, v[0]], -v, [0, 1, 0]) * scale(mod(n, 3) + 0x1)) * [min(1.5f, pow(n, 0.3)), sin(pi / n), 2 % 3, 1]";
  const tokens = [
    ...new Set(expression.match(/\w+|\S/g)),
    ...ODD_VALUES,
    "",
    "?",
    "'",
    "this",
    "a.b",
    "[]",
    "**",
    "!",
    "e",
  ];
  const expressions = fc.oneof(mutations(expression, /\w+|\S/g, tokens), mutations(expression, /\b[\dnv]\b/g, tokens));
  const evaluate = (text) =>
    endsWell(`params: { n: 4, v: [1, 2, 3] }\nbuffers: { b: { f32: ${JSON.stringify(text)} } }`);
  await fc.assert(fc.asyncProperty(expressions, evaluate), RUNS);
});

/** All that a tree says, but where its empty values lie. */
function outline(tree) {
  if (tree.kind === "scalar") return tree.value === null ? null : [tree.value, tree.spelling, tree.at.offset];
  return [
    tree.at.offset,
    tree.items?.map(outline),
    tree.entries?.map(({ key, at, value }) => [key, at.offset, outline(value)]),
  ];
}

function outcome(read, text) {
  try {
    const tree = read({ path: "scene.yaml", text });
    return tree && outline(tree);
  } catch (error) {
    if (error instanceof RastrumError) return "refused";
    throw error;
  }
}

const SAMPLES = [
  TOUR.slice(0, TOUR.indexOf("samplers:")),
  "a: 1\nb:\n  - x\n  - y: 2\n    z: [1, 2]\n  -\n    q: ~\nc: &k { d: 'it''s', \"e\":\"f\" }\ng: *k\n",
  "a: |\n  x\n\n   y\nb: |-\n  z\nc:\n- 1\n- - 2\n  - .inf\n",
  "---\n# c\na: [\n  1, # one\n  -2.5e3,\n]\nb: &x\n  c: d e # f\ne:\n  <<: *x\n",
  '{\n "a": [1, {"b": null}],\n "c": "d\\n"\n}\n',
  "a:\r\n  - b: |\r\n      t\r\n    c:\r\n      { d: 1,\r\n        e: 2 }\r\n  - &q r\r\n  - *q",
];

test("a tag that makes neither a list nor a map is an error at its place", async () => {
  for (const value of ["!!omap [a: 1]", "!!pairs [a: 1]", "!!set { a }"]) {
    const { diagnostics } = await parseYaml({ path: "a.yaml", text: `x: ${value}` }).catch((error) => error);
    assert.match(formatDiagnostic(diagnostics[0]), /^a.yaml:1:\d+: error: the YAML tag !!\w+ is not supported/);
  }
});

test("the quick reader takes common YAML, and gives what the library gives", () => {
  for (const text of [TOUR, ...SAMPLES]) assert.deepEqual(outcome(readCommonYaml, text), outcome(readAnyYaml, text));
  const agrees = (text) => {
    const quick = outcome(readCommonYaml, text);
    if (quick !== undefined) assert.deepEqual(quick, outcome(readAnyYaml, text));
  };
  const texts = SAMPLES.flatMap((text) => [anyPlace, everyGap].map((pattern) => mutations(text, pattern, PUNCTUATION)));
  fc.assert(fc.property(fc.oneof(...texts), agrees), { ...RUNS, numRuns: 5 * RUNS.numRuns });
});
