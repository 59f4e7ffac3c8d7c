import { fileURLToPath } from "node:url";
import { times } from "../support/dice.ts";
import { raw, render } from "../support/render-scene.ts";

/** The shaders are SPIR-V, which `scripts/compile-shaders.ts` makes of the GLSL beside it. */
export const shader = (name) => ({ file: fileURLToPath(new URL(`shaders/${name}`, import.meta.url)) });

export const floats = (values) => raw(new Float32Array(values.flat(3)));

export const RAY = { opaque: 1, noOpaque: 2, firstHit: 4, skipClosestHit: 8 };
export const CULL = { back: 0x10, front: 0x20, opaque: 0x40, noOpaque: 0x80, triangles: 0x100, boxes: 0x200 };

/** A triangle in the plane z = `z + slope × x`, which covers all that lies near the origin. */
export const sheet = (z, slope = 0) =>
  [
    [-1000, -1000],
    [2000, -1000],
    [-1000, 2000],
  ].map(([x, y]) => [x, y, z + slope * x]);

const HIT_GROUPS = 8;
const REPORT_FIELDS = ["type", "t", "instance", "customIndex", "record", "primitive", "front", "candidates", "u", "v"];
const REPORT_WORDS = 40;

function encodeRays(rays) {
  const words = new Uint32Array(12 * rays.length);
  for (const [i, { origin, direction, tMin = 0, tMax = 1e30, flags = 0, mask = 255 }] of rays.entries()) {
    new Float32Array(words.buffer).set([...origin, tMin, ...direction, tMax], 12 * i);
    words.set([flags, mask], 12 * i + 8);
  }
  return raw(words);
}

function decodeReport(words) {
  const [origin, direction, toWorld, toObject] = [10, 13, 16, 28].map((at, i, all) => words.slice(at, all[i + 1]));
  return {
    ...Object.fromEntries(REPORT_FIELDS.map((name, i) => [name, words[i]])),
    origin,
    direction,
    toWorld,
    toObject,
  };
}

function searcher(way, count) {
  if (way === "query") {
    return {
      shaders: { q: shader("query.comp") },
      pipeline: { compute: "q" },
      run: { dispatch: Math.ceil(count / 20) },
    };
  }
  const group = (number) => ({ closestHit: "rchit", anyHit: "rahit", intersection: "rint", values: { number } });
  return {
    shaders: Object.fromEntries(
      ["rgen", "rchit", "rahit", "rint"].map((name) => [name, shader(`search-${way}.${name}`)]),
    ),
    pipeline: { raygen: "rgen", hit: times(HIT_GROUPS, group) },
    run: { [`vkCmdTraceRays${way.toUpperCase()}`]: count },
  };
}

/**
 * Sends rays into the structure `world` of a scene, after its commands, by default after building all its structures.
 * `way` is "query", or "khr" or "nv" for a pipeline. The shaders ignore primitives whose index is a multiple of `hole`.
 */
export async function search(scene, rays, { way = "query", hole = 3, ...options } = {}) {
  const { shaders, pipeline, run } = searcher(way, rays.length);
  const { commands = [{ buildAccelerationStructures: Object.keys(scene.accelerationStructures) }] } = scene;
  const writes = { 0: { accelerationStructure: "world" }, 1: { buffer: "rays" }, 2: { buffer: "reports" } };
  const result = await render(
    {
      ...scene,
      buffers: { ...scene.buffers, rays: encodeRays(rays), reports: { size: 4 * REPORT_WORDS * rays.length } },
      shaders: { ...scene.shaders, ...shaders },
      pipelines: { ...scene.pipelines, search: { ...pipeline, specialization: { HOLE: hole } } },
      commands: [...commands, { bindPipeline: "search" }, { pushDescriptorSet: { writes } }, run],
    },
    options,
  );
  const words = result.f32("reports");
  return { ...result, hits: rays.map((_, i) => decodeReport(words.slice(i * REPORT_WORDS, (i + 1) * REPORT_WORDS))) };
}

/** A scene with one instance of one list of triangles. */
export const sceneOf = (triangles, { flags = ["opaque"], ...instance } = {}) => ({
  buffers: { vertices: floats(triangles) },
  accelerationStructures: {
    mesh: { geometries: [{ vertexData: "vertices", flags }] },
    world: { instances: [{ accelerationStructure: "mesh", ...instance }] },
  },
});
