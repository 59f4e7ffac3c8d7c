import { compileText, refusalOf, spirvOf } from "../support/compile-text.ts";

// A sketch is a scene in one line: commands and declarations (`buffers.name: …`, `features: …`), separated by " ; ".
// Whatever it names of the stock below is declared for it.

const OUT = "layout(location = 0) out vec4 o;";
const fragment = (declaration, value) => ["fragment", `${declaration} ${OUT} void main() { o = ${value}; }`];
const vertex = (declaration, value) => ["vertex", `${declaration} void main() { gl_Position = ${value}; }`];
const compute = (declaration, body) => ["compute", `${declaration} void main() { ${body} }`];
const uniform = (type) => `layout(binding = 0) uniform ${type} t;`;
const SAMPLER = "layout(binding = 1) uniform sampler s;";
const RESULT = "layout(binding = 0) buffer R { vec4 r; };";
const subpassInput = (index) => `layout(input_attachment_index = ${index}, binding = 0) uniform subpassInput t;`;

const SHADERS = {
  vs: vertex("", "vec4(0)"),
  vsVec4: vertex("layout(location = 0) in vec4 p;", "p"),
  vsDvec2: vertex("layout(location = 0) in dvec2 p;", "vec4(p, 0, 1)"),
  vsWide: vertex("layout(location = 0) in dvec4 p; layout(location = 2) in mat2 m;", "vec4(p) + vec4(m)"),
  vsOut: ["vertex", "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 v; void main() { v = vec4(1); }"],
  vsPush: vertex("layout(push_constant) uniform P { vec2 a; int n; layout(row_major) mat2 m; };", "vec4(a * m, n, 1)"),
  vsLayer: ["vertex", "#extension GL_ARB_shader_viewport_layer_array : require\nvoid main() { gl_Layer = 0; }"],
  vsViewport: [
    "vertex",
    "#extension GL_ARB_shader_viewport_layer_array : require\nvoid main() { gl_ViewportIndex = 0; }",
  ],
  fs: fragment("", "vec4(1)"),
  fsVec4: fragment("layout(location = 0) in vec4 v;", "v"),
  fsFlat: fragment("layout(location = 0) flat in vec4 v;", "v"),
  fsId: fragment("", "vec4(gl_PrimitiveID)"),
  fsInt: fragment("layout(location = 0) flat in ivec4 v;", "vec4(v)"),
  fsPush: fragment("layout(push_constant) uniform P { layout(offset = 32) float shade; };", "vec4(shade)"),
  fsUniform: fragment("layout(binding = 0) uniform U { vec4 u; };", "u"),
  fsArray: fragment(
    "layout(binding = 0) uniform U { vec4 u; } a[2]; layout(binding = 3) uniform V { vec4 v; };",
    "a[1].u + v",
  ),
  fsStorage: fragment(RESULT, "r"),
  fsTexel: fragment(uniform("samplerBuffer"), "texelFetch(t, 0)"),
  fsStorageTexel: fragment("layout(binding = 0, r32f) uniform imageBuffer t;", "imageLoad(t, 0)"),
  fsStorageImage: fragment("layout(binding = 0, rgba8) uniform image2D t;", "imageLoad(t, ivec2(0))"),
  fs2d: fragment(uniform("sampler2D"), "texture(t, vec2(0))"),
  fsLod: fragment(uniform("sampler2D"), "textureLod(t, vec2(0), 0)"),
  fsOffset: fragment(uniform("sampler2D"), "textureLodOffset(t, vec2(0), 0, ivec2(1))"),
  fsTwoSamplers: fragment(
    `${uniform("texture2D")} layout(binding = 1) uniform sampler exact; layout(binding = 2) uniform sampler implicit;
    vec4 look(sampler s) { return texture(sampler2D(t, s), vec2(0)); }`,
    "textureLod(sampler2D(t, exact), vec2(0), 0) + look(implicit)",
  ),
  fsShadow: fragment(uniform("sampler2DShadow"), "vec4(texture(t, vec3(0)))"),
  fsApart: fragment(`${uniform("utexture2D")} ${SAMPLER}`, "vec4(textureLod(usampler2D(t, s), vec2(0), 0))"),
  fsLayersApart: fragment(`${uniform("texture2DArray")} ${SAMPLER}`, "textureLod(sampler2DArray(t, s), vec3(0), 0)"),
  fsPairs: fragment(
    `${uniform("texture2D")} ${SAMPLER} layout(binding = 2) uniform texture2D u[2]; layout(binding = 3) uniform sampler c[2];
    float look(texture2D t, sampler s) { return texture(sampler2D(t, s), vec2(0)).r; }
    float compare(texture2D t, sampler s) { return texture(sampler2DShadow(t, s), vec3(0)); }`,
    "vec4(look(t, s) + look(u[0], c[0]) + compare(u[1], c[1]))",
  ),
  fsStore: [
    "fragment",
    `layout(binding = 0, rgba8) uniform image2D t; void main() { imageStore(t, ivec2(0), vec4(1)); }`,
  ],
  fsSample: fragment("", "vec4(gl_SampleID)"),
  vsBlock: vertex("layout(binding = 0) buffer B { vec4 p; };", "p"),
  ...Object.fromEntries(
    Object.entries({ Low: -1, High: 1, Within: 0 }).flatMap(([name, step]) => {
      const at = (limit) => (step < 0 ? -limit - 1 : step > 0 ? limit : -limit);
      const input = "layout(location = 0) in vec4 v;";
      return [
        [`fsGather${name}`, fragment(uniform("sampler2D"), `textureGatherOffset(t, vec2(0), ivec2(31, ${at(32)}))`)],
        [`fsX${name}`, fragment(input, `interpolateAtOffset(v, vec2(${0.75 * step}, -0.5))`)],
        [`fsY${name}`, fragment(input, `interpolateAtOffset(v, vec2(0.4375, ${0.75 * step}))`)],
      ];
    }),
  ),
  fsUint: fragment(uniform("usampler2D"), "vec4(texture(t, vec2(0)))"),
  fsLayers: fragment(uniform("sampler2DArray"), "texture(t, vec3(0))"),
  fsCube: fragment(uniform("samplerCube"), "texture(t, vec3(1))"),
  fsMs: fragment(uniform("sampler2DMS"), "texelFetch(t, ivec2(0), 0)"),
  fsInput: fragment(subpassInput(0), "subpassLoad(t)"),
  cs: compute("", ""),
  csStorage: compute(RESULT, "r = vec4(1);"),
  csAddress: compute(
    `#extension GL_EXT_buffer_reference : require
    layout(buffer_reference) buffer R { vec4 r; }; layout(push_constant) uniform P { R to; };`,
    "to.r = vec4(1);",
  ),
  csGrowing: compute(
    "layout(constant_id = 0) const int N = 2; layout(binding = 0) buffer B { int a[N], b; };",
    "b = 1;",
  ),
  csSized: compute("layout(local_size_x_id = 0) in;", ""),
  cs256: compute(`layout(push_constant) uniform P { vec4 p[16]; }; ${RESULT}`, "r = p[0];"),
  cs260: compute(`layout(push_constant) uniform P { vec4 p[16]; float q; }; ${RESULT}`, "r = p[0];"),
};

/** With `facet`, it has a `vec4` for each primitive at location 0. */
function meshAssembly(model, { vertices = 3, primitives = 1, facet = false } = {}) {
  const form = model.slice(4);
  const modes = model.startsWith("Mesh")
    ? [`OutputVertices ${vertices}`, `OutputPrimitivesNV ${primitives}`, "OutputTrianglesNV"]
    : [];
  const ifFacet = (...lines) => (facet ? lines : []);
  return [
    `OpCapability MeshShading${form}`,
    `OpExtension "SPV_${form}_mesh_shader"`,
    "OpMemoryModel Logical GLSL450",
    `OpEntryPoint ${model} %main "main" ${ifFacet("%facet")}`,
    ...["LocalSize 1 1 1", ...modes].map((mode) => `OpExecutionMode %main ${mode}`),
    ...ifFacet("OpDecorate %facet Location 0", "OpDecorate %facet PerPrimitiveNV"),
    "%void = OpTypeVoid\n%function = OpTypeFunction %void\n%float = OpTypeFloat 32\n%vec4 = OpTypeVector %float 4",
    "%uint = OpTypeInt 32 0\n%one = OpConstant %uint 1\n%array = OpTypeArray %vec4 %one",
    ...ifFacet("%pointer = OpTypePointer Output %array", "%facet = OpVariable %pointer Output"),
    "%main = OpFunction %void None %function\n%entry = OpLabel",
    model === "TaskEXT" ? "OpEmitMeshTasksEXT %one %one %one" : "OpReturn",
    "OpFunctionEnd",
  ].join("\n");
}

const ASSEMBLIES = Object.fromEntries(
  ["EXT", "NV"].flatMap((form) => [
    [`task${form}`, meshAssembly(`Task${form}`)],
    [`mesh${form}`, meshAssembly(`Mesh${form}`, { vertices: 256, primitives: 512 })],
    [`vertices${form}`, meshAssembly(`Mesh${form}`, { vertices: 257 })],
    [`primitives${form}`, meshAssembly(`Mesh${form}`, { primitives: 513 })],
    [`facet${form}`, meshAssembly(`Mesh${form}`, { facet: true })],
  ]),
);

/** A shader that declares some execution modes, and does nothing but perhaps emit to a stream. */
const withModes = (
  model,
  modes,
  stream,
) => `OpCapability Geometry OpCapability Tessellation OpMemoryModel Logical GLSL450
    OpEntryPoint ${model} %main "main" ${modes.map((mode) => `OpExecutionMode %main ${mode}`).join(" ")}
    %void = OpTypeVoid %fn = OpTypeFunction %void %int = OpTypeInt 32 0 %stream = OpConstant %int ${stream ?? 0}
    %main = OpFunction %void None %fn %entry = OpLabel ${stream ? "OpEmitStreamVertex %stream" : ""} OpReturn OpFunctionEnd`;
const geometry = ({ input = "Triangles", vertices = 1024, invocations = 32, stream = 0 }) =>
  withModes("Geometry", [input, "OutputPoints", `OutputVertices ${vertices}`, `Invocations ${invocations}`], stream);
Object.assign(ASSEMBLIES, {
  tesc: withModes("TessellationControl", ["OutputVertices 32"]),
  tescBare: withModes("TessellationControl", []),
  tesc33: withModes("TessellationControl", ["OutputVertices 33"]),
  tescQuads: withModes("TessellationControl", ["OutputVertices 32", "Quads"]),
  tese: withModes("TessellationEvaluation", ["Triangles"]),
  teseBare: withModes("TessellationEvaluation", []),
  tese4: withModes("TessellationEvaluation", ["Triangles", "OutputVertices 4"]),
  gs: geometry({}),
  gsLines: geometry({ input: "InputLines" }),
  gs1025: geometry({ vertices: 1025 }),
  gs33: geometry({ invocations: 33 }),
  gsStream3: geometry({ stream: 3 }),
  gsStream4: geometry({ stream: 4 }),
});

/** A compute shader that adds atomically to a 64-bit integer or a float, in a buffer, workgroup memory or an image. */
function atomicAssembly(memory, isFloat, bits = 32, operation = "OpAtomicFAddEXT") {
  const [variable, storage, access] = {
    Buffer: ["OpTypeStruct %number", "StorageBuffer", "OpAccessChain %toNumber %v %zero"],
    Shared: ["OpTypeStruct %number", "Workgroup", "OpAccessChain %toNumber %v %zero"],
    Image: [
      "OpTypeImage %number 1D 0 0 0 2 Unknown",
      "UniformConstant",
      "OpImageTexelPointer %toNumber %v %zero %zero",
    ],
  }[memory];
  return `OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint GLCompute %main "main" %v
    OpExecutionMode %main LocalSize 1 1 1 OpDecorate %v DescriptorSet 0 OpDecorate %v Binding 0
    ${memory === "Buffer" ? "OpDecorate %V Block OpMemberDecorate %V 0 Offset 0" : ""}
    %void = OpTypeVoid %fn = OpTypeFunction %void %int = OpTypeInt 32 0 %zero = OpConstant %int 0
    %number = ${isFloat ? `OpTypeFloat ${bits}` : "OpTypeInt 64 0"} %one = OpConstant %number 1
    %V = ${variable} %toV = OpTypePointer ${storage} %V %v = OpVariable %toV ${storage}
    %toNumber = OpTypePointer ${memory === "Image" ? "Image" : storage} %number
    %main = OpFunction %void None %fn %entry = OpLabel %at = ${access}
    %before = ${isFloat ? operation : "OpAtomicIAdd"} %number %at %zero %zero %one OpReturn OpFunctionEnd`;
}
for (const memory of ["Buffer", "Shared", "Image"]) {
  ASSEMBLIES[`cs${memory}Long`] = atomicAssembly(memory, false);
  ASSEMBLIES[`cs${memory}Float`] = atomicAssembly(memory, true);
}

/** For each feature of float atomics, the name of a shader that needs it. */
export const ATOMICS = Object.entries({ Buffer: [16, 32, 64], Shared: [16, 32, 64], Image: [32] }).flatMap(
  ([memory, sizes]) =>
    sizes.flatMap((bits) =>
      Object.entries({ s: "OpAtomicExchange", Add: "OpAtomicFAddEXT", MinMax: "OpAtomicFMinEXT" }).map(
        ([kind, operation]) => {
          const name = `${memory}Float${bits}Atomic${kind}`;
          ASSEMBLIES[`cs${name}`] = atomicAssembly(memory, true, bits, operation);
          return { feature: `shader${name}`, shader: `cs${name}` };
        },
      ),
    ),
);

/** A compute shader that makes one access to `%t`, an image of unknown format, at `%zero`. */
const imageAssembly = (type, access, constants = "") => `OpCapability Shader OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %v OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %v DescriptorSet 0 OpDecorate %v Binding 0 %void = OpTypeVoid %fn = OpTypeFunction %void
    %int = OpTypeInt 32 1 %uint = OpTypeInt 32 0 %long = OpTypeInt 64 0 %float = OpTypeFloat 32 %vec4 = OpTypeVector %float 4
    %zero = OpConstant %int 0 %one = OpConstant %float 1 ${constants}
    %T = OpTypeImage ${type} Unknown %toT = OpTypePointer UniformConstant %T %v = OpVariable %toT UniformConstant
    %main = OpFunction %void None %fn %entry = OpLabel %t = OpLoad %T %v ${access} OpReturn OpFunctionEnd`;
for (const [name, dimension] of Object.entries({ Image: "1D", Texels: "Buffer" })) {
  ASSEMBLIES[`csRed${name}`] = imageAssembly(`%float ${dimension} 0 0 0 2`, "OpImageWrite %t %zero %one");
  for (const type of ["uint", "long"])
    ASSEMBLIES[`cs${name}Of${type}`] = imageAssembly(
      `%${type} ${dimension} 0 0 0 2`,
      `%r = OpImageRead %${type} %t %zero`,
    );
}
for (const [name, offset] of Object.entries({ Low: -9, High: 8, Within: 7 })) {
  const fetch = "%r = OpImageFetch %vec4 %t %zero ConstOffset %offset";
  ASSEMBLIES[`csFetch${name}`] = imageAssembly("%float 1D 0 0 0 1", fetch, `%offset = OpConstant %int ${offset}`);
}

for (const count of [4, 5]) {
  ASSEMBLIES[`vsDistances${count}`] =
    `OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint Vertex %main "main" %clip %cull
    OpDecorate %clip BuiltIn ClipDistance OpDecorate %cull BuiltIn CullDistance
    %void = OpTypeVoid %fn = OpTypeFunction %void %int = OpTypeInt 32 0 %float = OpTypeFloat 32 %count = OpConstant %int ${count}
    %array = OpTypeArray %float %count %to = OpTypePointer Output %array %zeros = OpConstantNull %array
    %clip = OpVariable %to Output %zeros %cull = OpVariable %to Output %zeros
    %main = OpFunction %void None %fn %entry = OpLabel OpReturn OpFunctionEnd`;
}

const image = (more = "") => `{ extent: [8, 8], ${more} }`;
const VEC4_INPUT = "vertexInput: { bindings: [{ stride: 16 }], attributes: [{ format: r32g32b32a32_sfloat }] }";

/** The built-in GLSL compiler lacks these stages. */
const assembled = (stage, model, declarations = "", body = "") => `{ stage: ${stage}, spirvAsm: '
    OpCapability RayTracingKHR OpMemoryModel Logical GLSL450 OpEntryPoint ${model} %main "main" ${declarations}
    %void = OpTypeVoid %type = OpTypeFunction %void
    %main = OpFunction %void None %type %entry = OpLabel ${body} OpReturn OpFunctionEnd' }`;
const STRUCTURE = `%as = OpTypeAccelerationStructureKHR %to = OpTypePointer UniformConstant %as
    %bound = OpVariable %to UniformConstant`;

const STOCK = {
  shaders: {
    rgen: assembled("raygen", "RayGenerationKHR"),
    rgenWorld: assembled("raygen", "RayGenerationKHR", STRUCTURE, "%loaded = OpLoad %as %bound"),
    rmiss: assembled("miss", "MissKHR"),
    rchit: assembled("closest_hit", "ClosestHitKHR"),
    rahit: assembled("any_hit", "AnyHitKHR"),
    rint: assembled("intersection", "IntersectionKHR"),
  },
  buffers: {
    b: "{ size: 64 }",
    c: "{ size: 64 }",
    big: "{ size: 70000 }",
    useless: "{ size: 1024, usage: shader_device_address }",
  },
  images: {
    img: image(),
    other: image(),
    ms: image("samples: 4"),
    otherMs: image("samples: 4"),
    dep: image("format: d32_sfloat"),
    otherDep: image("format: d32_sfloat"),
    ds: image("format: d32_sfloat_s8_uint"),
    otherDs: image("format: d32_sfloat_s8_uint"),
    msDs: image("format: d32_sfloat_s8_uint, samples: 4"),
    sten: image("format: s8_uint"),
    uint: image("format: r32_uint"),
    msUint: image("format: r32_uint, samples: 4"),
    rates: image("format: r8_uint"),
    sint: image("format: r32_sint"),
    mips: image("mipLevels: 2"),
    layers: image("arrayLayers: 2"),
    msLayers: image("arrayLayers: 2, samples: 4"),
    twelve: image("arrayLayers: 12"),
    dsLayers: image("arrayLayers: 2, format: d32_sfloat_s8_uint"),
    bc: "{ format: bc1_rgb_unorm_block, extent: [10, 10], mipLevels: 2 }",
    otherBc: "{ format: bc4_unorm_block, extent: [10, 10] }",
    volume: "{ extent: [8, 8, 2] }",
    bare: image("usage: transient_attachment"),
    bareMs: image("usage: transient_attachment, samples: 4"),
    bareDs: image("usage: transient_attachment, format: d32_sfloat_s8_uint"),
  },
  accelerationStructures: {
    tris: "{ geometries: { vertexData: b } }",
    soft: "{ geometries: { vertexData: b }, flags: [allow_update, allow_compaction] }",
    top: "{ instances: [{ accelerationStructure: null }] }",
  },
  samplers: {
    near: "{}",
    shadow: "{ compareEnable: true, compareOp: less }",
    texels: "{ unnormalizedCoordinates: true, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }",
  },
  queryPools: {
    occ: "{ queryType: occlusion, queryCount: 2 }",
    time: "{ queryType: timestamp, queryCount: 2 }",
    stream: "{ queryType: transform_feedback_stream, queryCount: 2 }",
  },
  renderPasses: {
    single: "{ attachments: [img], subpasses: [{ colorAttachments: [img] }] }",
    double:
      "{ attachments: [img, other], subpasses: [{ colorAttachments: [other] }, { colorAttachments: [img], inputAttachments: [other] }] }",
  },
  pipelines: {
    plain: "{ vertex: vs, fragment: fs }",
    fetching: `{ vertex: vsVec4, ${VEC4_INPUT} }`,
    strided: `{ vertex: vsVec4, ${VEC4_INPUT}, dynamicState: vertex_input_binding_stride }`,
    capturing: "{ vertex: vsOut }",
    work: "{ compute: cs }",
    ext: "{ mesh: meshEXT }",
    nv: "{ mesh: meshNV }",
    tasked: "{ task: taskEXT, mesh: meshEXT }",
    tracing: "{ raygen: rgen }",
    looking: "{ raygen: rgenWorld }",
  },
  objectTables: { table: "{ pipelines: plain }", bareTable: "{}" },
};

/** Short forms of what many sketches need. */
const MACROS = [
  [/\bTESSELLATED\b/g, "tessellationControl: tesc, tessellationEvaluation: tese"],
  [/\bBEGIN\b/g, "beginRendering: [img]"],
  [/\bEND\b/g, "endRendering"],
  [/\bDRAW\b/g, "draw: 3 ; endRendering"],
  [/\bCAPTURE\b/g, "bindPipeline: capturing ; bindTransformFeedbackBuffers: c"],
  [/\bWITH\((.*?)\) ;/g, "pipelines.p: { vertex: vs, $1 } ; beginRendering: [img] ; bindPipeline: p ;"],
  [/\bRUN\((.*?), (.*?)\)/g, "pipelines.p: { compute: $1 } ; bindPipeline: p ; BIND(0: $2) ; dispatch: 1"],
  [/\bBIND\((.*?)\)/g, "pushDescriptorSet: { writes: { $1 } }"],
  [/\bLAYOUT\((.*?)\) ;/g, "indirectCommandsLayouts.l: $1 ;"],
  [/\bPROCESS\((.*?)\)/g, "processCommands: { indirectCommandsLayout: l, maxSequencesCount: 1, $1 }"],
  [/\bGEOMETRY\((.*?)\)/g, "accelerationStructures.s: { geometries: { $1 } }"],
  [/\bPATCHES\b/g, "inputAssembly: { topology: patch_list }, tessellation: { patchControlPoints: 3 }"],
  [/\bTESSELLATE\((\w+), (\w+)\)/g, "tessellationControl: $1, tessellationEvaluation: $2"],
  [/\bVIEWS\b/g, "beginRendering: { colorAttachments: [layers], viewMask: 3 }"],
  [/\bOFF\((\w+)\)/g, "features: { $1: false }"],
];

const compiled = new Map();

/** The text of a sketch's scene, and the options to compile it with. */
export async function expand(sketch) {
  const whole = MACROS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), sketch);
  const sections = { commands: [] };
  const declare = (section, line) => {
    sections[section] = [...(sections[section] ?? []), line];
  };
  for (const part of whole
    .split(";")
    .map((each) => each.trim())
    .filter(Boolean)) {
    const [, section, entry] = /^(\w+)\.(\S+: .*)|^(?=features:|frames:)/.exec(part) ?? [
      undefined,
      "commands",
      `- ${part}`,
    ];
    if (section) declare(section, entry);
    else sections[part] = [];
  }
  const files = {};
  const isNamed = (name) => new RegExp(`\\b${name}\\b`).test(Object.values(sections).join(" "));
  for (const [section, entries] of Object.entries(STOCK).reverse()) {
    for (const [name, value] of Object.entries(entries)) if (isNamed(name)) declare(section, `${name}: ${value}`);
  }
  for (const name of Object.keys(SHADERS).filter(isNamed)) {
    if (!compiled.has(name)) compiled.set(name, await spirvOf(...SHADERS[name]));
    files[`${name}.spv`] = compiled.get(name);
    declare("shaders", `${name}: { file: ${name}.spv, stage: ${SHADERS[name][0]} }`);
  }
  for (const name of Object.keys(ASSEMBLIES).filter(isNamed))
    declare("shaders", `${name}: { spirvAsm: ${JSON.stringify(ASSEMBLIES[name])} }`);
  const lines = Object.entries(sections).flatMap(([section, entries]) => [
    section.includes(":") ? section : `${section}:`,
    ...entries,
  ]);
  return [
    lines.map((line) => (line in sections || line.slice(0, -1) in sections ? line : `  ${line}`)).join("\n"),
    { files },
  ];
}

export async function compileSketch(sketch) {
  return await compileText(...(await expand(sketch)));
}

export async function refusalOfSketch(sketch) {
  return await refusalOf(...(await expand(sketch)));
}

/** The operations of a sketch's first frame, or only those of one kind. */
export async function operationsOf(sketch, kind = "") {
  return (await compileSketch(sketch)).record(0).filter((operation) => !kind || operation.kind === kind);
}
