// Machine code has no bounds check of the engine's behind it, so each kind of access must keep to its resource by itself.
// Every resource holds ones, and all memory round it holds poison, which no shader may see or change.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { compute, control, evaluation, fragment, geometry, raw, render, vertex } from "../support/render-scene.ts";

const POISON = 7;
const INVOCATIONS = 256;
const WILD = [-2, -1, 0, 0, 1, 1, 2, 3, 4, 5, 8, 63, 64, 65, 100, 4096, 65535, 65536];
for (let bit = 24; bit < 32; bit++) WILD.push(1 << bit, (1 << bit) + 1, (1 << bit) - 1, -(1 << bit));

const EXTENSIONS = ["nonuniform_qualifier", "buffer_reference2", "shader_explicit_arithmetic_types", "ray_query"]
  .concat("shader_atomic_float", "shader_atomic_int64", "scalar_block_layout")
  .map((name) => `#extension GL_EXT_${name} : require`)
  .join("\n");

/** `a`, `b`, `c` and `d` are wild, and `f` is them as floats that may be huge or not numbers. `see` notes a value. */
const WILD_VALUES = `
  layout(set = 1, binding = 0) readonly buffer Wild { ivec4 wild[]; };
  layout(set = 1, binding = 1) buffer Seen { uint seen[2]; };
  int a, b, c, d; vec4 f;
  void take(int row) {
    ivec4 w = wild[row % ${INVOCATIONS}]; a = w.x; b = w.y; c = w.z; d = w.w;
    f = mix(vec4(w) / 4, intBitsToFloat(w), notEqual(w & 8, ivec4(0)));
  }
  void see(float value) { atomicOr(seen[value == 1 ? 0 : 1], value > 1.01 ? 2 : value == 1 ? 1 : 0); }`;

const fill = (value, count) => raw(new Float32Array(count).fill(value));
const ONE = 0x3f800000;

/** Runs a scene whose resources lie in the memory `all`, which is poisoned before `prepare` gives them their ones. */
async function checkContained(seed, { prepare = [], commands, set = {}, ...sections }) {
  const d = dice(seed);
  const words = 1 << 14;
  const memory = { name: "all", offset: 0 };
  const { u32, f32 } = await render({
    ...sections,
    memory: { all: { size: 4 * words } },
    buffers: {
      all: { ...fill(POISON, words), memory },
      before: { size: 4 * words },
      wild: { i32: times(4 * INVOCATIONS, () => d.pick(WILD) | 0) },
      seen: { size: 8 },
      ...sections.buffers,
    },
    descriptorSets: { set, wild: { 0: { buffer: "wild" }, 1: { buffer: "seen" } } },
    commands: [
      { fillBuffer: { dstBuffer: "all", data: new Uint32Array(Float32Array.of(POISON).buffer)[0] } },
      ...prepare,
      { copyBuffer: { srcBuffer: "all", dstBuffer: "before" } },
      { bindPipeline: "p" },
      { bindDescriptorSets: ["set", "wild"] },
      ...commands,
    ],
  });
  assert.deepEqual(u32("seen"), [1, 0], "it must see its own ones, and no poison");
  const [before, after] = [f32("before"), f32("all")];
  assert.equal(
    before.findIndex((word, i) => word === POISON && after[i] !== POISON),
    -1,
    "poison was overwritten",
  );
}

/** Each access is made by all lanes, by some, and with indices that are the same in all. */
const everyWay = (declarations, accesses) =>
  compute(
    `${EXTENSIONS}\nlayout(local_size_x = 32) in; ${WILD_VALUES} ${declarations}
     void main() {
       for (int way = 0; way < 3 + min(wild.length(), 0); way++) {
         take(way == 2 ? int(gl_WorkGroupID.x) : int(gl_GlobalInvocationID.x) + way);
         if (way != 1 || (a & 1) == 0) { ${accesses} }
       }
     }`,
    460,
  );

const inCompute = (declarations, accesses, more = {}) => ({
  shaders: { cs: everyWay(declarations, accesses) },
  pipelines: { p: { compute: "cs" } },
  ...more,
  commands: [...(more.commands ?? []), { dispatch: INVOCATIONS / 32 }],
});

const inside = (offset) => ({ name: "all", offset });
const ones = (dstOffset, size) => ({ fillBuffer: { dstBuffer: "all", dstOffset, size, data: ONE } });
const range = (offset, size, more) => ({ buffer: "all", offset, range: size, ...more });

/** An image of which one level of some layers is in the view. */
function viewed(declaration, description, view, accesses) {
  const subresource = { baseMipLevel: 0, levelCount: 1, baseArrayLayer: 0, layerCount: 1, ...view };
  const filters = { magFilter: "linear", minFilter: "linear", mipmapMode: "linear", maxAnisotropy: 4 };
  const modes = ["repeat", "mirrored_repeat", "clamp_to_border"];
  const isSampled = declaration.includes("sampler");
  const element = (mode) => ({ image: "image", ...subresource, sampler: isSampled ? mode : undefined });
  return inCompute(
    `layout(binding = 0${isSampled ? "" : ", r32f"}) uniform ${declaration} t[3];\n#define T t[nonuniformEXT(d)]\n`,
    accesses,
    {
      images: { image: { format: "r32_sfloat", ...description, memory: inside(1024) } },
      samplers: Object.fromEntries(
        modes.map((mode, i) => [
          mode,
          { ...filters, anisotropyEnable: i === 0, addressModeU: mode, addressModeV: mode, addressModeW: mode },
        ]),
      ),
      set: { 0: modes.map(element) },
      prepare: [{ clearColorImage: { image: "image", color: [1, 0, 0, 0], ranges: [subresource] } }],
    },
  );
}

const LAYERED = { extent: [6, 5], mipLevels: 3, arrayLayers: 4 };
const MIDDLE = { baseMipLevel: 1, baseArrayLayer: 1, layerCount: 2 };

const SCENES = {
  "buffers, in arrays and by every width": inCompute(
    `struct S { vec3 v; mat2 m; float list[3]; };
     layout(binding = 0, scalar, row_major) buffer B { S s[2]; float rest[]; } bs[2];
     layout(binding = 0) buffer Wide { uint64_t longs[]; } ws[2]; layout(binding = 0) buffer Narrow { uint8_t bytes[]; } ns[2];
     layout(binding = 1) uniform U { vec4 u[2]; }; layout(push_constant) uniform P { vec4 pushed[2]; };`,
    `see(bs[d].s[a].v[b]); see(bs[d].s[a].m[b][c]); see(bs[0].s[a].list[b]); see(bs[1].rest[a]); see(u[a][b]); see(pushed[a][b]);
     see(uintBitsToFloat(uint(ws[d].longs[a] >> 32))); S copy = bs[d].s[a]; see(copy.list[2]);
     bs[d].s[a].m[b] = vec2(1); bs[0].rest[a] = 1; atomicAdd(bs[1].s[a].list[b], 0); atomicExchange(bs[d].rest[b], 1);
     atomicAnd(ws[d].longs[a], ${ONE}ul * 0x100000001ul); ns[d].bytes[a & ~3] = uint8_t(0);`,
    {
      set: { 0: [range(1024, 100), range(2048, 20)], 1: range(4096, 24) },
      prepare: [ones(1024, 100), ones(2048, 20), ones(4096, 24)],
      commands: [{ pushConstants: { f32: [...times(8, () => 1), ...times(56, () => POISON)] } }],
    },
  ),
  "device addresses": inCompute(
    `layout(buffer_reference, buffer_reference_align = 4) buffer R { float at[]; };
     layout(buffer_reference, buffer_reference_align = 4) buffer V { vec4 v; }; layout(push_constant) uniform P { R r; };`,
    `R moved = R(uint64_t(r) + 4l * (a % 0x8000000)); see(r.at[a]); see(moved.at[b]); see(V(moved).v[c]); see(R(uint64_t(uint(a) >> 1)).at[b]);
     moved.at[b] = 1; V(moved).v = vec4(1); atomicExchange(r.at[c], 1); R(uint64_t(a | 64) << 32).at[b] = 1;`,
    {
      buffers: { small: { size: 24, memory: inside(1024) } },
      prepare: [ones(1024, 24)],
      commands: [{ pushConstants: { values: { r: "small.address" } } }],
    },
  ),
  "texel buffers": inCompute(
    "layout(binding = 0) uniform samplerBuffer t[2]; layout(binding = 1, r32f) uniform imageBuffer s;",
    "see(texelFetch(t[d], a).r); see(imageLoad(s, b).r); imageStore(s, a, vec4(1)); imageAtomicExchange(s, c, 1.0);",
    {
      set: {
        0: [range(1024, 16, { format: "r32_sfloat" }), range(2048, 24, { format: "r32g32b32_sfloat" })],
        1: range(4096, 12),
      },
      prepare: [ones(1024, 16), ones(2048, 24), ones(4096, 12)],
    },
  ),
  "a sampled view of some layers and levels": viewed(
    "sampler2DArray",
    LAYERED,
    { ...MIDDLE, levelCount: 2 },
    `see(texelFetch(T, ivec3(a, b, c), a >> 1).r); see(textureLod(T, f.xyz, f.w).r); see(textureLod(t[0], vec3(0), 0).r);
     see(textureGrad(T, f.xyz, f.zw, f.wx).r); see(textureGatherOffset(T, f.xyz, ivec2(a, c)).w);`,
  ),
  "a sampled cube": viewed(
    "samplerCubeArray",
    { extent: [4, 4], mipLevels: 3, arrayLayers: 18, viewType: "cube_array" },
    { baseMipLevel: 1, baseArrayLayer: 6, layerCount: 6 },
    "see(textureLod(T, f, f.x).r); see(textureGrad(T, f, f.yzw, f.wzy).r); see(textureGather(T, f).x);",
  ),
  "a sampled volume": viewed(
    "sampler3D",
    { extent: [6, 5, 4], mipLevels: 3 },
    { baseMipLevel: 1 },
    "see(texelFetch(T, ivec3(a, b, c), a >> 1).r); see(textureLod(T, f.xyz, f.w).r); see(textureProjLod(T, f, 0).r);",
  ),
  "a storage view": viewed(
    "image2DArray",
    LAYERED,
    MIDDLE,
    "see(imageLoad(T, ivec3(a, b, c)).r); see(imageLoad(t[0], ivec3(0, 0, c)).r); imageStore(T, ivec3(b, c, a), vec4(1)); imageAtomicExchange(T, ivec3(c, a, b), 1.0);",
  ),
  "the samples of an image": viewed(
    "image2DMSArray",
    { extent: [3, 3], samples: 4, arrayLayers: 3 },
    { baseArrayLayer: 1 },
    "see(imageLoad(T, ivec3(a & 1, b & 1, 0), c).r); imageStore(T, ivec3(0, a & 1, b), c, vec4(1));",
  ),
  "a shader's own arrays": inCompute(
    `struct Fenced { float before[70], own[70], after[70]; }; shared Fenced common_; Fenced mine;
     const float TABLE[3][5] = { ${[POISON, 1, POISON].map((value) => `{ ${times(5, () => value)} }`)} };`,
    `for (int i = 0; i < 70; i++) {
       mine.before[i] = mine.after[i] = common_.before[i] = common_.after[i] = ${POISON};
       mine.own[i] = common_.own[i] = 1;
     }
     mine.own[a] = common_.own[b] = 1; atomicExchange(common_.own[c], 1.0);
     see(mine.own[c]); see(common_.own[d]); see(TABLE[1 + min(wild.length(), 0)][a]);
     for (int i = 0; i < 70; i++) see(${4 * POISON} - mine.before[i] - mine.after[i] - common_.before[i] - common_.after[i]);`,
  ),
  "ray queries, and structures that are made of numbers": inCompute(
    "layout(binding = 0) uniform accelerationStructureEXT worlds[2];",
    `rayQueryEXT queries[2];
     rayQueryInitializeEXT(queries[a], worlds[b], 0, 255, vec3(0.1, 0.1, 0), 0, vec3(0, 0, 1), 9);
     rayQueryInitializeEXT(queries[b], accelerationStructureEXT(uvec2(c, d >> 2)), a, 255, f.xyz, 0, f.yzw, 9);
     while (rayQueryProceedEXT(queries[a])) {}
     see(float(rayQueryGetIntersectionTypeEXT(queries[c], true)));`,
    {
      buffers: { corners: { f32: [0, 0, 1, 1, 0, 1, 0, 1, 1] } },
      accelerationStructures: {
        mesh: { geometries: [{ vertexData: "corners", flags: "opaque" }] },
        world: { instances: ["mesh"] },
      },
      set: { 0: [{ accelerationStructure: "world" }, { accelerationStructure: "world" }] },
      prepare: [{ buildAccelerationStructures: ["mesh", "world"] }],
    },
  ),
};

/** Every stage passes ones in `own`, between poison at the locations round it, and indexes all that it can. */
const VARYINGS = (way, each = "", suffix = way) =>
  ["float before", "vec2 own", "float after"]
    .map((name, i) => `layout(location = ${2 * i}) ${way} ${name}_${suffix}${each}${i === 1 ? "[2]" : ""};`)
    .join(" ");
const passOn = (each = "") =>
  `before_out${each} = after_out${each} = ${POISON}; own_out${each} = vec2[](vec2(1), vec2(1)); own_out${each}[a][b] = 1;`;
const lookAt = (each = "") =>
  `see(own_in${each}[b][c]); see(${2 * POISON} - round(before_in${each} + after_in${each}));`;
const head = `${EXTENSIONS}\n${WILD_VALUES}`;

SCENES["the inputs and outputs of every stage"] = {
  images: { color: { extent: [4, 4], arrayLayers: 2, samples: 4, memory: inside(1024), format: "r32_sfloat" } },
  shaders: {
    vs: vertex(`${head} ${VARYINGS("out")} void main() { take(gl_VertexIndex); ${passOn()} }`, 460),
    tcs: control(
      `${head} layout(vertices = 3) out; ${VARYINGS("in", "[]")} ${VARYINGS("out", "[]")}
       void main() {
         take(3 * gl_PrimitiveID + gl_InvocationID); ${lookAt("[a]")} ${passOn("[gl_InvocationID]")}
         gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[a] = 1; barrier(); see(own_out[d][a][b]);
       }`,
      460,
    ),
    tes: evaluation(
      `${head} layout(triangles) in; ${VARYINGS("in", "[]")} ${VARYINGS("out")}
       void main() { take(gl_PrimitiveID); ${lookAt("[d]")} see(gl_TessLevelOuter[a]); ${passOn()} }`,
      460,
    ),
    gs: geometry(
      `${head} layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; ${VARYINGS("in", "[]")} ${VARYINGS("out")}
       out float gl_ClipDistance[2];
       void main() {
         take(gl_PrimitiveIDIn); ${lookAt("[a]")}
         for (int i = 0; i < 3 + (c & 7); i++) {
           ${passOn()} gl_Layer = a; gl_ViewportIndex = b; gl_ClipDistance[c] = 1;
           gl_Position = vec4(4 * (i & 1) - 1, 2 * (i & 2) - 1, 0, 1); EmitVertex();
         }
       }`,
      460,
    ),
    fs: fragment(
      `${head} ${VARYINGS("in")} layout(location = 0) out float color[1];
       void main() {
         take(int(gl_FragCoord.x + 4 * gl_FragCoord.y)); ${lookAt()} see(round(interpolateAtSample(own_in[a], d).x));
         gl_SampleMask[0] = gl_SampleMaskIn[0] | a; color[b] = 1;
       }`,
      460,
    ),
  },
  pipelines: {
    p: {
      ...{ vertex: "vs", tessellationControl: "tcs", tessellationEvaluation: "tes", geometry: "gs", fragment: "fs" },
      inputAssembly: { topology: "patch_list" },
      tessellation: { patchControlPoints: 3 },
    },
  },
  prepare: [{ clearColorImage: { image: "color", color: [1, 0, 0, 0], ranges: [{ layerCount: 1 }] } }],
  commands: [{ beginRendering: { colorAttachments: ["color"] } }, { draw: 3 * 64 }, "endRendering"],
};

for (const [name, scene] of Object.entries(SCENES)) {
  test(`no wild index leads out of ${name}`, async () => {
    for (let seed = 0; seed < ROUNDS; seed++) await checkContained(seed, scene);
  });
}
