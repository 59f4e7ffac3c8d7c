import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RastrumError } from "../../src/base/errors.ts";
import { assertClose } from "../support/assert-numbers.ts";
import { render } from "../support/render-scene.ts";
import { compile, refusal } from "./support/compile.ts";

const OUTPUT = "@group(0) @binding(0) var<storage, read_write> o: array<f32>;";
const shader = (declarations, body, size = "1") => `${declarations} ${OUTPUT}
@compute @workgroup_size(${size}) fn main(@builtin(local_invocation_index) i: u32) { ${body} }`;

/** The first `count` numbers that a shader leaves in `o`, which begins as zeros. */
async function results(code, count, specialization = {}) {
  const scene = {
    buffers: { o: { size: 4 * count } },
    shaders: { cs: { wgsl: code } },
    pipelines: { p: { compute: "cs", specialization } },
    descriptorSets: { s: { 0: { buffer: "o" } } },
    commands: [{ bindPipeline: "p" }, { bindDescriptorSets: ["s"] }, { dispatch: 1 }],
  };
  return (await render(scene)).f32("o");
}

const refused = (code) => refusal(() => compile(code, { language: "wgsl" }));

const OVERRIDES = shader(
  `override width = 2u; @id(7) override gain: f32 = 0.5; override on = true;
   override twice = gain * 2; alias Count = i32; override bias: Count = -1;
   var<workgroup> slots: array<f32, width * 2>;`,
  "slots[2 * width - 1 - i] = gain; o[i] = select(0, slots[2 * width - 1 - i] + twice + f32(bias), on);",
  "width",
);

test("overrides have their defaults, which may follow from one another", async () => {
  assert.deepEqual(await results(OVERRIDES, 4), [0.5, 0.5, 0, 0]);
});

test("a pipeline sets overrides by name or by ID, sizes of workgroups and arrays included", async () => {
  assert.deepEqual(await results(OVERRIDES, 4, { width: 3, 7: 4 }), [11, 11, 11, 0]);
  assert.deepEqual(await results(OVERRIDES, 2, { twice: 10, bias: -2147483648 }), [-2147483648, -2147483648]);
  assert.deepEqual(await results(OVERRIDES, 2, { on: 0 }), [0, 0]);
});

test("an override without a type is concrete, so it divides as an integer", async () => {
  assert.deepEqual(await results(shader("override n = 7;", "o[0] = f32(n / 2);"), 1, { n: 9 }), [4]);
  await assert.rejects(results(shader("override n = 7;", "o[0] = f32(n);"), 1, { n: 0.5 }), /does not fit/);
  await assert.rejects(
    results(shader("override n = 7;", "o[0] = f32(n);"), 1, { n: 2 ** 31 }),
    /i32, which cannot hold/,
  );
});

test("an override without a default must be set, if the entry point needs it", async () => {
  const declarations = "override n: u32; override spare: f32; override m = n + 1; var<workgroup> w: array<f32, n - 1>;";
  assert.deepEqual(await results(shader(declarations, "w[1] = f32(m); o[0] = w[1];"), 1, { n: 3 }), [4]);
  assert.deepEqual(await results(shader(declarations, "let spare = 2.0; o[0] = f32(m) * spare;"), 1, { m: 3 }), [6]);
  await assert.rejects(results(shader(declarations, "o[0] = f32(m);"), 1), /"n" has no default/);
  await assert.rejects(results(shader(declarations, "o[0] = 1;"), 1, { nn: 1 }), /no shader .* constant "nn"/);
});

test("two overrides cannot share an ID", async () => {
  const { message, place } = await refused(shader("@id(1) override a = 1;\n@id(2 - 1) override b = 1;", ""));
  assert.deepEqual([message, place], ['the overrides "a" and "b" have the same @id', "folder/main:2:21"]);
});

test("subgroups can be enabled, elect a lane, and number lanes with either kind of integer", async () => {
  const body = `o[i] = subgroupAdd(f32(i)) + subgroupShuffle(10 * f32(i), 3 - i32(i)) + subgroupBroadcast(100 * f32(i), 1);
    if (i > 1) { if (subgroupElect()) { o[4] = f32(i); } }`;
  assert.deepEqual(await results(shader("enable f16, subgroups;", body, "4"), 5), [136, 126, 116, 106, 2]);
});

test("every built-in function can stand in a constant", async () => {
  const cases = [
    ["mix(vec2(2, 4), vec2(10, 8), 0.25).y", 5],
    ["smoothstep(0, 4, 1)", 0.15625],
    ["determinant(transpose(mat2x2(1, 2, 3, 4)))", -2],
    ["reflect(vec2(1, -1), vec2(0, 1)).y", 1],
    ["refract(vec2(0, -1), vec2(0, 1), 0.5).y", -1],
    ["faceForward(vec2(1, 2), vec2(1, 0), vec2(1, 0)).y", -2],
    ["ldexp(1.5, 2i) + modf(2.5).whole + f32(frexp(8.0).exp)", 12],
    ["f32(extractBits(0xf0, 4, 2) + insertBits(0, 1, 3, 1))", 7],
    ["bitcast<f32>(0x40400000u) + quantizeToF16(2049)", 2051],
    ["unpack4x8unorm(pack4x8unorm(vec4(0, 1, 0, 0))).y", 1],
  ];
  const declarations = cases.map(([text], k) => `const K${k} = ${text};`).join("\n");
  const found = await results(shader(declarations, cases.map((_, k) => `o[${k}] = K${k};`).join("")), cases.length);
  assertClose(
    found,
    cases.map(([, value]) => value),
    1e-6,
  );
});

test("such a constant means the same where locals shadow what it is made of", async () => {
  const code = shader(
    "const B: vec2f = vec2(A, LOW); const A = mix(LOW, 10.0, 0.25); const LOW = 2; struct S { A: f32 }",
    `let mix = 100.0; let LOW = mix; o[0] = B.x + B.y + LOW;
     const near = smoothstep(0.0, 8.0, A);
     for (var A = 1.0; A < 2; A += 1) { o[1] = A + near; }
     { let A = A + 1; o[2] = S(A).A; } /* A /* nests */ ) */ o[3] = A;`,
  );
  assert.deepEqual(await results(code, 4), [106, 1.5, 5, 4]);
});

test("where such a constant must be known while compiling, the refusal says what to do", async () => {
  const { kind, place, help } = await refused(
    shader("\nconst N = bitcast<u32>(4i); var<private> a: array<f32, N>;", ""),
  );
  assert.deepEqual([kind, place], ["UnsupportedError", "folder/main:2:11"]);
  assert.match(help, /write out the number/);
});

const POINTERS = `requires unrestricted_pointer_parameters;
  struct Pair { a: f32, b: array<f32, 3> } alias Part = ptr<function, f32>;
  var<private> kept: Pair; var<workgroup> counts: array<atomic<u32>, 2>;
  fn bump(p: Part, by: f32) -> f32 { *p += by; return *p; }
  fn bumpLast(pair: ptr<function, Pair>) { bump(&pair.b[2], bump(&(*pair).a, 1)); }
  fn put(p: ptr<private, f32>) { let kept = 7.0; *p = kept; }
  fn count(p: ptr<workgroup, atomic<u32>>) -> u32 { return atomicAdd(p, 2); }
  fn set1(p: ptr<storage, f32, read_write>, o: f32) { *p = o; }
  fn setLast(all: ptr<storage, array<f32>, read_write>, value: f32) { set1(&all[arrayLength(all) - 1], value); }`;

test("a pointer to any part of any variable can be an argument, and be handed on", async () => {
  const body = `var pairs = array(Pair(1, array(2, 3, 4)), Pair()); var alone = 5.0;
    var k = i; let p = &pairs[k].b[k + 1]; k = 1;
    bump(p, 10); bumpLast(&pairs[0]); bump(&alone, 1); put(&kept.b[k]); count(&counts[k]);
    o[0] = pairs[0].a; o[1] = pairs[0].b[1]; o[2] = pairs[0].b[2]; o[3] = alone; o[4] = kept.b[1];
    setLast(&o, f32(count(&counts[1])));`;
  assert.deepEqual(await results(shader(POINTERS, body), 6), [2, 13, 6, 6, 7, 2]);
});

test("a variable whose type is only inferred is named, with the way round", async () => {
  const { kind, place, help } = await refused(shader(`${POINTERS}\nfn f() { var v = kept.b; bump(&v[1], 1); }`, ""));
  assert.deepEqual([kind, place, help], ["UnsupportedError", "folder/main:10:14", "declare it as `var v: TYPE = …`"]);
});

test("an external texture is an ordinary one", async () => {
  const code = shader(
    `@group(0) @binding(1) var video: texture_external; @group(0) @binding(2) var near: sampler;
     fn second(t: texture_external) -> f32 { return textureLoad(t, vec2(1, 0)).r; }`,
    "o[0] = second(video); o[1] = textureSampleBaseClampToEdge(video, near, vec2(-3.25, 0.5)).r;",
  );
  const { f32 } = await render({
    buffers: { o: { size: 8 } },
    images: { frame: { format: "r32_sfloat", extent: [2, 1], data: { f32: [5, 6] } } },
    shaders: { cs: { wgsl: code } },
    pipelines: { p: { compute: "cs" } },
    samplers: { near: {} },
    descriptorSets: { s: { 0: { buffer: "o" }, 1: { image: "frame" }, 2: { sampler: "near" } } },
    commands: [{ bindPipeline: "p" }, { bindDescriptorSets: ["s"] }, { dispatch: 1 }],
  });
  assert.deepEqual(f32("o"), [6, 5]);
});

test("a module of declarations alone is said to have no entry point", () =>
  assert.rejects(results("const one = 1;", 1), /it has no entry point/));

test("a mistake in code that was rewritten is shown where the user made it", async () => {
  const code = shader("enable subgroups; override n = 1; const o2 = 1;", "let o2 = 2;\n  o[0] = o2 + nothing;");
  const { message, place } = await refused(code);
  assert.equal(place, "folder/main:3:15");
  assert.match(message, /`nothing`/);
});

test("mutated WGSL ends in SPIR-V or a located error", async () => {
  const sample = shader(`${POINTERS} override n = 2; const K = mix(1, 2, 0.5);`, "var p: Pair; bump(&p.b[n], K);");
  const words = sample.split(/(\w+|\W)/).filter(Boolean);
  const place = fc.nat(words.length - 1);
  const mutations = fc.array(fc.tuple(place, fc.option(place)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(mutations, async (changes) => {
    const mutated = [...words];
    for (const [at, from] of changes) mutated[at] = words[from] ?? "";
    await compile(mutated.join(""), { language: "wgsl" }).catch((error) => {
      assert.ok(error instanceof RastrumError && error.diagnostics[0].at, error.stack);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RASTRUM_FUZZ ?? 200) });
});
