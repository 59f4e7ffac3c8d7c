// Which scenes have their pixels pinned, and at what size. It is JavaScript so that Node runs it as it is.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const PROJECT = fileURLToPath(new URL("../../", import.meta.url));
const HASHES = new URL("hashes.json", import.meta.url);
const FOLDERS = ["scenes", "bench/scenes", "bench/scenes/extra", "bench/mesh-shading", "bench/rays"];

/** Several tiles each way, and no multiple of a tile or of a quad. */
const SIZE = { width: 203, height: 131 };
/** For scenes that have no such size, or that would be slow at it. */
const PARAMS = {
  "scenes/triangle.yaml": { size: 131 },
  "scenes/particles.yaml": { ...SIZE, count: 20_000 },
  "scenes/ray-tracing.yaml": { ...SIZE, samples: 1 },
  "scenes/geometry-shader.yaml": { ...SIZE, hairs: 2 },
  "bench/scenes/compute.yaml": { width: 208, height: 144 },
  "bench/scenes/extra/matrix.yaml": { size: 80 },
  "bench/scenes/materials.yaml": { ...SIZE, columns: 2 },
  "bench/scenes/draws.yaml": { ...SIZE, side: 30 },
  "bench/scenes/mesh.yaml": { ...SIZE, columns: 2 },
  "bench/scenes/particles.yaml": { ...SIZE, count: 20_000 },
  "bench/scenes/extra/bodies.yaml": { ...SIZE, count: 512 },
  "bench/scenes/extra/geometry-shader.yaml": { ...SIZE, count: 10_000 },
  "bench/scenes/extra/layers.yaml": { ...SIZE, columns: 2 },
  "bench/scenes/extra/tessellation.yaml": { ...SIZE, side: 12 },
  "bench/scenes/extra/lines.yaml": { ...SIZE, count: 20_000 },
  "bench/scenes/extra/points.yaml": { ...SIZE, count: 50_000 },
  "bench/scenes/extra/ribbon.yaml": { ...SIZE, count: 50_000 },
};

export const SCENES = FOLDERS.flatMap((folder) =>
  readdirSync(PROJECT + folder)
    .filter((name) => name.endsWith(".yaml"))
    .sort()
    .map((name) => `${folder}/${name}`),
);

/** The SHA-256 of the pixels or bytes of each of a scene's outputs, by the output's name. */
export async function hashOutputs(renderer, scene) {
  const options = { params: PARAMS[scene] ?? SIZE, profile: true, strict: true };
  const { report } = await renderer.render({ file: PROJECT + scene }, options);
  return Object.fromEntries(report.outputs.map(({ name, sha256 }) => [name, sha256]));
}

export const readPins = () => JSON.parse(readFileSync(HASHES, "utf8"));
export const writePins = (pins) => writeFileSync(HASHES, `${JSON.stringify(pins, undefined, 2)}\n`);
