import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { loadMesh } from "../../src/assets/load-mesh.ts";
import { DiskReader } from "../../src/base/disk-reader.ts";
import { inWorkspace } from "../support/workspace.ts";
import { load, refuses } from "./support.ts";

const obj = (library, material = "paint") =>
  `mtllib ${library}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl ${material}\nf 1 2 3\n`;
const paint = (red, name = "paint") => `newmtl ${name}\nKd ${red} 0 0\n`;

/** The material of `in/m.obj`, among some files. Nothing outside `in` may be read. */
const look = (files) =>
  inWorkspace(files, async ({ path }) => {
    const { parts, warnings } = await loadMesh(path("in/m.obj"), {
      files: new DiskReader({ root: path("in") }),
      materials: true,
    });
    const { baseColor, texture } = parts[0].material;
    return {
      red: baseColor[0],
      texture: texture && Buffer.from(texture.bytes).toString(),
      warning: warnings[0]?.message,
    };
  });

/** Each of the `pictures` holds its own name. */
const textureFor = (name, ...pictures) =>
  look({
    "in/m.obj": obj("m.mtl"),
    "in/m.mtl": `newmtl paint\nmap_Kd ${name}\n`,
    ...Object.fromEntries(pictures.map((picture) => [`in/${picture}`, picture])),
  });

test("a texture is found by a name from another machine", async () => {
  for (const [name, wanted, ...others] of [
    ["Maps\\\\WOOD.png", "maps/wood.png"],
    ["C:\\art\\crate\\oak\\wood.png", "oak/wood.png", "wood.png", "elm/wood.png"],
    ["/Users/somebody/Oak/wood.png", "oak/wood.png"],
    ["C:wood.png", "wood.png"],
    ["..\\..\\oak\\wood.png", "oak/wood.png"],
    ["caf\u00e9.png", "Cafe\u0301.png"],
    ["wood.png", "Textures/wood.png"],
    ["Wood.png", "Wood.png", "wood.png"],
    ["-s 2 2 wood.png # the boards", "wood.png"],
    ["wood #2.png", "wood #2.png"],
  ]) {
    assert.deepEqual(await textureFor(name, wanted, ...others), { red: 1, texture: wanted, warning: undefined }, name);
  }
});

test("a name that could mean two files, or one outside the root, means none", async () => {
  assert.match((await textureFor("WOOD.png", "wood.png", "Wood.png")).warning, /could be ".*Wood.png" or ".*wood.png"/);
  assert.match((await textureFor("../WOOD.png", "../wood.png")).warning, /outside the root/);
});

test("a stale mtllib gives way to the one library that can be meant", async () => {
  const stale = (files) => look({ "in/m.obj": obj("untitled.mtl"), ...files });
  const found = { red: 0.5, texture: undefined, warning: undefined };
  assert.deepEqual(await stale({ "in/M.mtl": paint(0.5), "in/other.mtl": paint(0.25) }), found);
  assert.deepEqual(await stale({ "in/a.mtl": paint(0.5), "in/b.mtl": paint(0.25, "rust") }), found);
  assert.match((await stale({ "in/a.mtl": paint(0.5), "in/b.mtl": paint(0.25) })).warning, /untitled.mtl/);
  assert.match((await stale({ "in/a.mtl": paint(0.5), "in/a.obj": "" })).warning, /untitled.mtl/);
  assert.match(
    (await stale({ "in/a.mtl": paint(0.5), "in/untitled.mtl": `Kd x\n${paint(1)}` })).warning,
    /untitled.mtl/,
  );
});

test("a # after a name begins a comment, unless it is part of the name", async () => {
  const library =
    paint(0.125, "paint # old") + paint(0.25, "Material #1") + paint(0.5, "Material") + paint(0.75, "a # b");
  const red = async (name) =>
    (await look({ "in/m.obj": obj("lib.mtl # the paints", name), "in/lib.mtl": library })).red;
  const names = ["paint", "paint # red", "paint#red", "Material #1", "Material #1 # first", "Material #2", "a # b"];
  assert.deepEqual(await Promise.all(names.map(red)), [0.125, 0.125, 0.125, 0.25, 0.25, 1, 0.75]);
});

test("a data URI may have percent escapes, in base64 or in its place", async () => {
  const points = Float32Array.of(-0.9, -0.97, 0.3, 0.7, -0.99, 0.3, -0.9, 0.49, 0.3);
  const loadFrom = (uri) =>
    load({
      "m.gltf": JSON.stringify({
        asset: { version: "2.0" },
        buffers: [{ byteLength: 36, uri }],
        bufferViews: [{ buffer: 0, byteLength: 36 }],
        accessors: [{ bufferView: 0, type: "VEC3", count: 3, componentType: 5126 }],
        meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      }),
    });
  const [base64, hex] = ["base64", "hex"].map((encoding) => Buffer.from(points.buffer).toString(encoding));
  assert.match(base64, /\+/);
  for (const uri of [`data:;BASE64,${encodeURIComponent(base64)}`, `data:,${hex.replace(/../g, "%$&")}`]) {
    assert.deepEqual((await loadFrom(uri)).position, points);
  }
  await refuses(loadFrom(`data:;base64,${base64.replace("+", "%252B")}`), /"%" within its base64/);
});
