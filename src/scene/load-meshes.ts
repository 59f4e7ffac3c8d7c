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

/** The buffers and the values that a scene's meshes provide. */
export interface Meshes {
  readonly bufferNames: readonly string[];
  readonly buffers: Section<MeshBuffer>;
  readonly values: ReadonlyMap<string, Staged<Value>>;
}

/** `names` has those of the meshes that have a mistake too, so that using one is not another mistake. */
export async function loadMeshes(
  names: readonly string[],
  descriptions: Section<Decoded<typeof mesh>>,
  files: FileReader,
  problems: Problems,
): Promise<Meshes> {
  const buffers = new Map<string, MeshBuffer>();
  const values = new Map<string, Staged<Value>>();
  let totalBytes = 0;
  for (const name of names) {
    for (const count of ["indexCount", "vertexCount"]) values.set(`${name}.${count}`, failing(ALREADY_REPORTED));
  }
  for (const [name, description] of descriptions) {
    const at = description.at("file");
    const { loadMesh } = await import("../assets/load-mesh.ts");
    try {
      const loaded = await loadMesh(description.file, { files, normalize: description.normalize });
      for (const stream of STREAMS) {
        const { buffer, byteOffset, byteLength } = loaded[stream];
        buffers.set(`${name}.${stream}`, { bytes: new Uint8Array(buffer, byteOffset, byteLength), at });
        totalBytes += byteLength;
      }
      checkLimit(totalBytes, "bytes of memory", at);
      values.set(`${name}.indexCount`, constant(loaded.indices.length));
      values.set(`${name}.vertexCount`, constant(loaded.position.length / 3));
      for (const warning of loaded.warnings) problems.add({ ...warning, at: warning.at ?? at });
    } catch (error) {
      problems.absorb(locate(error, at));
    }
  }
  return { bufferNames: names.flatMap((name) => STREAMS.map((stream) => `${name}.${stream}`)), buffers, values };
}
