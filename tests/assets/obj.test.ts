import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import fc from "fast-check";
import { TRIANGLE } from "./models.ts";
import { areas, assertClose, corners, load, refuses, utf16 } from "./support.ts";

const POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const obj = (text, options = {}) => load({ "m.obj": text }, options);

test("vertices are numbered by first use, and a convex polygon is a fan", async () => {
  const mesh = await obj("v 9 9 9\nv 0 1 0\nv 1 1 0\nv 1 0 0\nv 0 0 0\nf 5 4 3 2");
  assert.deepEqual([...mesh.indices], [0, 1, 2, 0, 2, 3]);
  assert.deepEqual([...mesh.position], [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]);
  assert.deepEqual([...mesh.uv], Array(8).fill(0));
  assert.deepEqual([...mesh.color], Array(16).fill(1));
});

test("missing normals are weighted by area, across a seam in the UVs", async () => {
  const mesh = await obj(`${POINTS}v 0 0 3\nvt 0 0\nvt 1 0.25\nf 1/1 2/1 3/1\nf 1/2 3/2 4/2`);
  const mean = [3 / Math.sqrt(10), 0, 1 / Math.sqrt(10)];
  assertClose(mesh.normal, [...mean, 0, 0, 1, ...mean, ...mean, ...mean, 1, 0, 0]);
  assert.deepEqual([...mesh.uv.subarray(4, 8)], [0, 1, 1, 0.75]);
});

test("a normal that is given stays, and one that is zero or NaN is replaced", async () => {
  const mesh = await obj(`${POINTS}vn 0 2 0\nvn 0 0 0\nvn -1.#IND00 nan inf\nf 1//1 2//2 3//3`);
  assert.deepEqual([...mesh.normal], [0, 2, 0, 0, 0, 1, 0, 0, 1]);
});

test("normalising uses only the vertices in use, and keeps detail far from the origin", async () => {
  const text = "v 100000000 0 1\nv 100000000.5 0 1\nv 100000000 0.25 1\nv 0 0 0\nf 1 2 3";
  assert.deepEqual([...(await obj(text, { normalize: true })).position], [-1, -0.5, 0, 1, -0.5, 0, -1, 0.5, 0]);
});

test("equal corners share a vertex however many a point has", async () => {
  const faces = Array.from({ length: 500 }, (_, i) => `vn 0 0 ${i + 1}\nf 1//${i + 1} 2//1 3//1\n`).join("");
  const mesh = await obj(POINTS + faces + faces);
  assert.equal(mesh.position.length / 3, 502);
  assert.deepEqual(mesh.indices.subarray(1500), mesh.indices.subarray(0, 1500));
});

test("every way of saving or typing a file gives the same mesh", async () => {
  const clean = `${POINTS}f 1 2 3\n`;
  const forms = [
    clean.replaceAll("\n", "\r\n"),
    clean.replaceAll("\n", "\r"),
    clean.replaceAll(" ", " \t"),
    clean.replaceAll("\n", " # f 9 9 9\n\n"),
    clean.replace("f 1 ", "f 1 \\\r\n").replace("v 1 ", "v 1\\\n"),
    clean.toUpperCase(),
    `\ufeff${clean}`,
    utf16(clean),
    utf16(`\ufeff${clean}`, true),
    Buffer.from(`# Größe C:\\\no Größe\\\ns off\n${clean}\0\x1a`, "latin1"),
    `${POINTS}f -3 -2 -1\nv 5 5 5`,
    `f 1 2 3\n${POINTS}`,
    `${POINTS}f 1// 2/ +3#`,
    "v 0. .0 0e5 1\nv +100E-2 0 0\nv 0 0.000000000000000000000000000001e30 0\nf 1 2 3",
  ];
  for (const form of forms) assert.deepEqual(corners(await obj(form)), TRIANGLE, String(form));
  assert.deepEqual(corners(await load({ "M.OBJ": clean })), TRIANGLE);
});

test("numbers are read as the engine reads them", async () => {
  const number = fc.tuple(fc.float({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: 0, max: 20 }));
  const property = fc.asyncProperty(number, async ([value, digits]) => {
    const words = [value.toFixed(digits), value.toExponential(digits), String(value)];
    const { position } = await obj(`v ${words.join(" ")}\n${POINTS}f 1 2 3`);
    assert.deepEqual(position.slice(0, 3), Float32Array.from(words, Number));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a concave polygon is covered exactly, in its own winding, from any first corner", async () => {
  const points = "v 0 0 0\nv 4 0 0\nv 4 3 0\nv 2 1 0\nv 0 3 0\n";
  for (const sign of [1, -1]) {
    for (let first = 0; first < 5; first++) {
      const face = [0, 1, 2, 3, 4].map((i) => ((5 + first + sign * i) % 5) + 1);
      const parts = areas(await obj(`${points}f ${face.join(" ")}`));
      assert.ok(parts.every((area) => area * sign > 0));
      assert.equal(parts[0] + parts[1] + parts[2], 8 * sign);
    }
  }
});

test("vertex colours may be fractions or bytes, and may be absent from some points", async () => {
  const expected = [1, 1, 1, 1, 1, 0.2, 0, 1, 1, 1, 1, 1];
  for (const color of ["1 0.2 0", "255 51 0", "255 51 0 255"]) {
    assertClose((await obj(`v 0 0 0\nv 1 0 0 ${color}\nv 0 1 0\nf 1 2 3`)).color, expected);
  }
});

test("mistakes are pointed at", async () => {
  await refuses(obj(`${POINTS}f 1 2 4`), /"v" line 4, but the file has 3/, { at: "4:7" });
  await refuses(obj(`${POINTS}f 0 1 2`), /count from 1/, { at: "4:3" });
  await refuses(obj(`${POINTS}f 1 2 -4`), /3 come before/, { at: "4:7" });
  await refuses(obj(`${POINTS}f 1/1 2 3`), /"vt" line 1/, { at: "4:5" });
  await refuses(obj(`${POINTS}f 1 2.5 3`), /a corner such as/, { at: "4:5" });
  await refuses(obj(`${POINTS}f 1`), /three or more/, { at: "4:4" });
  await refuses(obj(utf16("# é\rv 0 1,5 0")), /decimal point/, { at: "2:5" });
  await refuses(obj("\r\nv 0 −1 0"), /U\+2212/, { at: "2:5" });
  await refuses(obj("v 0 0\nv 1 1 1"), /the end of the line/, { at: "1:6" });
  await refuses(obj("v1 0 0"), /an OBJ statement/, { at: "1:1" });
  await refuses(obj(`${POINTS}surf 0 1 0 1 1 2 3`), /free-form/, { at: "4:1", name: "UnsupportedError" });
});

test("what is no mesh is refused", async () => {
  await refuses(obj(""), /empty/);
  await refuses(obj(`${POINTS}l 1 2`), /no triangles/);
  await refuses(obj("version https://git-lfs.github.com/spec/v1\n"), /Git LFS/);
  await refuses(load({ "m.fbx": "" }), /\.obj, \.gltf, \.glb, \.stl, \.ply/);
  await refuses(obj(`${POINTS}f${" 1".repeat(65536)}`), /corners in a polygon/, { name: "LimitError" });
});

test("a vertex at infinity spoils only its own triangles, and is warned of", async () => {
  const mesh = await obj(`${POINTS}v inf nan 0\nf 1 2 3\nf 1 2 4`, { normalize: true });
  assert.deepEqual(corners(mesh).slice(0, 9), [-1, -1, 0, 1, -1, 0, -1, 1, 0]);
  assert.deepEqual([...mesh.normal.subarray(0, 3)], [0, 0, 1]);
  assert.match(mesh.warnings[0].message, /1 of the 4 vertices/);
  await refuses(obj("v nan 0 0\nf 1 1 1"), /NaN or infinity/);
});

test("lines beside faces are left out with one warning", async () => {
  const mesh = await obj(`${POINTS}l 1 2\nf 1 2\nf 1 2 3`);
  assert.deepEqual([mesh.indices.length, mesh.warnings.length], [3, 1]);
});

const WITH_MATERIALS = `mtllib sub\\my look.mtl other.mtl\n${POINTS}f 1 2 3
usemtl red #1\nf 1 2 3\nusemtl unused\nusemtl red #1\nf 1 2 3\nusemtl wood\nf 1 2 3`;

test("materials come from libraries whose names have spaces or backslashes", async () => {
  const files = {
    "m.obj": WITH_MATERIALS,
    "sub/my look.mtl": "newmtl wood\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on C:\\Users\\me\\2 oak.png",
    "other.mtl": "newmtl red #1\r\nKd 1 0 0.5\r\nd 0.25\r\n",
    "sub/2 oak.png": "picture",
  };
  const { parts, warnings } = await load(files, { materials: true });
  const rows = parts.map(({ firstIndex, indexCount, material: m }) => [
    firstIndex,
    indexCount,
    m.baseColor,
    m.alphaMode,
  ]);
  assert.deepEqual(rows, [
    [0, 3, [1, 1, 1, 1], "opaque"],
    [3, 6, [1, 0, 0.5, 0.25], "blend"],
    [9, 3, [1, 1, 1, 1], "opaque"],
  ]);
  const { bytes, addressModeU } = parts[2].material.texture;
  assert.deepEqual([String(bytes), addressModeU, warnings], ["picture", "clamp_to_edge", []]);
});

test("a missing library is a warning, and is not looked for unless materials are wanted", async () => {
  const plain = await obj(WITH_MATERIALS);
  assert.deepEqual([plain.parts, plain.warnings], [[], []]);
  const { parts, warnings } = await obj(WITH_MATERIALS, { materials: true });
  assert.deepEqual([parts.length, parts[0].indexCount, warnings.length], [1, 12, 2]);
});
