// Writes the meshes, textures and buffers that bench/scenes/ reads, where they are missing: `bun bench/generate-assets.ts`.
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { lights, points, terrainIndices, terrainVertices } from "./assets/buffers.ts";
import { boulder, knot } from "./assets/meshes.ts";
import { torusIndices, torusMeshlets, torusVertices } from "./assets/meshlets.ts";
import { bricks, leaf, marble } from "./assets/textures.ts";

const ASSETS = {
  "boulder.obj": boulder,
  "knot.obj": () => knot(20, 144),
  "fine-knot.obj": () => knot(80, 625),
  "bricks.png": bricks,
  "marble.png": marble,
  "leaf.png": leaf,
  "points.bin": points,
  "lights.bin": lights,
  "terrain-vertices.bin": terrainVertices,
  "terrain-indices.bin": terrainIndices,
  "torus-vertices.bin": torusVertices,
  "torus-indices.bin": torusIndices,
  "torus-meshlets.bin": torusMeshlets,
};

const folder = new URL("scenes/generated/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, generate] of Object.entries(ASSETS)) {
  const [file, unfinished] = [new URL(name, folder), new URL(`${name}.part`, folder)];
  if (existsSync(file)) continue;
  writeFileSync(unfinished, await generate());
  renameSync(unfinished, file);
}
