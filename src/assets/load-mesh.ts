import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import type { FileReader } from "../base/file-reader.ts";
import { crease } from "./mesh/crease.ts";
import { finishMesh } from "./mesh/finish-mesh.ts";
import type { Geometry, ModelFile } from "./mesh/geometry.ts";
import { groupParts } from "./mesh/geometry.ts";
import type { Mesh } from "./mesh/mesh.ts";
import { startsWith } from "./signatures.ts";

/** The keys of a scene's mesh, and the way to its files. */
export interface MeshOptions {
  readonly files: FileReader;
  /** Centres the bounding box and scales its longest side to 2. */
  readonly normalize?: boolean;
  /** Fills `parts`, keeps points and lines, and leaves sharp edges sharp. Without it, no other file is read for its looks. */
  readonly materials?: boolean;
}

const LOADERS: Partial<Record<string, (model: ModelFile) => Promise<Geometry>>> = {
  ".obj": async (model) => (await import("./obj/load-obj.ts")).loadObj(model),
  ".gltf": async (model) => (await import("./gltf/load-gltf.ts")).loadGltf(model),
  ".glb": async (model) => (await import("./gltf/load-gltf.ts")).loadGltf(model),
  ".stl": async (model) => (await import("./stl/load-stl.ts")).loadStl(model),
  ".ply": async (model) => (await import("./ply/load-ply.ts")).loadPly(model),
};

/** Loads an OBJ, glTF, GLB, STL or PLY file, by its extension, as one list of indices. */
export async function loadMesh(path: string, options: MeshOptions): Promise<Mesh> {
  const { files, normalize = false, materials = false } = options;
  const load = LOADERS[extname(path).toLowerCase()];
  if (!load) {
    throw new InputError(`${path} is not a kind of model that can be read`, {
      help: `a model's name ends in one of ${Object.keys(LOADERS).join(", ")}`,
    });
  }
  const bytes = files.read(path);
  if (bytes.length === 0) throw new InputError(`${path} is empty`);
  if (startsWith(bytes, "version https://git-lfs")) {
    throw new InputError(`${path} is a Git LFS pointer, not a model`, { help: "fetch it with `git lfs pull`" });
  }
  const model: ModelFile = { path, bytes, files, materials, warnings: [] };
  const geometry = await load(model);
  if (geometry.indices.length === 0) {
    if (materials) throw new InputError(`${path} has nothing to draw: no faces, lines or points`);
    const help = "a mesh needs faces; points and lines are loaded with materials: true";
    throw new InputError(`${path} has no triangles`, { help });
  }
  const mesh = materials
    ? finishWithParts(path, geometry, normalize)
    : { ...finishMesh(geometry, geometry.indices.length, normalize), parts: [] };
  checkFinite(model, mesh.position);
  return { ...mesh, warnings: model.warnings };
}

function finishWithParts(path: string, geometry: Geometry, normalize: boolean) {
  const { indices, parts } = groupParts(geometry);
  const indexCount = parts.find(({ topology }) => topology !== "triangle")?.firstIndex ?? indices.length;
  const creased = crease(path, { ...geometry, indices }, indices.subarray(0, indexCount));
  return { ...finishMesh(creased, indexCount, normalize), parts };
}

function checkFinite({ path, warnings }: ModelFile, xyz: Float32Array): void {
  let lost = 0;
  for (let i = 0; i < xyz.length; i += 3) if (!Number.isFinite(xyz[i] + xyz[i + 1] + xyz[i + 2])) lost++;
  const message = `${lost} of the ${xyz.length / 3} vertices of ${path} are at NaN or infinity, and cannot be drawn`;
  if (3 * lost === xyz.length) throw new InputError(message);
  if (lost > 0) warnings.push({ severity: "warning", message });
}
