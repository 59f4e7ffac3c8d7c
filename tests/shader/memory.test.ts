import assert from "node:assert/strict";
import { test } from "node:test";
import { walk } from "../../src/jit/ir/nodes.ts";
import { refusal, shaderOf } from "./support/compile.ts";
import { checkAssembly, checkModels, computeShader, pairs, run, testKernel } from "./support/run-shader.ts";

const counting = (length, Type = Int32Array) => Type.from({ length }, (_, i) => i);

async function buffersAfter(declarations, body, buffers, count = 16) {
  return (await run(computeShader(declarations, body), { buffers, count })).buffers.map((buffer) => [...buffer]);
}

test("a block is read by its layout, row-major matrices and padding included", async () => {
  const [, read] = await buffersAfter(
    `struct S { float f; vec2 v; };
     layout(binding = 0, std140) uniform U { vec3 a; float b; layout(row_major) mat2x3 r; mat2 c; S s[2]; };
     layout(binding = 1) buffer O { float o[]; };`,
    `S whole = s[i + 1]; mat2x3 m = r;
     o[0] = a.z; o[1] = b; o[2] = r[1][2]; o[3] = r[i][i + 1]; o[4] = m[1].y; o[5] = c[i + 1].y; o[6] = whole.v.y;`,
    [counting(32, Float32Array), new Float32Array(7)],
    1,
  );
  assert.deepEqual(read, [2, 3, 4 + 2 * 4 + 1, 4 + 4, 4 + 4 + 1, 16 + 4 + 1, 24 + 4 + 3]);
});

test("a row-major matrix is written by rows, and narrow members leave their neighbours alone", async () => {
  const [matrix, bytes] = await buffersAfter(
    `layout(binding = 0, row_major) buffer M { mat2 m; };
     layout(binding = 1) buffer N { uint8_t a, b; uint16_t c; u8vec3 d; };`,
    "m = mat2(1, 2, 3, 4); b = uint8_t(200); c += uint16_t(0x100); d = d.zyx;",
    [new Float32Array(4), counting(8, Uint8Array)],
    1,
  );
  assert.deepEqual(matrix, [1, 3, 2, 4]);
  assert.deepEqual(bytes, [0, 200, 2, 4, 6, 5, 4, 7]);
});

test("outside its binding a load gives zero, and a store or an atomic does nothing", async () => {
  // Times the stride of 16, several of these would wrap to an offset inside the buffer.
  const indices = Int32Array.of(1, 2, 3, -1, 1 << 28, (1 << 28) + 1, 1 << 31, 0x7fffffff, 0x0fffffff);
  const [, data, read] = await buffersAfter(
    `layout(binding = 0) buffer I { int index[]; }; layout(binding = 1) buffer D { int head; ivec4 data[]; };
     layout(binding = 2) buffer O { int o[]; };`,
    "int k = index[i]; ivec4 v = data[k]; o[i] = v.x + v.w + atomicAdd(data[k].y, 1); if (i > 0) data[k] = ivec4(-1);",
    [indices, counting(12), new Int32Array(9)],
    9,
  );
  assert.deepEqual(read, [8 + 11 + 9, 0, 0, 0, 0, 0, 0, 0, 0]);
  assert.deepEqual(data, [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 10, 11]);
});

test("in a block, an index past a vector reaches what follows it in the binding", async () => {
  const [, read] = await buffersAfter(
    "layout(binding = 0) buffer D { ivec4 v; }; layout(binding = 1) buffer O { int o[]; };",
    "o[i] = v[i];",
    [counting(6), counting(8)],
    8,
  );
  assert.deepEqual(read, [0, 1, 2, 3, 4, 5, 0, 0]);
});

for (const order of ["column_major", "row_major"]) {
  test(`in a block, no index into a vector or a ${order} matrix reaches outside the binding`, async () => {
    const wild = [-1, -2, 4096, 1 << 28, 1 << 30, (1 << 30) + 1, 1 << 31, 0x7fffffff, 0x3fffffff];
    const rows = [...pairs(wild), ...pairs(wild, [0, 1]), ...pairs([0, 1], wild)];
    const [, data, read] = await buffersAfter(
      `layout(binding = 0) buffer I { ivec2 index[]; }; layout(binding = 1, ${order}) buffer D { vec4 head, v[2]; mat4 m; };
       layout(binding = 2) buffer O { float o[]; }; layout(binding = 3, ${order}) uniform U { vec4 first; mat4 u; };`,
      `int a = index[i].x, b = index[i].y;
       o[i] = v[a][b] + m[a][b] + u[a][b] + length(m[a | b]) + length(u[a | b]);
       v[a][b] = m[a][b] = -1; m[a | b] = vec4(-1);`,
      [Int32Array.from(rows.flat()), counting(28, Float32Array), counting(rows.length), counting(20, Float32Array)],
      rows.length,
    );
    assert.deepEqual(new Set(read), new Set([0]));
    assert.deepEqual(data, [...counting(28)]);
  });
}

for (const storage of ["Workgroup", "Private"]) {
  test(`a runtime array in a ${storage} variable is refused, since nothing would bound its index`, async () => {
    const declarations = `%100 = OpConstant %int 100 %far = OpConstant %int 0x10000000
      %Many = OpTypeArray %int %100 %Endless = OpTypeRuntimeArray %int %Both = OpTypeStruct %Many %Endless
      %toBoth = OpTypePointer ${storage} %Both %toOne = OpTypePointer ${storage} %int %both = OpVariable %toBoth ${storage}`;
    const body = "%k = OpIMul %int %a %far %at = OpAccessChain %toOne %both %1 %k %result = OpLoad %int %at";
    const { message } = await refusal(() => checkAssembly(body, () => 0, { declarations }));
    assert.match(message, /only a buffer can hold a runtime array/);
  });
}

test("two large indices cannot add up to an offset inside the buffer", async () => {
  const [, read] = await buffersAfter(
    "layout(binding = 0) buffer D { int data[][4]; }; layout(binding = 1) buffer O { int o[]; };",
    "o[i] = data[(1 << 27) + i][(1 << 29) + i] + data[0x7fffffff][3];",
    [counting(64), counting(4)],
    4,
  );
  assert.deepEqual(read, [0, 0, 0, 0]);
});

test("a runtime array's length counts whole elements, and a null buffer has none", async () => {
  const [, , lengths] = await buffersAfter(
    `layout(binding = 0) buffer D { int head; ivec2 data[]; } d[2]; layout(binding = 2) buffer O { int o[]; };`,
    "o[i] = d[i].data.length();",
    [counting(9), counting(0), counting(2)],
    2,
  );
  assert.deepEqual(lengths, [3, 0]);
});

// The small arrays live in registers, the large ones in memory.
for (const length of [3, 40]) {
  test(`local arrays of ${length} are zero at first, and an index outside one takes the last element`, () => {
    const clamp = (index, size) => Math.min(index >>> 0, size - 1);
    const model = (a, b) => (clamp(a, length) === clamp(b, length) ? 7 + (clamp(a, 2) === clamp(b, 2) ? a : 0) : 0);
    return checkModels({ "f(a, b)": model }, pairs([0, 1, 2, 39, 40, -1]), {
      from: "int",
      declarations: `struct S { int n; ivec2 v; };
        int read(S s[${length}], int b) { return s[b].n + s[b].v[b]; }
        int f(int a, int b) { S s[${length}]; s[a].n += 7; s[a].v[a] = a; return read(s, b); }`,
    });
  });
}

test("a large constant table is indexed by every lane, inside a divergent branch too", () => {
  const table = Array.from({ length: 100 }, (_, i) => (i * 37) % 101);
  const rows = [5, 98, 0, 17, 64, 99, 2].map((a) => [a]);
  return checkModels({ "a % 2 == 0 ? T[a] : -T[99 - a]": (a) => (a % 2 ? -table[99 - a] : table[a]) }, rows, {
    from: "int",
    declarations: `const int T[] = int[](${table});`,
  });
});

test("tables of every kind of number are indexed, passed to functions, and zero until they are stored", () => {
  const list = (make) => Array.from({ length: 6 }, (_, i) => make(i)).join();
  const at = (a) => Math.min(a >>> 0, 5);
  return checkModels(
    {
      "S[a].wide >> 32": (a) => at(a) + 1,
      "S[a].pair.y": (a) => at(a) / 2,
      "S[a].isOdd": (a) => at(a) % 2,
      "S[a].small": (a) => -at(a),
      "copied(UP, a) + 10 * copied(DOWN, a)": (a) => at(a) + 10 * (5 - at(a)),
      "given(UP, a) + 10 * given(DOWN, a)": (a) => at(a) + 10 * (5 - at(a)),
      "changed(UP, a)": (a) => at(a) + 1,
      "late(a)": (a) => (a === 2 ? 2 : a === 4 ? 1 : 0),
    },
    [0, 1, 2, 3, 4, 5, 6, -1].map((a) => [a]),
    {
      from: "int",
      to: "float",
      declarations: `struct Row { int64_t wide; f16vec2 pair; bool isOdd; int16_t small; };
        const Row S[] = { ${list((i) => `{ ${i + 1}l << 32, f16vec2(0, ${i / 2}), ${i % 2 === 1}, ${-i}s }`)} };
        const int UP[] = { ${list((i) => i)} }, DOWN[] = { ${list((i) => 5 - i)} };
        int copied(int t[6], int a) { return t[a]; }
        int given(const int t[6], int a) { return t[a]; }
        int changed(int t[6], int a) { t[a]++; return t[a]; }
        int late(int a) { int t[6]; if (a == 2) t = UP; if (a == 4) t = DOWN; return t[a]; }`,
    },
  );
});

test("a look-up in a constant table is one load, and none once unrolling has settled its index", async () => {
  const accesses = async (body) => {
    const table = `const int T[] = int[](${counting(300)}); layout(binding = 0) buffer O { int o; };`;
    const found = [];
    walk(testKernel(await shaderOf(computeShader(table, body)), 4, { sizes: [4] }).root.body, ({ op }) =>
      found.push(op),
    );
    return [/^load/, /^store/].map((kind) => found.filter((op) => kind.test(op)).length);
  };
  const [, stores] = await accesses("o = i;");
  assert.deepEqual(await accesses("o = T[i] + T[i + 1];"), [2, stores]);
  assert.deepEqual(await accesses("int sum = 0; for (int k = 0; k < 9; k++) sum += T[k] * i; o = sum;"), [0, stores]);
});

test("a value that is too large to hold at once is refused", async () => {
  const work = () => buffersAfter("layout(binding = 0) buffer O { int a[5000], b[5000]; };", "a = b;", [counting(1)]);
  assert.equal((await refusal(work)).kind, "LimitError");
});

test("private arrays have a limit", async () => {
  const work = () => buffersAfter("layout(binding = 0) buffer O { int o; };", "int a[70000]; o = a[i];", [counting(1)]);
  assert.equal((await refusal(work)).kind, "LimitError");
});

test("barriers let a workgroup sum through shared memory", async () => {
  const [sums] = await buffersAfter(
    "layout(local_size_x = 40) in; layout(binding = 0) buffer O { int o[]; }; shared int part[40]; shared bool done;",
    `part[i] = i; int mine[70]; mine[i] = 1000;
     for (int step = 1; step < 40; step *= 2) {
       barrier(); int other = i >= step ? part[i - step] : 0;
       barrier(); part[i] += other;
     }
     if (i == 39) done = true;
     barrier(); o[i] = done ? part[39 - i] + mine[i] : -1;`,
    [new Int32Array(40)],
    40,
  );
  assert.deepEqual(
    sums,
    sums.map((_, i) => ((39 - i) * (40 - i)) / 2 + 1000),
  );
});

test("each atomic combines all invocations", async () => {
  const [words] = await buffersAfter(
    "layout(binding = 0) buffer O { int add, low, high, all, any, odd, first, last; uint big; };",
    `atomicAdd(add, i); atomicMin(low, 3 - i); atomicMax(high, i - 3); atomicAnd(all, ~(1 << i)); atomicOr(any, 1 << i);
     atomicXor(odd, i + 1); atomicCompSwap(first, 0, i + 5); atomicExchange(last, i); atomicMax(big, uint(-i));`,
    [Int32Array.of(0, 0, 0, -1, 0, 0, 0, 0, 0)],
  );
  assert.deepEqual(words, [120, -12, 12, ~0xffff, 0xffff, 16, 5, 15, -1]);
});

test("a 64-bit atomic outside its binding gives zero in every turn of a loop", async () => {
  const [, seen] = await buffersAfter(
    `#extension GL_EXT_shader_atomic_int64 : require
     layout(binding = 0) buffer D { int64_t d[]; }; layout(binding = 1) buffer O { int64_t o[]; };`,
    "for (int k = 0; k < 2; k++) o[k] = atomicAdd(d[k + i], 1l);",
    [BigInt64Array.of(5n << 32n), new BigInt64Array(2)],
    1,
  );
  assert.deepEqual(seen, [5n << 32n, 0n]);
});

test("variable pointers are selected, stored, returned, stepped and compared", () =>
  checkAssembly(
    `%low = OpAccessChain %pointer %buffer %0 %20
     %high = OpAccessChain %pointer %buffer %0 %30
     %small = OpSLessThan %bool %a %7
     %chosen = OpSelect %pointer %small %high %low
     OpStore %slot %chosen
     %loaded = OpLoad %pointer %slot
     %moved = OpFunctionCall %pointer %step %loaded %a
     %value = OpLoad %int %moved
     %apart = OpPtrDiff %int %moved %low
     %same = OpPtrEqual %bool %moved %high
     %sum = OpIAdd %int %value %apart
     %result = OpSelect %int %same %1 %sum`,
    (a) => {
      const word = (a < 7 ? 30 : 20) + a - 2;
      return word === 30 ? 1 : (word < 32 ? 100 + word : 0) + word - 20;
    },
    {
      head: "OpCapability VariablePointers",
      declarations: `%20 = OpConstant %int 20 %30 = OpConstant %int 30 %toPointer = OpTypePointer Function %pointer
        %stepping = OpTypeFunction %pointer %pointer %int`,
      functions: `%step = OpFunction %pointer None %stepping %from = OpFunctionParameter %pointer
        %by = OpFunctionParameter %int %start = OpLabel %less = OpISub %int %by %2
        %to = OpPtrAccessChain %pointer %from %less OpReturnValue %to OpFunctionEnd`,
      locals: "%slot = OpVariable %toPointer Function",
    },
  ));

test("a pointer type needs no stride for a difference within one array", () =>
  checkAssembly(
    "%far = OpAccessChain %bare %buffer %0 %10 %near = OpAccessChain %bare %buffer %0 %a %result = OpPtrDiff %int %far %near",
    (a) => 10 - a,
    { head: "OpCapability VariablePointers", declarations: "%bare = OpTypePointer StorageBuffer %int" },
  ));

test("a pointer made in a loop can be used after it", () =>
  checkAssembly(
    `OpBranch %head
     %head = OpLabel
     %n = OpPhi %int %0 %entry %n1 %head
     %n1 = OpIAdd %int %n %1
     %element = OpAccessChain %toLocal %array %n
     %more = OpSLessThan %bool %n %a
     OpLoopMerge %end %head None
     OpBranchConditional %more %head %end
     %end = OpLabel
     %result = OpLoad %int %element`,
    (a) => [7, 2, 10][Math.min(a, 2)],
    {
      declarations: `%Three = OpTypeArray %int %3 %toThree = OpTypePointer Function %Three
        %toLocal = OpTypePointer Function %int %initial = OpConstantComposite %Three %7 %2 %10`,
      locals: "%array = OpVariable %toThree Function %initial",
    },
  ));

test("inputs and outputs go by location and component, and may be indexed", async () => {
  const code = `#version 450
    layout(location = 0) in vec2 p[2]; layout(location = 2, component = 1) in float k;
    layout(location = 1, component = 2) out vec2 q[2];
    void main() { q[gl_VertexIndex] = p[int(k)].yx; gl_Position.z = k; }`;
  const inputs = [1, 0].map((k) => Float32Array.of(1, 2, 0, 0, 3, 4, 0, 0, 0, k));
  const { outputs, positions } = await run(code, { stage: "vertex", count: 2, inputs });
  assert.deepEqual([...outputs[0].subarray(4, 12)], [0, 0, 4, 3, 0, 0, 0, 0]);
  assert.deepEqual([...outputs[1].subarray(4, 12)], [0, 0, 0, 0, 0, 0, 2, 1]);
  assert.deepEqual([...positions[0]], [0, 0, 1, 0]);
});

test("a select between two local variables is refused, not guessed", async () => {
  const body = `%small = OpSLessThan %bool %a %7 %chosen = OpSelect %toLocal %small %x %y %result = OpLoad %int %chosen`;
  const locals = "%x = OpVariable %toLocal Function %y = OpVariable %toLocal Function";
  const work = () => checkAssembly(body, () => 0, { declarations: "%toLocal = OpTypePointer Function %int", locals });
  assert.equal((await refusal(work)).kind, "UnsupportedError");
});
