import assert from "node:assert/strict";
import { test } from "node:test";
import { PLY_SQUARE, ply } from "./models.ts";
import { areas, assertClose, corners, load, refuses } from "./support.ts";

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"];
const { vertex, face } = PLY_SQUARE;
const read = (content) => load({ "m.ply": content });

test("text and both byte orders give the same mesh, in any order of elements", async () => {
  for (const format of FORMATS) {
    for (const elements of [PLY_SQUARE, { face, vertex }]) {
      const mesh = await read(ply(format, elements));
      assert.deepEqual([...mesh.indices], [0, 1, 2, 0, 2, 3]);
      assert.deepEqual([...mesh.position], [0, 0, -3, 1, 0, -3, 1, 1, -3, 0, 1, -3]);
      assert.deepEqual([...mesh.uv], [0, 1, 1, 1, 1, 0, 0, 0.25]);
      assertClose(mesh.color, [1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0.2, 0.2, 0.2, 1]);
    }
  }
});

test("binary data may begin with a line feed, whichever line ending the header has", async () => {
  const lineFeed = { properties: ["uchar value"], records: [[10]] };
  const file = ply("binary_little_endian", { lineFeed, ...PLY_SQUARE }).toString("latin1");
  const [header, data] = file.split(/(?<=end_header\n)/);
  for (const ending of ["\n", "\r\n", "\r"]) {
    const bytes = Uint8Array.from(header.replaceAll("\n", ending) + data, (letter) => letter.charCodeAt(0));
    assert.deepEqual(areas(await read(bytes)), [0.5, 0.5]);
  }
});

test("strips keep one winding, and restart at -1", async () => {
  const tristrips = { properties: ["list int int vertex_indices"], records: [[8, 0, 1, 3, 2, -1, 0, 1, 2]] };
  assert.deepEqual(areas(await read(ply("ascii", { vertex, tristrips }))), [0.5, 0.5, 0.5]);
});

test("faces may bring colours, texture coordinates and a texture", async () => {
  const points = { properties: vertex.properties.slice(0, 3), records: vertex.records.map((row) => row.slice(0, 3)) };
  const properties = ["list uchar int vertex_indices", "list uchar float texcoord", "uchar red", "uchar green"];
  const records = [
    [3, 0, 1, 2, 6, 0, 0, 1, 0, 1, 1, 255, 0],
    [3, 0, 2, 3, 6, 0.5, 0, 1, 1, 0, 1, 0, 255],
  ];
  const file = ply("ascii", { vertex: points, face: { properties, records } }, "TextureFile a b.png");
  const mesh = await load({ "m.ply": file, "a b.png": "picture" }, { materials: true });
  assert.deepEqual(corners(mesh, "uv"), [0, 1, 1, 1, 1, 0, 0.5, 1, 1, 0, 0, 0]);
  assert.deepEqual(corners(mesh, "color").slice(8, 16), [1, 0, 1, 1, 0, 1, 1, 1]);
  assert.equal(String(mesh.parts[0].material.texture.bytes), "picture");
});

test("mistakes are pointed at", async () => {
  const text = String(ply("ascii", PLY_SQUARE));
  await refuses(read(text.replace("double", "real")), /a type such as/, { at: "6:10" });
  await refuses(read(text.replace("0 1 2 3", "0 1 2 4")), /vertex 4, but the file has 4/, { at: "24:11" });
  await refuses(read(text.replace("0 0.75", "0 0.75 1")), /the end of the "vertex" record/, { at: "22:24" });
  await refuses(read(text.replace("face 1", "face 2")), /ends before its 2 "face" records/, { at: "15:1" });
  await refuses(read(text.replace("end_header\n", "")), /expected "end_header"/, { at: "18:1" });
  await refuses(read(ply("ascii", { vertex })), /point cloud/);
  await refuses(read(ply("binary_big_endian", PLY_SQUARE).subarray(0, -1)), /cut short/);
});

test("a count is checked before anything is allocated for it", async () => {
  const text = String(ply("ascii", PLY_SQUARE));
  await refuses(read(text.replace("vertex 4", "vertex 20000000")), /ends before/, { at: "4:1" });
  await refuses(read(text.replace("vertex 4", "vertex 4000000000")), /the limit is/, { name: "LimitError" });
});
