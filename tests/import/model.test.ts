import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { after, test } from "node:test";
import { PNG } from "pngjs";
import { DiskReader } from "../../src/base/disk-reader.ts";
import { printScene, sourceComments } from "../../src/import/print-scene.ts";
import { createRenderer } from "../../src/mod.ts";
import { importModel } from "../../src/viewer/import-model.ts";
import { binaryStl, gltf, ply } from "../assets/models.ts";
import { assertNumbers } from "../support/assert-numbers.ts";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

const SIZE = 64;
const CUBE = `${[0, 1, 2, 3, 4, 5, 6, 7].map((i) => `v ${i & 1} ${(i >> 1) & 1} ${i >> 2}`).join("\n")}
f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n`;
const CLEAR = [0, 0, 0, 0];

const renderer = createRenderer();
after(() => renderer.close());

/** Renders the first of the files. */
function show(files, params = {}) {
  return inWorkspace(files, async ({ path }) => {
    const options = { params: { width: SIZE, skyLights: 4, background: "transparent", ...params } };
    const { images, report } = await renderer.render({ file: path(Object.keys(files)[0]) }, options);
    return { images, color: [...images.values()][0], warnings: report.diagnostics.map(({ message }) => message) };
  });
}

/** The pixel at a fraction of the width and of the height. */
function at({ width, height, channels, data }, x, y) {
  const start = channels * (Math.floor(y * height) * width + Math.floor(x * width));
  return [...data.subarray(start, start + channels)];
}

function assertNear(actual, expected, tolerance = 1) {
  assert.ok(
    expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance),
    `${actual} is not ${expected}`,
  );
}

/** The box round all that is not transparent, as fractions: left, top, right, bottom. */
function covered({ width, height, data }) {
  const pixels = Array.from({ length: width * height }, (_, i) => i).filter((i) => data[4 * i + 3] > 0);
  const [xs, ys] = [pixels.map((i) => (i % width) / width), pixels.map((i) => Math.floor(i / width) / height)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1 / width, Math.max(...ys) + 1 / height];
}

/** Unlit squares that face +z, one for each material and each behind the last, with a texture of 2×2 texels. */
function squares(materials, texels = Array(16).fill(255)) {
  const png = PNG.sync.write(Object.assign(new PNG({ width: 2, height: 2 }), { data: Buffer.from(texels) }));
  const arrays = [
    ["VEC3", Float32Array.of(-1, 1, 0, -1, -1, 0, 1, 1, 0, 1, -1, 0)],
    ["VEC2", Float32Array.of(0, 0, 0, 1, 1, 0, 1, 1)],
  ];
  const json = {
    images: [{ uri: `data:image/png;base64,${png.toString("base64")}` }],
    samplers: [{ magFilter: 9728 }],
    textures: [{ source: 0, sampler: 0 }],
    materials: materials.map(({ color, ...rest }) => ({
      pbrMetallicRoughness: { baseColorFactor: color, baseColorTexture: { index: 0 } },
      extensions: { KHR_materials_unlit: {} },
      ...rest,
    })),
    meshes: materials.map((_, material) => ({
      primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material }],
    })),
    nodes: materials.map((_, mesh) => ({ mesh, translation: [0, 0, -0.1 * mesh] })),
    scenes: [{ nodes: materials.map((_, node) => node) }],
  };
  return { "m.gltf": JSON.stringify(gltf(json, arrays)) };
}

test("a model fills its picture without touching the border, wherever it lies and whatever the picture's shape", async () => {
  const far = CUBE.replace(/^v (\d) (\d)/gm, (_, x, y) => `v ${1e9 + 5 * x} ${y}`);
  for (const [model, params] of [
    [CUBE, {}],
    [far, { view: "top" }],
    [far, { view: [200, -40], height: 24 }],
    [CUBE, { width: 24, height: SIZE }],
  ]) {
    const [left, top, right, bottom] = covered((await show({ "m.obj": model }, params)).color);
    assert.ok(left > 0 && top > 0 && right < 1 && bottom < 1, `${[left, top, right, bottom]}`);
    assert.ok(Math.max(right - left, bottom - top) > 0.7);
  }
});

test("a texture has its first texel at the top left, and is multiplied in linear light", async () => {
  const texels = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 0];
  const { color } = await show(squares([{ color: [1, 0.5, 1, 1] }], texels), { view: "front" });
  assertNear(at(color, 0.3, 0.3), [255, 0, 0, 255]);
  assertNear(at(color, 0.7, 0.3), [0, 188, 0, 255]);
  assertNear(at(color, 0.3, 0.7), [0, 0, 255, 255]);
  assertNear(at(color, 0.7, 0.7), [255, 188, 255, 255]);
});

test("a mask keeps what reaches its cutoff, and makes it opaque", async () => {
  const texels = [255, 160, 150, 0].flatMap((alpha) => [255, 255, 255, alpha]);
  const { color } = await show(squares([{ alphaMode: "MASK", alphaCutoff: 0.6 }], texels), { view: "front" });
  const alphas = [0.3, 0.7].flatMap((y) => [0.3, 0.7].map((x) => at(color, x, y)[3]));
  assert.deepEqual(alphas, [255, 255, 0, 0]);
});

test("a blended part lies over an opaque one that comes later in the file, and alone has straight alpha", async () => {
  const glass = { alphaMode: "BLEND", color: [1, 0, 0, 0.5] };
  const over = await show(squares([glass, { color: [0, 0, 1, 1] }]), { view: "front" });
  assertNear(at(over.color, 0.5, 0.5), [188, 0, 188, 255]);
  assertNear(at((await show(squares([glass]), { view: "front" })).color, 0.5, 0.5), [255, 0, 0, 128]);
});

test("only a double-sided material has a back", async () => {
  for (const doubleSided of [false, true]) {
    const { color } = await show(squares([{ doubleSided }]), { view: "back" });
    assert.equal(at(color, 0.5, 0.5)[3], doubleSided ? 255 : 0);
  }
});

test("edges are antialiased in alpha alone, with no fringe of the background's colour", async () => {
  const { data } = (await show(squares([{ color: [1, 0.5, 0, 1] }]))).color;
  const edges = Array.from({ length: SIZE * SIZE }, (_, i) => [...data.subarray(4 * i, 4 * i + 4)]).filter(
    ([, , , alpha]) => alpha > 0 && alpha < 255,
  );
  assert.equal(new Set(edges.map(([, , , alpha]) => alpha)).size, 7);
  for (const pixel of edges) assertNear(pixel, [255, 188, 0], 2);
});

test("a cube without normals has flat faces, which face the camera as geometry says", async () => {
  const { images } = await show({ "m.obj": CUBE }, { view: [30, 0], normals: 1, depth: 1 });
  const encoded = (...normal) => [...normal.map((value) => 127.5 + 127.5 * value), 255];
  const [normals, depth] = [images.get("m-normals.png"), images.get("m-depth.png")];
  const [sin, cos] = [0.5, Math.sqrt(0.75)];
  for (const y of [0.3, 0.7]) {
    assertNear(at(normals, 0.25, y), encoded(-sin, 0, cos));
    assertNear(at(normals, 0.75, y), encoded(cos, 0, sin));
  }
  assert.deepEqual([at(normals, 0, 0)[3], at(depth, 0, 0)], [0, [65535]]);
  // The middle ray meets the face 1 / cos 30° before the middle of a cube whose sphere has a radius of √3.
  assertNear(at(depth, 0.5, 0.5), [65535 * (0.5 - 0.5 / cos / Math.sqrt(3))], 400);
});

test("an STL model has z up, whatever normals it claims", async () => {
  const spike = { "m.STL": binaryStl([{ normal: [1, 0, 0], points: [-1, 0, 0, 1, 0, 0, 0, 0, 2] }]) };
  const { color, images } = await show(spike, { view: "front", normals: 1 });
  assert.deepEqual([at(color, 0.25, 0.2)[3], at(color, 0.25, 0.85)[3]], [0, 255]);
  assertNear(at(images.get("m-normals.png"), 0.5, 0.5), [128, 128, 255]);
});

test("a point cloud is drawn in its colours, and lines are drawn", async () => {
  const properties = ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"];
  const records = [-1, 0, 1].map((x) => [x, x, 0, 0, 255, 0]);
  const cloud = await show({ "m.ply": ply("ascii", { vertex: { properties, records } }) }, { view: "front" });
  const [red, green, , alpha] = at(cloud.color, 0.5, 0.5);
  assert.ok(green > 3 * red && alpha === 255);
  assert.deepEqual(at(cloud.color, 0.7, 0.3), CLEAR);
  const line = await show({ "m.obj": "v -1 -1 0\nv 1 1 0\nl 1 2" }, { view: "front" });
  assert.deepEqual([at(line.color, 0.7, 0.3)[3] > 0, at(line.color, 0.3, 0.3), line.warnings], [true, CLEAR, []]);
});

test("a texture that cannot be decoded is a warning, and the base colour is drawn", async () => {
  const { color, warnings } = await show({
    "m.obj": `mtllib m.mtl\nusemtl a\n${CUBE}`,
    "m.mtl": "newmtl a\nKd 1 0 0\nmap_Kd a.bmp",
    "a.bmp": "BM....",
  });
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /without the texture a.bmp: .*BMP/);
  const [red, green] = at(color, 0.4, 0.5);
  assert.ok(red > 3 * green);
});

test("each frame of a turntable is the still of its azimuth", async () => {
  const texels = [255, 0, 0, 255, 0, 255, 0, 255, 255, 0, 0, 255, 0, 255, 0, 255];
  const { images } = await show(squares([{ doubleSided: true }], texels), { view: "front", turntable: 4 });
  assert.deepEqual([...images.keys()], ["m-0000.png", "m-0001.png", "m-0002.png", "m-0003.png"]);
  assertNear(at(images.get("m-0000.png"), 0.35, 0.5), [255, 0, 0, 255]);
  assertNear(at(images.get("m-0001.png"), 0.35, 0.5), CLEAR);
  assertNear(at(images.get("m-0002.png"), 0.35, 0.5), [0, 255, 0, 255]);
});

test("the scene's text gives the same pixels from another folder, and the model is read once for it", () => {
  const name = 'in/{a} "b" #ü: 1.gltf';
  return inWorkspace({ [name]: squares([{ name: "x\ny: z", color: [1, 0, 1, 1] }])["m.gltf"] }, async ({ path }) => {
    const params = { width: "48", view: "[10, 20]", background: "[0, 0.5, 1, 1]" };
    const reads = [];
    const files = { read: (file) => reads.push(file) && new DiskReader().read(file) };
    const options = { files, overrides: new Map(Object.entries(params)), folder: path("scenes") };
    const text = printScene((await importModel(path(name), options)).tree, sourceComments);
    assert.deepEqual(reads, [path(name)]);
    const direct = await renderer.render({ file: path(name) }, { params });
    const saved = await renderer.render({ text, path: path("scenes/m.yaml") });
    assert.deepEqual([...saved.images.keys()], [...direct.images.keys()]);
    for (const [file, { data }] of direct.images) assertNumbers(saved.images.get(file).data, data);
  });
});

test("the flags set the size, the background and the outputs, and are refused for a scene", () =>
  inWorkspace({ "m.obj": CUBE, "s.yaml": "frames: 1" }, async ({ folder, png, list }) => {
    const flags = ["--size", "96x32", "--background", "#336699", "--view", "-20,10", "--depth", "--normals"];
    assert.equal((await runCli(folder, ["render", "m.obj", ...flags])).stderr, "");
    assert.deepEqual(list("out"), ["m-depth.png", "m-normals.png", "m.png"]);
    const { width, height, data } = png("out/m.png");
    assert.deepEqual([width, height, ...data.subarray(0, 4)], [96, 32, 0x33, 0x66, 0x99, 255]);
    for (const [args, message] of [
      [["s.yaml", "--view", "top"], /--view is for a model/],
      [["m.obj", "--view", "side"], /--view takes corner, front/],
      [["m.obj", "--set", "veiw=top"], /no such param.*view/s],
      [["m.obj", "--fps", "10"], /fps needs a turntable/],
    ]) {
      const { status, stderr } = await runCli(folder, ["render", ...args]);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  }));

test("a param that is out of range is refused by its name, with what it takes", () =>
  inWorkspace({ "m.obj": CUBE }, async ({ path }) => {
    const given = { samples: "1", skyLights: "60 + 5", fov: "0", zoom: "0", width: "2.5", view: "3", up: "[0, 1, 0]" };
    for (const [name, text] of Object.entries(given)) {
      await assert.rejects(renderer.render({ file: path("m.obj") }, { params: { [name]: text } }), ({ message }) => {
        assert.match(message, new RegExp(`^error: ${name} takes .*, not "`));
        return true;
      });
    }
  }));

test("a mesh's parts and textures are refused by name where it has none", () =>
  inWorkspace({ "m.obj": CUBE }, async ({ path }) => {
    const text = `meshes: { m: m.obj }
images: { i: { file: { mesh: m, texture: 0 } } }
buffers: { b: { f32: m.radius } }`;
    await assert.rejects(renderer.render({ text, path: path("s.yaml") }), {
      message: /:2:\d+: error: the mesh "m" has no texture 0.*:3:\d+: error: m.radius needs materials: true/s,
    });
  }));
