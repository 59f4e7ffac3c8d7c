import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RastrumError } from "../../src/base/errors.ts";
import { bool, float, int } from "../../src/jit/build/mod.ts";
import { compileKernel } from "../../src/jit/target.ts";
import { wasmTarget } from "../../src/jit/targets/wasm/target.ts";
import { assemble } from "../../src/shader/assembler/assemble.ts";
import { createShader } from "../../src/shader/create-shader.ts";
import { compile, sourceOf } from "./support/compile.ts";
import { assemblyShader, computeShader, testKernel } from "./support/run-shader.ts";

const RUNS = Math.max(400, Number(process.env.RASTRUM_FUZZ ?? 0));

const COMPUTE = computeShader(
  `layout(local_size_x = 8) in; layout(constant_id = 0) const int N = 3; struct S { vec3 v; double d; int16_t h; };
   layout(binding = 0) buffer B { layout(row_major) mat3 m; uint n; S s[]; } b[2]; shared int part[N * 2];
   layout(push_constant) uniform P { int64_t big; f16vec2 small; }; layout(binding = 2, r32ui) uniform uimage2D counts;
   float f(inout float t[70], int k) { if (k > 3) return t[k]; t[k] = 1; return modf(t[1], t[2]); }`,
  `float t[70]; S s = b[i].s[i];
   for (int k = 0; k < i; k++) { switch (k) { case 1: continue; case 2: s.v[k] = f(t, k); default: s.d *= k; } }
   part[i] = subgroupInclusiveAdd(int(big / i)) + bitfieldExtract(i, 1, N); barrier();
   s.v = refract(inverse(b[0].m) * s.v, cross(s.v, vec3(small, 1)), 0.5);
   b[1].s[atomicAdd(b[0].n, imageAtomicMax(counts, ivec2(i), packHalf2x16(s.v.xy))) % b[0].s.length()] = s;`,
);

const FRAGMENT = `#version 450
  layout(location = 0) in V { vec2 uv[2]; flat int k; } v; layout(location = 0) out vec4 color;
  layout(binding = 0) uniform sampler2DShadow shadow; layout(binding = 1) uniform texture3D volumes[2];
  layout(binding = 2) uniform sampler s; layout(binding = 3, input_attachment_index = 0) uniform subpassInput last;
  void main() {
    color = textureGrad(sampler3D(volumes[v.k], s), gl_FragCoord.xyz, vec3(1), vec3(0)) + subpassLoad(last);
    if (color.a < 0.5 && any(isnan(fwidth(v.uv[v.k])))) discard;
    gl_FragDepth = textureProj(shadow, color) * textureSize(shadow, 0).x + interpolateAtOffset(v.uv[0], color.xy).y;
  }`;

const ASSEMBLY = assemblyShader(
  `OpBranch %head ; a comment
   %head = OpLabel %at = OpPhi %pointer %own %entry %next %head %sum = OpPhi %float %half %entry %more %head
   %word = OpLoad %int %at Aligned 4 %real = OpConvertSToF %float %word %more = OpExtInst %float %glsl Fma %real %sum %half
   %next = OpPtrAccessChain %pointer %at %twice %again = OpFOrdLessThan %bool %more %half
   OpLoopMerge %end %head DependencyLength 2 OpBranchConditional %again %head %end
   %end = OpLabel %either = OpSelect %pointer %again %at %own %result = OpAtomicIAdd %int %either %1 %0 %word`,
  {
    head: 'OpCapability VariablePointers OpExtension "SPV_KHR_variable_pointers"',
    declarations: "%half = OpConstant %float 0x1p-1 %twice = OpSpecConstantOp %int IMul %2 %3",
  },
);

const texel = () => [1, 2, 3, 4].map(int);
const IMAGES = {
  sample: texel,
  read: texel,
  write: texel,
  size: texel,
  queryLod: () => [float(0), float(0)],
  levels: () => int(1),
  samples: () => int(1),
  locate: () => ({ address: int(0), inBounds: bool(false) }),
};

const { at } = sourceOf("");

/** Whether the input became a valid kernel. If not, it must have been refused with a place. */
function survives(wordsOf) {
  try {
    const shader = createShader({ name: "mutant", words: wordsOf(), at });
    assert.ok(
      WebAssembly.validate(
        compileKernel(testKernel(shader, 4, { images: IMAGES, sizes: [64, 64] }), wasmTarget("growing")).code,
      ),
    );
    return true;
  } catch (error) {
    if (!(error instanceof RastrumError)) throw error;
    assert.ok(error.diagnostics.every((diagnostic) => diagnostic.at));
    return false;
  }
}

/** Applies random edits, and requires that some mutants live and some die, so that both ways are tested. */
function checkMutants(edit, wordsAfter) {
  assert.ok(survives(() => wordsAfter([])));
  const outcomes = new Set();
  const edits = fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3, size: "xsmall" });
  const property = fc.property(edits, (chosen) => void outcomes.add(survives(() => wordsAfter(chosen))));
  fc.assert(property, { seed: 6, numRuns: RUNS });
  assert.equal(outcomes.size, 2);
}

/** Each changes one instruction of a list, given two random numbers. */
const WORD_EDITS = [
  (list, i, a, b) => list[i].splice(1 + (a % list[i].length), 1, b % 200),
  (list, i, a, b) => list[i].splice(1 + (a % list[i].length), 1, list.at(i - (b % 9))[2] ?? 0),
  (list, i, a, b) => list[i].splice(1 + (a % list[i].length), 1, [0, 1, 2, 64, 0x7fffffff, 0xffffffff][b % 6]),
  (list, i, a) => list[i].splice(0, 1, a % 410),
  (list, i, a) => list[i].splice(0, 1, list[i][0] + (a % 9) - 4),
  (list, i) => list[i].length > 1 && list[i].pop(),
  (list, i) => list.splice(i, 1),
  (list, i, a) => list.splice(a % list.length, 0, ...list.splice(i, 1)),
];

for (const [name, code, options] of [
  ["a compute shader", COMPUTE],
  ["a fragment shader", FRAGMENT, { stage: "fragment" }],
  ["phis and variable pointers", ASSEMBLY, { language: "spirvAsm" }],
]) {
  test(`mutated SPIR-V of ${name} ends in a kernel or a located error`, async () => {
    const { words } = await compile(code, options);
    checkMutants(fc.tuple(fc.constantFrom(...WORD_EDITS), fc.nat(), fc.nat(), fc.nat()), (edits) => {
      const list = [];
      for (let i = 5; i < words.length; i += words[i] >>> 16) {
        list.push([words[i] & 0xffff, ...words.subarray(i + 1, i + (words[i] >>> 16))]);
      }
      for (const [edit, i, a, b] of edits) edit(list, i % list.length, a, b);
      const body = list.flatMap(([opcode, ...operands]) => [((operands.length + 1) << 16) | opcode, ...operands]);
      return Uint32Array.from([...words.subarray(0, 5), ...body]);
    });
  });
}

test("SPIR-V with any bits flipped or its end cut off ends in a kernel or a located error", async () => {
  const { words } = await compile(COMPUTE);
  checkMutants(fc.tuple(fc.nat(words.length - 1), fc.nat(33)), (edits) =>
    edits.reduce(
      (mutant, [i, bit]) => (bit > 31 ? mutant.slice(0, i) : mutant.map((w, j) => (i === j ? w ^ (1 << bit) : w))),
      words,
    ),
  );
});

test("mutated assembly ends in a kernel or a located error", () => {
  const tokens = ASSEMBLY.split(/ +/);
  const oddities = [
    "",
    "=",
    "%",
    '"',
    "\\",
    ";",
    "!",
    "!7",
    "|",
    "-",
    "0x",
    "0x1p999999999",
    "1e999",
    "Op",
    "é",
    "constructor",
  ];
  const replacement = fc.oneof(fc.constantFrom(...tokens), fc.constantFrom(...oddities), fc.string());
  checkMutants(fc.tuple(fc.nat(tokens.length - 1), replacement), (edits) => {
    const text = edits.reduce((list, [i, token]) => list.with(i, token), tokens).join(" ");
    return assemble(text, sourceOf(text).locate);
  });
});
