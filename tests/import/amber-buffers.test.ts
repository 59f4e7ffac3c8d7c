import { test } from "node:test";
import { inWorkspace, solidPng } from "../support/workspace.ts";
import { checkScript, shader } from "./scripts.ts";

const COPY_WORDS = shader(
  "compute",
  "copy",
  "layout(binding = 0) buffer I { uint from[]; }; layout(binding = 1) buffer O { uint to[]; };",
  "for (int i = 0; i < to.length(); i++) to[i] = from[i];",
);

/** Checks the memory of the buffer `given`, as the shader sees it, against numbers of one type. */
const checkMemory = (declarations, type, wanted) =>
  checkScript(`${COPY_WORDS}\n${declarations}
BUFFER seen DATA_TYPE ${type} SIZE ${wanted.split(" ").length} FILL 9
PIPELINE compute p
  ATTACH copy
  BIND BUFFER given AS storage DESCRIPTOR_SET 0 BINDING 0
  BIND BUFFER seen AS storage DESCRIPTOR_SET 0 BINDING 1
END
RUN p 1 1 1
EXPECT seen IDX 0 EQ ${wanted}`);

// The layouts are those of the GLSL specification's std140 and std430.
for (const [declaration, type, wanted] of [
  ["vec3<float> DATA 1 2 3 4 5 6 END", "float", "1 2 3 0 4 5 6 0"],
  ["R32G32B32_SFLOAT DATA 1 2 3 4 5 6 END", "float", "1 2 3 4 5 6"],
  ["int32[] STD140 DATA 1 2 END", "int32", "1 0 0 0 2 0 0 0"],
  ["int32[] DATA 1 2 END", "int32", "1 2"],
  ["mat2x2<float> STD140 DATA 1 2 3 4 END", "float", "1 2 0 0 3 4 0 0"],
  ["mat2x2<float> STD430 DATA 1 2 3 4 END", "float", "1 2 3 4"],
  ["mat2x3<double> DATA 1 2 3 4 5 6 END", "double", "1 2 3 0 4 5 6 0"],
  ["vec3<int16> SIZE 2 FILL -2", "int16", "-2 -2 -2 0 -2 -2 -2 0"],
  ["uint8 SIZE 4 SERIES_FROM 250 INC_BY 3", "uint8", "250 253 0 3"],
  ["vec2<float> SIZE 2 SERIES_FROM .5 INC_BY -0.25", "float", "0.5 0.25 0 -0.25"],
  ["uint32 DATA -1 0xff END", "uint32", "4294967295 255"],
  ["uint64 DATA 0xfffffffffffffffe END", "uint32", "0xfffffffe 0xffffffff"],
  ["float DATA -0.0 1e39 nan END", "uint32", "0x80000000 0x7f800000 0x7fc00000"],
  ["float16 DATA 2.4 -1 END", "uint16", "0x40cc 0xbc00"],
  ["B8G8R8A8_SNORM DATA -128 1 2 3 END", "uint8", "128 1 2 3"],
  ["A2B10G10R10_UNORM_PACK32 DATA 0xc00003ff END", "uint32", "0xc00003ff"],
]) {
  test(`DATA_TYPE ${declaration} lies in memory as ${wanted}`, () =>
    checkMemory(`BUFFER given DATA_TYPE ${declaration}`, type, wanted));
}

const STRUCTS = `STRUCT inner\n  int32 a\nEND
STRUCT outer\n  vec3<int32> v\n  int32 packed\n  inner nested\n  int32 last\nEND`;

test("a struct's members are aligned by its buffer's layout", async () => {
  const buffer = (layout) => `${STRUCTS}\nBUFFER given DATA_TYPE outer ${layout} DATA 1 2 3 4 5 6 END`;
  await checkMemory(buffer("STD430"), "int32", "1 2 3 4 5 6 0 0");
  await checkMemory(buffer("STD140"), "int32", "1 2 3 4 5 0 0 0 6 0 0 0");
});

test("a struct may give its own stride, offsets and strides", () =>
  checkMemory(
    `STRUCT s STRIDE 48\n  float a OFFSET 4\n  float[2] b ARRAY_STRIDE 8\n  mat2x2<float> m MATRIX_STRIDE 12\nEND
BUFFER given DATA_TYPE s DATA 1 2 3 4 5 6 7\n 8 0 0 0 0 0 0 END`,
    "float",
    "0 1 2 0 3 0 4 5 0 6 7 0 0 8",
  ));

test("every comparator judges each value, and skips padding", () =>
  checkScript(`BUFFER b DATA_TYPE vec3<float> DATA 1 2 3 4 5 100 END
BUFFER long DATA_TYPE int64 DATA 9007199254740993 END
EXPECT b IDX 0 EQ 1 2 3 4 5 100
EXPECT b IDX 0 EQ 1 2 3 0 # fails
EXPECT b IDX 16 NE 5 4
EXPECT b IDX 16 NE 5 5 # fails
EXPECT b IDX 0 LT 2 3
EXPECT b IDX 0 LT 2 2 # fails
EXPECT b IDX 0 LE 2 2
EXPECT b IDX 0 GT 1 # fails
EXPECT b IDX 0 GE 1 1
EXPECT b IDX 16 TOLERANCE 0.5 EQ 4.5 5.5 99.5
EXPECT b IDX 16 TOLERANCE 1% EQ 4 5 101
EXPECT b IDX 16 TOLERANCE 1% EQ 4.1 # fails
EXPECT b IDX 16 TOLERANCE 0 1 EQ 4 6 100
EXPECT b IDX 16 TOLERANCE 0 1 EQ 4 6 100.5 # fails
EXPECT b IDX 32 EQ 0 # fails
EXPECT long IDX 0 GT 9007199254740992`));

test("two buffers are compared exactly, by RMSE in stored numbers, or by their histograms", () =>
  checkScript(`IMAGE a FORMAT R8G8B8A8_UNORM DIM_2D WIDTH 2 HEIGHT 1 DATA 0 0 0 0 8 8 8 8 END
IMAGE swapped FORMAT R8G8B8A8_UNORM DIM_2D WIDTH 2 HEIGHT 1 DATA 8 8 8 8 0 0 0 0 END
BUFFER v DATA_TYPE vec3<float> DATA 1 1 1 END
BUFFER w DATA_TYPE vec3<float> DATA 3 3 3 END
BUFFER longer DATA_TYPE vec3<float> SIZE 2 FILL 1
BUFFER copy FORMAT R8G8B8A8_UNORM
EXPECT a EQ_BUFFER swapped # fails
EXPECT a RMSE_BUFFER swapped TOLERANCE 8.01
EXPECT a RMSE_BUFFER swapped TOLERANCE 7.99 # fails
EXPECT a EQ_HISTOGRAM_EMD_BUFFER swapped TOLERANCE 0
EXPECT v RMSE_BUFFER w TOLERANCE 2
EXPECT v RMSE_BUFFER w TOLERANCE 1.9 # fails
EXPECT v EQ_BUFFER longer # fails
COPY a TO copy
COPY v TO w
EXPECT copy EQ_BUFFER a
EXPECT v EQ_BUFFER w`));

test("one buffer is an image to one command and bytes to the next", () =>
  checkScript(`${shader(
    "compute",
    "increment",
    "layout(binding = 0, r32ui) uniform uimage3D texels;",
    "imageAtomicAdd(texels, ivec3(1, 0, 1), 10u);",
  )}
IMAGE volume DATA_TYPE uint32 DIM_3D WIDTH 2 HEIGHT 1 DEPTH 2 SERIES_FROM 1 INC_BY 1
PIPELINE compute p
  ATTACH increment
  BIND BUFFER volume AS storage_image DESCRIPTOR_SET 0 BINDING 0
END
REPEAT 3
  RUN p 1 1 1
END
EXPECT volume IDX 0 EQ 1 2 3 34`));

test("descriptors take offsets, ranges and arrays, and push constants may be narrow", () =>
  checkScript(`${shader(
    "compute",
    "read",
    `#extension GL_EXT_shader_16bit_storage : require
layout(set = 2, binding = 5) buffer I { int data[]; } given[2];
layout(binding = 0) buffer O { int seen[]; };
layout(binding = 1) uniform samplerBuffer texels;
layout(push_constant) uniform P { uint16_t small; };
layout(constant_id = 3) const int constant = 0;`,
    `for (int i = 0; i < 2; i++) { seen[2 * i] = given[i].data[0]; seen[2 * i + 1] = given[i].data.length(); }
seen[4] = int(255 * texelFetch(texels, 1).r + 0.5); seen[5] = int(small); seen[6] = constant;`,
  )}
BUFFER given DATA_TYPE int32 SIZE 8 SERIES_FROM 0 INC_BY 1
BUFFER texels DATA_TYPE R8_UNORM DATA 0 51 END
BUFFER pushed DATA_TYPE uint16 DATA 700 END
BUFFER seen DATA_TYPE int32 SIZE 7 FILL 0
PIPELINE compute p
  ATTACH read SPECIALIZE 3 AS int32 -4
  BIND BUFFER_ARRAY given given AS storage_dynamic DESCRIPTOR_SET 2 BINDING 5 \\
    OFFSET 4 8 DESCRIPTOR_OFFSET 0 4 DESCRIPTOR_RANGE 8 -1
  BIND BUFFER seen AS storage DESCRIPTOR_SET 0 BINDING 0
  BIND BUFFER texels AS uniform_texel_buffer DESCRIPTOR_SET 0 BINDING 1
  BIND BUFFER pushed AS push_constant
END
RUN TIMED_EXECUTION p 1 1 1
EXPECT seen IDX 0 EQ 1 2 3 5 51 700 -4`));

test("pipelines that differ only in the sign of a zero, or in a constant that is not finite, stay apart", () => {
  const bits = { inf: "0x7f800000", "-inf": "0xff800000", nan: "0x7fc00000", "0.0": "0", "-0.0": "0x80000000" };
  const runs = Object.entries(bits).map(
    ([constant, wanted], i) => `PIPELINE compute p${i}
  ATTACH store SPECIALIZE 0 AS float ${constant}
  BIND BUFFER seen AS storage DESCRIPTOR_SET 0 BINDING 0
END
RUN p${i} 1 1 1
EXPECT seen IDX 0 EQ ${wanted}`,
  );
  const declarations = "layout(constant_id = 0) const float k = 1; layout(binding = 0) buffer B { float seen; };";
  return checkScript(`${shader("compute", "store", declarations, "seen = k;")}
BUFFER seen DATA_TYPE uint32 DATA 1 END
${runs.join("\n")}`);
});

test("files are found beside the script, and the printed scene needs none of them", () => {
  const files = {
    "data/a.txt": "# two\n1 2\n",
    "b.bin": Uint8Array.of(1, 0, 2, 0),
    "c.png": solidPng(3, 2, [255, 51, 0, 255]),
  };
  return inWorkspace(files, ({ path }) =>
    checkScript(
      `BUFFER text DATA_TYPE uint16 SIZE 2 FILE TEXT data/a.txt
BUFFER binary DATA_TYPE uint16 SIZE 2 FILE BINARY "b.bin"
BUFFER picture FORMAT R8G8B8A8_UNORM FILE PNG c.png
EXPECT text EQ_BUFFER binary
EXPECT text IDX 2 EQ 2
EXPECT picture IDX 0 0 SIZE 3 2 EQ_RGB 255 51 0
EXPECT picture IDX 20 EQ 255 51 0 255`,
      path("test.amber"),
    ),
  );
});
