import assert from "node:assert/strict";
import { test } from "node:test";
import { DiskReader } from "../../src/base/disk-reader.ts";
import { UnsupportedError } from "../../src/base/errors.ts";
import { importScript } from "../../src/import/import-script.ts";
import { errorsOf, runScript, shader } from "./scripts.ts";

const COMPUTE = `${shader("compute", "c", "layout(binding = 0) buffer B { int x; };", "x = 1;")}\nPIPELINE compute p\nATTACH c`;
const BOTTOM = "ACCELERATION_STRUCTURE BOTTOM_LEVEL b\n";
const MISS = `${shader("miss", "m", "", "")}\nPIPELINE raytracing p\n`;
const BUFFER = "BUFFER b DATA_TYPE int32 DATA 1 END";

for (const [text, error] of [
  ["# nothing\n", "1: the script is empty"],
  [`${BOTTOM}GEOMETRY TRIANGLES\n0 0 0 1 1 1\nEND\nEND`, "2: each triangle takes 9 numbers, but 6 are given"],
  [`${BOTTOM}GEOMETRY AABBS\n0 0 0 1 1 1`, "2: this has no END"],
  [`${MISS}SHADER_GROUP g m m\nEND`, '7: "m" cannot share a group with the shaders before it'],
  [`${MISS}SHADER_BINDING_TABLE t\ng\nEND\nEND`, '8: the pipeline has no shader group named "g"'],
  [
    `${MISS}SHADER_GROUP g m\nSHADER_BINDING_TABLE t\ng\nEND\nEND\nRUN p RAYGEN t 1 1 1`,
    "12: the raygen table has a miss group",
  ],
  ["BUFER b", '1: expected a command, found "BUFER"'],
  ["BUFFER b DATA_TYPE vec5<float> SIZE 1 FILL 0", '1: unknown data type "vec5<float>"'],
  ["BUFFER b DATA_TYPE int32 DATA\n1\n2.5\n3\nEND", '3: expected an integer, found "2.5"'],
  ["BUFFER b DATA_TYPE float DATA 0,5 END", '1: expected a number, found "0,5"'],
  ["BUFFER b DATA_TYPE float DATA\n1 2", "1: this has no END"],
  ["IMAGE i FORMAT R8_UNORM DIM_2D WIDTH 2 HEIGHT 2 DATA 1 END", '1: "i" takes 4 numbers, but 1 are given'],
  ["BUFFER b FORMAT R8_UNORM\nEXPECT b IDX 0 EQ 0", '1: "b" is used, but it is empty'],
  [`${BUFFER}\n${BUFFER}`, '2: two buffers are named "b"'],
  [`${BUFFER}\nEXPECT c IDX 0 EQ 1`, '2: no buffer named "c" has been declared'],
  [`${BUFFER}\nEXPECT b IDX 0 EQ`, "2: expected numbers, found 0"],
  [`${BUFFER}\nEXPECT b IDX 0 0 EQ_RGB 256 0 0`, '2: expected a channel from 0 to 255, found "256"'],
  [
    `${BUFFER}\nBUFFER c DATA_TYPE int32 SIZE 2 FILL 0\nCOPY b TO c`,
    '3: cannot copy: "b" and "c" differ in size: 4 and 8 bytes',
  ],
  [
    "STRUCT s\nfloat a\nfloat b OFFSET 2\nEND\nBUFFER b DATA_TYPE s SIZE 1 FILL 0",
    '5: the members of "s" overlap in this layout',
  ],
  ["STRUCT s\nfloat a\ns b\nEND", "3: a struct cannot contain itself"],
  ["SHADER fragment f PASSTHROUGH", "1: only a vertex shader can be PASSTHROUGH"],
  [COMPUTE, "6: this has no END"],
  [`${COMPUTE}\nEND\nRUN p 1 1`, "9: expected the number of workgroups in z, found the end of the line"],
  [`${COMPUTE}\nEND\n\nRUN p 1 1 1`, '10: pipeline "p" uses "B" (set 0, binding 0), but set 0 is not bound'],
  ["[tset]", "1: unknown section [tset]"],
  ["stray\n[test]", '1: expected a section such as [test], found "stray"'],
  ["[vertex data]\n0/R32G32_SFLOAT\n1 2\n3", "4: this row has 1 numbers, but the columns take 2"],
  ["[test]\nssbo 0 subdata vec3 0 1 2", "2: expected a multiple of 3 numbers, found 2"],
  ["[test]\nprobe ssbo int 3 0 == 1", "2: no buffer has been made at binding 0:3"],
  ["[test]\nprobe all rgb 0 0 0 1", '2: expected the end of the line, found "1"'],
  ["[test]\n\ndraw rect -1 -1 2 2", '3: pipeline "pipeline" has no vertex shader'],
  ["[vertex shader passthrough]\n[test]\ncullMode SIDEWAYS\ndraw rect 0 0 1 1", '3: unknown cull mode "SIDEWAYS"'],
]) {
  test(`a script is refused with ${error}`, async () => {
    const outcome = await runScript(text);
    assert.deepEqual(errorsOf(outcome), [error]);
    assert.equal(outcome.report.status, "invalid");
  });
}

test("all of a script's mistakes are reported, but not what follows from them", async () => {
  const outcome = await runScript(
    `BUFFER a DATA_TYPE flaot DATA\n1 2\nEND\nEXPECT a IDX 0 EQ 1\nSAMPLER s MIN_FILTER cubic`,
  );
  assert.deepEqual(errorsOf(outcome), ['1: unknown data type "flaot"', '5: expected a filter, found "cubic"']);
});

test("a mistake in a shader is shown at the script's line", async () => {
  const outcome = await runScript(
    `#!amber\n\n${shader("compute", "c", "", "\n\nnonsense;")}\nPIPELINE compute p\nATTACH c\nEND`,
  );
  assert.match(errorsOf(outcome)[0], /^8: .*nonsense/);
});

test("a huge series is stopped by a limit before it is made", async () => {
  const outcome = await runScript("BUFFER b DATA_TYPE float SIZE 4000000000 SERIES_FROM 0 INC_BY 1");
  assert.match(errorsOf(outcome)[0], /^1: .*limit of 2000000 numbers/);
});

for (const [text, named] of [
  ["SHADER fragment f HLSL\nEND", "HLSL"],
  ["SHADER compute c OPENCL-C\nEND", "OPENCL-C"],
  ["DEVICE_FEATURE sparseBinding", "sparseBinding"],
  ["DEVICE_EXTENSION VK_EXT_depth_range_unrestricted", "VK_EXT_depth_range_unrestricted"],
  ["BUFFER b FORMAT R8_UNORM SAMPLES 16", "16 samples"],
  ["PIPELINE graphics p\nBLEND\nCOLOR_OP multiply\nEND\nEND", "multiply"],
  [`${COMPUTE}\nSUBGROUP c\nREQUIRED_SIZE 32\nEND\nEND`, "subgroup size of 32"],
  ["[require]\nsparseResidencyBuffer", "sparseResidencyBuffer"],
  ["[mesh shader]", "mesh shaders"],
  [`${COMPUTE}\nSHADER_OPTIMIZATION c\n-O\n--graphics-robust-access\nEND\nEND`, "graphics-robust-access"],
]) {
  test(`a script that needs ${named} is unsupported, by name`, () =>
    assert.rejects(
      importScript({ path: "test.amber", text }, "amber", { files: new DiskReader() }),
      (error) => error instanceof UnsupportedError && error.message.includes(named),
    ));
}
