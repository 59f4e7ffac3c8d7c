import type { Model } from "../assets/load-model.ts";
import type { Mesh } from "../assets/mesh/mesh.ts";
import type { Picture } from "../assets/picture.ts";
import { reuseAsset } from "../assets/reuse-asset.ts";
import { InputError } from "../base/errors.ts";
import type { FileReader } from "../base/file-reader.ts";
import { ALREADY_REPORTED, locate, type Problems } from "../base/problems.ts";
import type { Decoded } from "./decode/decoder.ts";
import type { Value } from "./expression/value.ts";
import { checkLimit } from "./limits.ts";
import { failing } from "./params.ts";
import type { MeshBuffer, Section } from "./scene.ts";
import type { mesh } from "./sections/resources.ts";
import { constant, type Staged } from "./staged.ts";

const STREAMS = ["position", "normal", "uv", "color", "indices"] as const;
const VALUES = ["indexCount", "vertexCount", "firstIndices", "indexCounts", "extent", "radius"] as const;

/** The buffers, the values and the pictures that a scene's meshes provide. */
interface Meshes {
  readonly bufferNames: readonly string[];
  readonly buffers: Section<MeshBuffer>;
  readonly values: ReadonlyMap<string, Staged<Value>>;
  readonly textures: ReadonlyMap<string, readonly Picture[]>;
}

const isModel = (loaded: Mesh): loaded is Model => "pictures" in loaded;

async function load({ file, normalize, materials }: Decoded<typeof mesh>, { files }: SceneOptions): Promise<Mesh> {
  if (materials) return (await import("../assets/load-model.ts")).loadModel(file, { files, normalize });
  const { loadMesh } = await import("../assets/load-mesh.ts");
  return reuseAsset(`mesh ${normalize} ${file}`, files, (files) => loadMesh(file, { files, normalize }));
}

function valuesOf(loaded: Mesh): Partial<Record<(typeof VALUES)[number], Value>> {
  const counts = { indexCount: loaded.indexCount, vertexCount: loaded.position.length / 3 };
  if (!isModel(loaded)) return counts;
  const { parts, extent, radius } = loaded;
  const firstIndices = parts.map(({ firstIndex }) => firstIndex);
  return { ...counts, firstIndices, indexCounts: parts.map(({ indexCount }) => indexCount), extent, radius };
}

/** `names` has those of the meshes that have a mistake too, so that using one is not another mistake. */
export async function loadMeshes(
  names: readonly string[],
  descriptions: Section<Decoded<typeof mesh>>,
  options: SceneOptions,
  problems: Problems,
): Promise<Meshes> {
  const buffers = new Map<string, MeshBuffer>();
  const values = new Map<string, Staged<Value>>();
  const textures = new Map<string, readonly Picture[]>();
  let totalBytes = 0;
  for (const name of names) {
    for (const key of VALUES) values.set(`${name}.${key}`, failing(ALREADY_REPORTED));
  }
  for (const [name, description] of descriptions) {
    const at = description.at("file");
    try {
      const loaded = options.models?.get(name) ?? (await load(description, options));
      for (const stream of STREAMS) {
        const { buffer, byteOffset, byteLength } = loaded[stream];
        buffers.set(`${name}.${stream}`, { bytes: new Uint8Array(buffer, byteOffset, byteLength), at });
        totalBytes += byteLength;
      }
      checkLimit(totalBytes, "bytes of memory", at);
      const known = valuesOf(loaded);
      for (const key of VALUES) {
        const value = known[key];
        const lack = () => failing(new InputError(`${name}.${key} needs materials: true on the mesh`));
        values.set(`${name}.${key}`, value === undefined ? lack() : constant(value));
      }
      textures.set(name, isModel(loaded) ? [...loaded.pictures.values()] : []);
      // `add` would take those about 1.png and 2.png for one.
      for (const warning of loaded.warnings) problems.warnings.push({ ...warning, at: warning.at ?? at });
    } catch (error) {
      problems.absorb(locate(error, at));
    }
  }
  return {
    bufferNames: names.flatMap((name) => STREAMS.map((stream) => `${name}.${stream}`)),
    buffers,
    values,
    textures,
  };
}

/** What a scene needs besides its own text. */
export interface SceneOptions {
  readonly files: FileReader;
  /** New texts for params, by name. */
  readonly overrides?: ReadonlyMap<string, string>;
  /** The meshes that an importer has loaded already, by name. */
  readonly models?: ReadonlyMap<string, Model>;
}
