import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { decodePicture } from "../../src/assets/decode-picture.ts";
import { RastrumError } from "../../src/base/errors.ts";
import { binaryStl, bytesOf, glb, gltf, PLY_SQUARE, ply, TEXT_STL, TRIANGLE } from "./models.ts";
import { assemble, idat, ihdr } from "./png-files.ts";
import { load, randomIntegers } from "./support.ts";

const RUNS = Math.max(Number(process.env.RASTRUM_FUZZ) || 0, 200);
const WORDS = ["0", "-1", "7", "0.5", "1e999", "nan", "4294967296", "999999", "", "\\\n", "/", "#", "\n", "\r", "\0"];
const VALUES = [0, 1, 2, -1, 0.5, 6, 1e4, 2 ** 32, 1e300, 5121, "", "VEC4", "__proto__", null, true, [], [0], {}];

function mutateBytes(original, random) {
  let text = Buffer.from(original).toString("latin1");
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const [at, from] = [random(text.length), random(text.length)];
    const [before, after] = [text.slice(0, at), text.slice(at)];
    text = [
      before + String.fromCharCode(random(256)) + after.slice(1),
      before + after.replace(/[-\d.]+/, WORDS[random(WORDS.length)]),
      before + WORDS[random(WORDS.length)] + after,
      before + text.slice(from, from + random(40)) + after,
      before + after.slice(random(random(4) ? 12 : after.length + 1)),
    ][random(5)];
  }
  return Buffer.from(text, "latin1");
}

function mutateJson(original, random) {
  const json = structuredClone(original);
  const places = (parent) =>
    Object.entries(parent).flatMap(([key, value]) => [
      [parent, key],
      ...(typeof value === "object" ? places(value) : []),
    ]);
  const all = places(json);
  for (let edits = 1 + random(2); edits > 0; edits--) {
    const [parent, key] = all[random(all.length)];
    parent[key] = VALUES[random(VALUES.length + 2)];
  }
  return JSON.stringify(json);
}

function assertWhole({ position, normal, uv, color, indices, indexCount, parts }) {
  const count = position.length / 3;
  assert.deepEqual([normal.length, uv.length, color.length, indexCount % 3], [3 * count, 2 * count, 4 * count, 0]);
  for (const part of parts) {
    assert.equal(part.indexCount % { triangle: 3, line: 2, point: 1 }[part.topology], 0);
    assert.equal(part.firstIndex < indexCount, part.topology === "triangle");
  }
  assert.ok(indices.every((vertex) => vertex < count));
  assert.equal(
    parts.reduce((end, part) => (part.firstIndex === end ? end + part.indexCount : Number.NaN), 0),
    indices.length,
  );
}

function survives(name, attempt) {
  test(`every mutation of ${name} ends in a result or a message`, { timeout: 3_600_000 }, async () => {
    const random = randomIntegers(6);
    let results = 0;
    for (let run = 0; run < RUNS; run++) {
      try {
        await attempt(random);
        results++;
      } catch (error) {
        if (!(error instanceof RastrumError)) throw new Error(`run ${run}: ${error.stack}`);
      }
    }
    assert.ok(results > 0 && results < RUNS, `${results} of ${RUNS} mutations load`);
  });
}

/** A refusal must have a position, or else name the file. */
function model(name, makeFiles) {
  survives(name, async (random) => {
    const files = makeFiles(random);
    const mesh = await load(files, { materials: true, normalize: random(2) === 0 }).catch((error) => {
      const isPlaced = error.diagnostics?.[0].at || error.message.includes(Object.keys(files)[0]);
      throw isPlaced ? error : new Error(error.stack);
    });
    assertWhole(mesh);
  });
}

const OBJ = `mtllib m.mtl\nv 0 0 0 1 0 0\nv 4 0 0\nv 4 3 0\nv 2 1 0\nv 0 3 0\nvt 0.5 1\nvn 0 0 1
usemtl a\nf 1/1/1 2//1 3/1 4 -1\nusemtl b\nf 1 2 3\n`;
const MTL = "newmtl a\nKd 1 0 0\nd 0.5\nnewmtl b\nmap_Kd -s 1 1 1 -clamp on m.obj\n";
model("OBJ and MTL", (random) => ({ "m.obj": mutateBytes(OBJ, random), "m.mtl": mutateBytes(MTL, random) }));
model("text STL", (random) => ({ "m.stl": mutateBytes(TEXT_STL, random) }));
model("binary STL", (random) => ({ "m.stl": mutateBytes(binaryStl([{}, {}], "solid COLOR="), random) }));
for (const format of ["ascii", "binary_little_endian", "binary_big_endian"]) {
  model(`${format} PLY`, (random) => ({ "m.ply": mutateBytes(ply(format, PLY_SQUARE), random) }));
}

const sparse = { count: 1, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 0, byteOffset: 0 } };
const attributes = { POSITION: 0, NORMAL: 0, COLOR_0: 2, JOINTS_0: 2, WEIGHTS_0: 2 };
const SCENE = gltf(
  {
    meshes: [
      { primitives: [{ attributes, indices: 1, mode: 5, material: 0, targets: [{ POSITION: 0 }] }], weights: [1] },
    ],
    nodes: [
      { children: [1], rotation: [0, 0, 0, 1] },
      { mesh: 0, skin: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { SCALE: 0 } } } },
    ],
    skins: [{ joints: [0, 1] }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, alphaMode: "MASK" }],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [{ wrapS: 33071 }],
    images: [{ bufferView: 1 }],
  },
  [
    ["VEC3", Float32Array.from(TRIANGLE), { sparse }],
    ["SCALAR", Uint8Array.of(0, 1, 2)],
    ["VEC4", new Uint8Array(12).fill(1), { byteOffset: 0, normalized: false }],
  ],
);
model("glTF", (random) => ({ "m.gltf": mutateJson(SCENE, random) }));
const GLB = glb(gltf({ buffers: [{ byteLength: 36 }] }), bytesOf(Float32Array.from(TRIANGLE)));
model("GLB", (random) => ({ "m.glb": mutateBytes(GLB, random) }));

async function assertDecodes(file) {
  const { width, height, data } = await decodePicture(file);
  assert.equal(data.length, width * height * 4);
}

survives("PNG", (random) => {
  // Mutated inside the chunks and before compression, where checksums do not catch it.
  const maybe = (data) => (random(3) ? data : mutateBytes(data, random));
  const header = maybe(ihdr(3, 3, 2, random(2) * 3, random(2))[1]);
  const chunks = Object.entries({ IHDR: header, PLTE: maybe(Buffer.alloc(12)), tRNS: maybe([0, 1]) });
  return assertDecodes(maybe(assemble([...chunks, idat(maybe(Buffer.alloc(12, 1)))])));
});

for (const name of ["baseline", "progressive"]) {
  const file = readFileSync(new URL(`fixtures/${name}.jpg`, import.meta.url));
  survives(`${name} JPEG`, (random) => assertDecodes(mutateBytes(file, random)));
}
