import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { test } from "node:test";
import { render } from "../../src/mod.ts";
import { bytesOf, gltf, TRIANGLE } from "../assets/models.ts";
import { inWorkspace, solidPng } from "../support/workspace.ts";

const OUTSIDE = {
  "secret/a.glsl": "void main() {}",
  "secret/a.bin": bytesOf(Float32Array.from(TRIANGLE)),
  "secret/a.png": solidPng(1, 1, [0, 0, 0, 255]),
  "secret/a.mtl": "newmtl a",
  "root/empty": "",
};
const OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3";
const mesh = (file) => ({ meshes: { m: { file, materials: true } } });

/** Each gives the files of a scene that reads from a folder. */
const READERS = {
  "an include": (from) => ({
    scene: { shaders: { c: "c.comp" } },
    "c.comp": `#version 450\n#include "${from}/a.glsl"`,
  }),
  "a buffer": (from) => ({ scene: { buffers: { b: { file: `${from}/a.bin` } } } }),
  "an image": (from) => ({ scene: { images: { i: { file: `${from}/a.png` } } } }),
  "a glTF URI": (from) => ({
    scene: mesh("m.gltf"),
    "m.gltf": JSON.stringify(gltf({ buffers: [{ uri: `${from.replaceAll(".", "%2E")}/a.bin`, byteLength: 36 }] })),
  }),
  "a material library": (from) => ({ scene: mesh("m.obj"), "m.obj": `mtllib ${from}/a.mtl\n${OBJ}` }),
  "a texture": (from) => ({
    scene: mesh("m.obj"),
    "m.obj": `mtllib m.mtl\n${OBJ}`,
    "m.mtl": `newmtl a\nmap_Kd ${from}/a.png`,
  }),
};

for (const [what, make] of Object.entries(READERS)) {
  test(`${what} cannot leave the root folder by .., an absolute path or a link`, () =>
    inWorkspace(OUTSIDE, async ({ path, write }) => {
      symlinkSync(path("secret"), path("root/link"), "junction");
      for (const from of ["../secret", path("secret"), "link"]) {
        const { scene, ...files } = make(from);
        for (const [name, contents] of Object.entries(files)) write(`root/${name}`, contents);
        const input = { scene, path: path("root/s.yaml") };
        await render(input, { strict: true });
        await assert.rejects(render(input, { strict: true, root: path("root") }), /outside the root folder/);
      }
    }));
}
