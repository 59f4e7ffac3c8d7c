import { InputError } from "../base/errors.ts";
import { decodePicture } from "./decode-picture.ts";
import { checkLimit } from "./limits.ts";
import { loadMesh, type MeshOptions } from "./load-mesh.ts";
import type { Mesh } from "./mesh/mesh.ts";
import type { Picture } from "./picture.ts";
import { reuseAsset } from "./reuse-asset.ts";

/** A mesh with all that it takes to show it. */
export interface Model extends Mesh {
  /** By their encoded bytes, in order of first use. One that cannot be decoded is left out, with a warning. */
  readonly pictures: ReadonlyMap<Uint8Array, Picture>;
  /** The sides of the bounding box. */
  readonly extent: readonly number[];
  /** How far the farthest vertex is from the middle of that box. */
  readonly radius: number;
}

/** Loads a mesh with its parts, decodes their textures, and measures it. */
export function loadModel(path: string, { files, normalize }: Omit<MeshOptions, "materials">): Promise<Model> {
  return reuseAsset(`model ${normalize} ${path}`, files, (files) => loadAfresh(path, { files, normalize }));
}

async function loadAfresh(path: string, options: MeshOptions): Promise<Model> {
  const mesh = await loadMesh(path, { ...options, materials: true });
  const warnings = [...mesh.warnings];
  const pictures = new Map<Uint8Array, Picture>();
  const names = new Map(
    mesh.parts.flatMap(({ material: { texture } }) => (texture ? [[texture.bytes, texture.name]] : [])),
  );
  let totalBytes = 0;
  for (const [bytes, name] of names) {
    try {
      const picture = await decodePicture(bytes);
      pictures.set(bytes, picture);
      totalBytes += picture.data.byteLength;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push({ severity: "warning", message: `${path} is drawn without the texture ${name}: ${error.message}` });
    }
    checkLimit(path, totalBytes, "bytes of textures");
  }
  return { ...mesh, warnings, pictures, ...measure(mesh.position) };
}

function measure(xyz: Float32Array): Pick<Model, "extent" | "radius"> {
  const [low, high] = [1, -1].map((sign) => new Float64Array(3).fill(sign * Number.POSITIVE_INFINITY));
  for (let i = 0; i < xyz.length; i++) {
    if (!Number.isFinite(xyz[i])) continue;
    low[i % 3] = Math.min(low[i % 3], xyz[i]);
    high[i % 3] = Math.max(high[i % 3], xyz[i]);
  }
  const middle = low.map((value, k) => (value + high[k]) / 2);
  let greatest = 0;
  for (let i = 0; i < xyz.length; i += 3) {
    let square = 0;
    for (let k = 0; k < 3; k++) square += (xyz[i + k] - middle[k]) * (xyz[i + k] - middle[k]);
    if (square > greatest && Number.isFinite(square)) greatest = square;
  }
  return { extent: Array.from(low, (value, k) => high[k] - value), radius: Math.sqrt(greatest) };
}
