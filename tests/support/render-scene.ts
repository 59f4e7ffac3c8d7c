// Renders scenes in this process. Devices are shared between tests, so a kernel is generated only once.

import assert from "node:assert/strict";
import { DiskReader } from "../../src/base/disk-reader.ts";
import { Device } from "../../src/device/device.ts";
import { compileScene, loadScene, sceneFromTree } from "../../src/extensions/mod.ts";
import { treeFromValue } from "../../src/scene/tree-from-value.ts";
import { levelLayout } from "../../src/vulkan/image-layout.ts";
import { readTexel } from "../../src/vulkan/texel.ts";
import "./verify-passes.ts";
import { assertClose } from "./assert-numbers.ts";

const devices = new Map();

/** Its workers have started, so they take part in even the smallest frame. */
export async function sharedDevice({ threads = 1, binBytes } = {}) {
  const key = `${threads} ${binBytes}`;
  if (!devices.has(key)) devices.set(key, new Device({ threads, binBytes }));
  await devices.get(key).pool.ready();
  return devices.get(key);
}

const stage =
  (name) =>
  (code, version = 450) => ({ stage: name, glsl: `#version ${version}\n${code}` });
export const [vertex, fragment, compute] = ["vertex", "fragment", "compute"].map(stage);
export const [control, evaluation, geometry] = ["tessellation_control", "tessellation_evaluation", "geometry"].map(
  stage,
);

/** The contents of a buffer or an image, from a typed array. */
export const raw = (bytes) => ({ base64: bytes });

/** Takes YAML text, which is then called `scene.yaml`, or a plain object. */
export async function compile(scene) {
  const options = { files: new DiskReader() };
  const source = { path: "scene.yaml", text: typeof scene === "string" ? scene : "" };
  const loaded = source.text
    ? await loadScene(source, options)
    : await sceneFromTree(treeFromValue(scene, { source, offset: 0 }), options);
  return compileScene(loaded, options);
}

/**
 * Runs every frame of a scene, or of a compiled one. The options are those of `Device`, `link` and `run`.
 * The result holds copies, so it outlasts the next render.
 */
export async function render(scene, options = {}) {
  const program = scene.record ? scene : await compile(scene);
  const session = (await sharedDevice(options)).open(program);
  session.link(program.setup).run();
  const frames = Array.from({ length: program.frames }, (_, frame) =>
    session.link(program.record(frame), options).run({ timeoutSeconds: 60, ...options }),
  );

  const { bytes: heap } = session.device.heap;
  const copy = (resource) => {
    const address = session.addressOf(resource);
    return heap.slice(address, address + (resource.size ?? resource.memory.size - resource.memoryOffset));
  };
  const buffers = new Map([...program.buffers].map(([name, buffer]) => [name, copy(buffer)]));
  const images = new Map([...program.images].map(([name, image]) => [name, copy(image)]));
  const numbers = (Type) => (name) => [...new Type(buffers.get(name).buffer)];
  return {
    program,
    frame: frames.at(-1),
    warnings: [...program.warnings, ...frames.flatMap(({ warnings }) => warnings)],
    /** The bytes of every buffer and image, by name. */
    buffers,
    images,
    u32: numbers(Uint32Array),
    i32: numbers(Int32Array),
    f32: numbers(Float32Array),
    image: (name, plane) => readImage(program.images.get(name), images.get(name), plane),
    query: (pool, index = 0) => session.queries.results(program.queryPools.get(pool), index),
  };
}

/** `at` gives the stored values of a texel: from 0 to 1 for `unorm` and `srgb`. */
function readImage(image, bytes, { aspect = image.format.aspects[0], mipLevel = 0, layer = 0 } = {}) {
  const { format, extent, offset, rowPitch, slicePitch, samplePitch, layerPitch } = levelLayout(
    image,
    aspect,
    mipLevel,
  );
  const [width, height, depth] = extent;
  const [view, start] = [new DataView(bytes.buffer), offset + layer * (depth > 1 ? slicePitch : layerPitch)];
  const at = (x, y, sample = 0) =>
    readTexel(format, view, start + sample * samplePitch + y * rowPitch + x * format.bytes);
  const rows = (show) => Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => show(x, y)));
  return {
    width,
    height,
    samples: image.samples,
    at,
    /** The first channel of every texel, row by row. */
    red: (sample = 0) => rows((x, y) => at(x, y, sample)[0]),
    /** A string for each row, with `#` where the first channel is not zero. */
    sketch: () => rows((x, y) => (at(x, y)[0] ? "#" : ".")).map((row) => row.join("")),
  };
}

/** Compares every sample with `wanted(x, y, sample)`, which gives undefined where anything will do. */
export function assertImage(image, wanted, tolerance = 0, label = "") {
  let compared = 0;
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      for (let sample = 0; sample < image.samples; sample++) {
        const value = wanted(x, y, sample);
        if (value === undefined) continue;
        assertClose(image.at(x, y, sample), value, tolerance, `${label} pixel ${x},${y} sample ${sample}:`);
        compared++;
      }
    }
  }
  assert.ok(compared > 0, "no sample was compared");
}
