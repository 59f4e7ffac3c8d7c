import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { NodeIO } from "@gltf-transform/core";
import { EXTMeshoptCompression, KHRDracoMeshCompression } from "@gltf-transform/extensions";
import draco from "draco3dgltf";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { bytesOf, glb, gltf, TRIANGLE } from "./models.ts";
import { areas, assertClose, corners, load, refuses } from "./support.ts";

const POSITIONS = ["VEC3", Float32Array.from(TRIANGLE)];
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
const read = (json, files = {}, options = {}) => load({ "m.gltf": JSON.stringify(json, null, 1), ...files }, options);
const meshOf = (...primitives) => ({ meshes: [{ primitives }] });

test("data may be embedded, in a file beside the model or in a GLB", async () => {
  const data = bytesOf(POSITIONS[1]);
  const meshes = [
    await read(gltf()),
    await read(gltf({ buffers: [{ uri: "my%20data.bin" }] }), { "my data.bin": data }),
    await load({ "m.glb": glb(gltf({ buffers: [{ byteLength: 36 }] }), data) }),
    await read(gltf({ nodes: undefined, scenes: undefined })),
  ];
  for (const mesh of meshes) assert.deepEqual(corners(mesh), TRIANGLE);
});

test("a node scales, rotates and translates, inside its parent's matrix", async () => {
  const sheared = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1];
  const child = { mesh: 0, scale: [2, 3, 1], rotation: QUARTER_TURN, translation: [10, 0, 0] };
  const mesh = await read(gltf({ nodes: [{ matrix: sheared, children: [1] }, child, { mesh: 0 }] }));
  assertClose(corners(mesh), [10, 0, 5, 12, 2, 5, 7, 0, 5]);
});

test("a mirrored node keeps its front faces, and normals follow the inverse transpose", async () => {
  const normals = ["VEC3", Float32Array.of(1, 0, 1, 1, 0, 1, 1, 0, 1)];
  const json = { nodes: [{ mesh: 0, scale: [-0.75, 1, 1] }], ...meshOf({ attributes: { POSITION: 0, NORMAL: 1 } }) };
  const mesh = await read(gltf(json, [POSITIONS, normals]));
  assert.deepEqual(areas(mesh), [0.375]);
  assertClose(mesh.normal.subarray(0, 3), [-0.8, 0, 0.6]);
});

test("strips and fans become lists, and lines a warning", async () => {
  const square = ["VEC3", Float32Array.of(...TRIANGLE, 1, 1, 0)];
  const attributes = { POSITION: 0 };
  const json = meshOf({ attributes, mode: 5 }, { attributes, mode: 6, indices: 1 }, { attributes, mode: 1 });
  const mesh = await read(gltf(json, [square, ["SCALAR", Uint8Array.of(0, 1, 3, 2)]]));
  assert.deepEqual([areas(mesh), mesh.warnings.length], [[0.5, 0.5, 0.5, 0.5], 1]);
});

test("accessors may be interleaved and normalised", async () => {
  const rows = Int8Array.of(0, 0, -128, 0, -1, 0, 51, 0, 127, 0, 0, 0, -1, 0, 51, 0, 0, 127, 0, 0, -1, 0, 51, 0);
  const common = { bufferView: 0, type: "VEC3", count: 3, normalized: true };
  const json = {
    bufferViews: [{ buffer: 0, byteLength: 24, byteStride: 8 }],
    accessors: [
      { ...common, componentType: 5120 },
      { ...common, componentType: 5121, byteOffset: 4 },
    ],
    ...meshOf({ attributes: { POSITION: 0, COLOR_0: 1 } }),
  };
  const mesh = await read(gltf(json, [["SCALAR", rows]]));
  assertClose(mesh.position, [0, 0, -1, 1, 0, 0, 0, 1, 0]);
  assertClose(mesh.color.subarray(8), [1, 0, 0.2, 1]);
});

test("a sparse accessor's own offset does not shift its indices and values", async () => {
  const sparse = { count: 1, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 2 } };
  const arrays = [
    ["VEC3", Float32Array.of(9, 9, 9, ...TRIANGLE), { byteOffset: 12, count: 3, sparse }],
    ["SCALAR", Uint8Array.of(2)],
    ["VEC3", Float32Array.of(0, 7, 0)],
  ];
  assert.deepEqual(corners(await read(gltf({}, arrays))), [0, 0, 0, 1, 0, 0, 0, 7, 0]);
});

test("default morph weights, then joints, pose the mesh", async () => {
  const arrays = [
    POSITIONS,
    ["VEC4", Uint8Array.of(0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0)],
    ["VEC4", Float32Array.of(1, 0, 0, 0, 0.5, 0.5, 0, 0, 0, 1, 0, 0)],
  ];
  const primitive = { attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 }, targets: [{ POSITION: 0 }] };
  const json = {
    meshes: [{ primitives: [primitive], weights: [0.5] }],
    nodes: [{ mesh: 0, skin: 0, translation: [99, 0, 0] }, {}, { translation: [0, 0, 4] }],
    skins: [{ joints: [1, 2] }],
  };
  assertClose(corners(await read(gltf(json, arrays))), [0, 0, 0, 1.5, 0, 2, 0, 1.5, 4]);
});

const instanced = { mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } };

test("instances are placed one by one", async () => {
  const mesh = await read(gltf({ nodes: [instanced] }, [POSITIONS, ["VEC3", Float32Array.of(0, 0, 1, 0, 0, 2)]]));
  assert.deepEqual([...mesh.position.filter((_, i) => i % 3 === 2)], [1, 1, 1, 2, 2, 2]);
});

test("Draco and meshopt data is decoded", async () => {
  await MeshoptEncoder.ready;
  const dependencies = { "draco3d.encoder": await draco.createEncoderModule(), "meshopt.encoder": MeshoptEncoder };
  for (const extension of [KHRDracoMeshCompression, EXTMeshoptCompression]) {
    const io = new NodeIO().registerExtensions([extension]).registerDependencies(dependencies);
    const arrays = [POSITIONS, ["SCALAR", Uint16Array.of(0, 1, 2)]];
    const json = gltf(meshOf({ attributes: { POSITION: 0 }, indices: 1 }), arrays);
    const document = await io.readJSON({ json, resources: {} });
    const [kept, dropped] = document.getRoot().listBuffers();
    document.getRoot().listAccessors()[1].setBuffer(kept);
    dropped.dispose();
    document.createExtension(extension).setRequired(true);
    const file = Buffer.from(await io.writeBinary(document));
    assert.ok(file.includes(extension.EXTENSION_NAME));
    assertClose(areas(await load({ "m.glb": file })), [0.5], 1e-3);
    file.fill(0xee, file.indexOf("BIN\0") + 4);
    await refuses(load({ "m.glb": file }), /cannot be decoded/);
  }
});

test("materials give a base colour and a texture, at transformed coordinates", async () => {
  const extensions = { KHR_texture_transform: { offset: [0, 1], rotation: Math.PI / 2, scale: [0.5, 2] } };
  const pbr = { baseColorFactor: [1, 0, 0, 0.5], baseColorTexture: { index: 0, texCoord: 1, extensions } };
  const json = gltf(
    {
      ...meshOf({ attributes: { POSITION: 0, TEXCOORD_1: 1 }, material: 0 }, { attributes: { POSITION: 0 } }),
      materials: [{ pbrMetallicRoughness: pbr, alphaMode: "MASK", alphaCutoff: 0.25, doubleSided: true }],
      textures: [{ source: 0, sampler: 0 }],
      samplers: [{ wrapS: 33648 }],
      images: [{ uri: "a.png" }],
    },
    [POSITIONS, ["VEC2", Float32Array.of(0, 0, 1, 0, 0, 1)]],
  );
  const { parts, uv } = await read(json, { "a.png": "picture" }, { materials: true });
  const { baseColor, alphaMode, alphaCutoff, doubleSided, texture } = parts[0].material;
  assert.deepEqual([baseColor, alphaMode, alphaCutoff, doubleSided], [[1, 0, 0, 0.5], "mask", 0.25, true]);
  assert.deepEqual(
    [`${texture.bytes}`, texture.addressModeU, texture.addressModeV],
    ["picture", "mirrored_repeat", "repeat"],
  );
  assert.deepEqual([parts[1].firstIndex, parts[1].material.doubleSided], [3, false]);
  assertClose(uv.subarray(0, 6), [0, 1, 0, 0.5, 2, 1]);

  assert.equal((await read(json, {}, { materials: true })).warnings.length, 1);
  assert.equal((await read(json)).warnings.length, 0);
});

test("a URI that is not a local file is refused without a read", async () => {
  const files = { read: (path) => (path === "m.gltf" ? Buffer.from(text) : assert.fail(`read ${path}`)) };
  const text = JSON.stringify(gltf({ buffers: [{ uri: "https://models.invalid/a.bin" }] }));
  await refuses(load({ "m.gltf": text }, { files }), /nothing is fetched/);
});

test("mistakes are named and pointed at", async () => {
  await refuses(load({ "m.gltf": '{\n "a": 1\n "b": 2 }' }), /comma expected/, { at: "3:2" });
  await refuses(read({ asset: { version: "1.0" } }), /only glTF 2/, { at: "3:14", name: "UnsupportedError" });
  await refuses(read(gltf({ extensionsRequired: ["X_y"] })), /X_y/, { name: "UnsupportedError" });
  await refuses(read({ asset: { version: "2.0" }, nodes: [{ mesh: 3 }] }), /nodes\[0\]\.mesh is 3/, { at: "7:12" });
  await refuses(read(gltf({ nodes: [{ children: [1] }, { children: [0] }] })), /loop/);
  await refuses(read(gltf({ nodes: [{ children: [1, 1] }, {}] })), /two parents/);
  await refuses(read(gltf({}, [[...POSITIONS, { count: 4 }]])), /ends at byte 48, but its buffer view has 36/);
  const indexed = meshOf({ attributes: { POSITION: 0 }, indices: 1 });
  await refuses(read(gltf(indexed, [POSITIONS, ["SCALAR", Uint8Array.of(0, 1, 3)]])), /vertex 3, but there are 3/);
  await refuses(load({ "m.glb": glb(gltf(), Buffer.alloc(8)).subarray(0, -4) }), /cut short/);
});

test("sizes are checked before anything is allocated", async () => {
  const zeros = (count) => [...POSITIONS, { bufferView: undefined, count }];
  await refuses(read(gltf({}, [zeros(2 ** 31)])), /bytes of glTF data/, { name: "LimitError" });
  await refuses(read(gltf({ nodes: [instanced] }, [zeros(9000), zeros(9000)])), /vertices/, { name: "LimitError" });
});
