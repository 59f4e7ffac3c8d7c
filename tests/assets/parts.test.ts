import assert from "node:assert/strict";
import { test } from "node:test";
import { dracoCounts } from "../../src/assets/gltf/draco-counts.ts";
import { gltf, ply } from "./models.ts";
import { assertClose, corners, load, refuses } from "./support.ts";

const whole = (files) => load(files, { materials: true });
const outline = ({ parts }) => parts.map(({ topology, material, indexCount }) => [topology, material.name, indexCount]);
const POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

test("parts are one for each material and topology, with the triangles first", async () => {
  const mesh = await whole({
    "m.obj": `mtllib m.mtl\n${POINTS}usemtl a\np 3\nl 1 2 3\nf 1 2 3\nusemtl b\nf 3 2 1\nusemtl a\nf 2 3 1\nf 1 3`,
    "m.mtl": "newmtl a\nnewmtl b",
  });
  assert.deepEqual(outline(mesh), [
    ["triangle", "a", 6],
    ["triangle", "b", 3],
    ["line", "a", 6],
    ["point", "a", 1],
  ]);
  const numbers = [...mesh.indices].map((i) => 1 + mesh.position[3 * i] + 2 * mesh.position[3 * i + 1]);
  assert.deepEqual([mesh.indexCount, numbers.join("")], [9, "1232313211223133"]);
});

test("glTF's points, lines, loops and strips become lists", async () => {
  for (const [mode, topology, indices] of [
    [0, "point", "012"],
    [1, "line", "01"],
    [2, "line", "011220"],
    [3, "line", "0112"],
  ]) {
    const mesh = await whole({
      "m.gltf": JSON.stringify(gltf({ meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode }] }] })),
    });
    assert.deepEqual([mesh.parts[0].topology, mesh.indices.join("")], [topology, indices]);
  }
});

test("vertices that nothing joins are a point cloud, even where a list that they declare is missing", async () => {
  const vertex = { properties: ["float x", "float y", "list uchar int vertex_indices"], records: [[1, 2, 0]] };
  const text = String(ply("ascii", { vertex })).replace("1 2 0", "1 2");
  assert.deepEqual(outline(await whole({ "m.ply": text })), [["point", "", 1]]);
  assert.deepEqual(outline(await whole({ "m.obj": POINTS })), [["point", "", 3]]);
});

test("a prism's side is smooth and its cap flat, with the rim sharp between them", async () => {
  const sides = Array.from({ length: 12 }, (_, i) => i);
  const around = (i) => [Math.cos((i * Math.PI) / 6), Math.sin((i * Math.PI) / 6)];
  const corner = (i, top) => 2 * (i % 12) + top + 1;
  const lines = [
    ...sides.flatMap((i) => [0, 1].map((z) => `v ${around(i).join(" ")} ${z}`)),
    `f ${sides.map((i) => corner(i, 1)).join(" ")}`,
    ...sides.map((i) => `f ${corner(i, 0)} ${corner(i + 1, 0)} ${corner(i + 1, 1)} ${corner(i, 1)}`),
  ];
  const mesh = await whole({ "m.obj": lines.join("\n") });
  const radial = corners(mesh).map((value, i) => (i % 3 < 2 ? value : 0));
  const cap = 9 * 10;
  assertClose(corners(mesh, "normal").slice(0, cap), Array(30).fill([0, 0, 1]).flat());
  // A corner has two triangles of one side and one of the next, which turns its normal by 5°.
  assertClose(corners(mesh, "normal").slice(cap), radial.slice(cap), 0.1);
  assert.equal(mesh.position.length / 3, 36);
});

test("a texture's -s and -o count from the bottom, and a map_d of its own is not dropped in silence", async () => {
  const { parts, warnings } = await whole({
    "m.obj": `mtllib m.mtl\n${POINTS}usemtl a\nf 1 2 3`,
    "m.mtl": "newmtl a\nmap_Kd -o 0.5 0.25 0 -s 2 3 1 a.png\nmap_d b.png",
    "a.png": "picture",
  });
  // The bottom, where v is 1, must land 0.25 above the bottom.
  assert.deepEqual(parts[0].material.texture.transform, [2, 3, 0.5, 0.75 - 3]);
  assert.match(warnings[0].message, /map_d b.png/);
});

test("a black glTF material that glows is unlit, in the colour of its glow", async () => {
  const materials = [{ pbrMetallicRoughness: { baseColorFactor: [0, 0, 0, 1] }, emissiveFactor: [1, 0.5, 0] }];
  const meshes = [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }];
  const { baseColor, unlit } = (await whole({ "m.gltf": JSON.stringify(gltf({ materials, meshes })) })).parts[0]
    .material;
  assert.deepEqual([baseColor, unlit], [[1, 0.5, 0, 1], true]);
});

test("Draco's counts are those that its encoder was given, by either method and after metadata", async () => {
  const draco = await (await import("draco3dgltf")).default.createEncoderModule();
  for (const method of [draco.MESH_SEQUENTIAL_ENCODING, draco.MESH_EDGEBREAKER_ENCODING]) {
    const [builder, mesh, encoder, out] = ["MeshBuilder", "Mesh", "Encoder", "DracoInt8Array"].map(
      (kind) => new draco[kind](),
    );
    builder.AddFacesToMesh(mesh, 2, Uint32Array.of(0, 1, 2, 2, 1, 3));
    const id = builder.AddFloatAttributeToMesh(
      mesh,
      draco.POSITION,
      4,
      3,
      Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0),
    );
    const metadata = new draco.Metadata();
    new draco.MetadataBuilder().AddStringEntry(metadata, "name", "long ".repeat(40));
    builder.AddMetadataToMesh(mesh, metadata);
    builder.SetMetadataForAttribute(mesh, id, metadata);
    encoder.SetEncodingMethod(method);
    const bytes = Uint8Array.from({ length: encoder.EncodeMeshToDracoBuffer(mesh, out) }, (_, i) => out.GetValue(i));
    assert.ok(bytes.length > 400);
    assert.deepEqual(dracoCounts(bytes), { vertices: 4, triangles: 2 });
  }
});

test("Draco data that declares too many triangles is refused, whatever its accessors say", async () => {
  const stream = Uint8Array.of(...Buffer.from("DRACO"), 2, 2, 1, 0, 0, 0, 0x80, 0x80, 0x80, 0x20, 3);
  const extensions = { KHR_draco_mesh_compression: { bufferView: 1, attributes: { POSITION: 0 } } };
  const meshes = [{ primitives: [{ attributes: { POSITION: 0 }, extensions }] }];
  const json = gltf({ meshes }, [
    ["VEC3", new Float32Array(9)],
    ["SCALAR", stream],
  ]);
  await refuses(whole({ "m.gltf": JSON.stringify(json) }), /67108864 triangles; the limit/, { name: "LimitError" });
});

test("a colour that is not finite is pointed at in the file that has it", async () => {
  const obj = `mtllib m.mtl\n${POINTS}usemtl a\nf 1 2 3`;
  const { parts, warnings } = await whole({ "m.obj": obj, "m.mtl": "newmtl a\nKd 1 -1.#IND00 1" });
  assert.deepEqual([parts[0].material.baseColor, warnings[0].at.source.path], [[1, 1, 1, 1], "m.mtl"]);
  const meshes = [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }];
  const json = JSON.stringify(gltf({ meshes, materials: [{ alphaCutoff: 777 }] })).replace("777", "1e999");
  await refuses(whole({ "m.gltf": json }), /alphaCutoff must be a finite number/);
});
