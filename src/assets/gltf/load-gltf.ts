import { isMirrored, type Matrix, transformNormals, transformPoints } from "../../base/matrix.ts";
import { checkLimit } from "../limits.ts";
import type { Geometry, ModelFile } from "../mesh/geometry.ts";
import { extendParts } from "../mesh/geometry.ts";
import { CORNERS, type Part } from "../mesh/mesh.ts";
import { GltfFile } from "./gltf-file.ts";
import { GltfMaterials } from "./gltf-materials.ts";
import { morph, skin } from "./pose.ts";
import { readAccessors, type Tuples } from "./read-accessors.ts";
import { type Primitive, readPrimitive } from "./read-primitive.ts";
import { placeMeshes } from "./scene-graph.ts";

/** Flattens a glTF or GLB file's scene into world space. */
export async function loadGltf(model: ModelFile): Promise<Geometry> {
  const file = new GltfFile(model);
  const accessors = await readAccessors(file);
  const materials = new GltfMaterials(file);
  const meshes: Primitive[][] = [];
  let [vertexCount, indexCount] = [0, 0];
  const placements = placeMeshes(file.root, accessors);
  for (const { mesh, instanceCount } of placements) {
    meshes[mesh.index] ??= mesh
      .get("primitives")
      .items()
      .flatMap((primitive) => readPrimitive(primitive, materials.materialOf(primitive), accessors, model));
    for (const primitive of meshes[mesh.index]) {
      vertexCount += instanceCount * primitive.position.count;
      indexCount += instanceCount * primitive.count * CORNERS[primitive.topology];
    }
    checkLimit(model.path, vertexCount, "vertices");
    checkLimit(model.path, Math.ceil(indexCount / 3), "triangles");
  }

  const flat = new FlatScene(meshes.flat(), vertexCount, indexCount);
  for (const placement of placements) {
    const primitives = meshes[placement.mesh.index];
    const joints = placement.joints();
    for (let instance = 0; instance < placement.instanceCount && primitives.length > 0; instance++) {
      const transform = placement.transform(instance);
      for (const primitive of primitives) flat.add(primitive, placement.weights, transform, joints);
    }
  }
  return flat;
}

class FlatScene implements Geometry {
  readonly position: { values: Float64Array };
  readonly normal?: { values: Float32Array };
  readonly uv?: { values: Float32Array };
  readonly color?: { values: Float32Array };
  readonly indices: Uint32Array;
  readonly parts: Part[] = [];
  private vertexCount = 0;
  private indexCount = 0;

  constructor(primitives: readonly Primitive[], vertexCount: number, indexCount: number) {
    this.position = { values: new Float64Array(3 * vertexCount) };
    if (primitives.some(({ normal }) => normal)) this.normal = { values: new Float32Array(3 * vertexCount) };
    if (primitives.some(({ uv }) => uv)) this.uv = { values: new Float32Array(2 * vertexCount) };
    if (primitives.some(({ color }) => color)) this.color = { values: new Float32Array(4 * vertexCount).fill(1) };
    this.indices = new Uint32Array(indexCount);
  }

  add(primitive: Primitive, weights: readonly number[], transform: Matrix, joints?: Matrix[]): void {
    const [first, end] = [this.vertexCount, this.vertexCount + primitive.position.count];
    const position = copy(primitive.position, this.position.values.subarray(3 * first, 3 * end), 3);
    const stream = (name: "normal" | "uv" | "color", width: number) =>
      copy(primitive[name], this[name]?.values.subarray(width * first, width * end) ?? new Float32Array(), width);
    const [normal, uv] = [stream("normal", 3), stream("uv", 2)];
    stream("color", 4);
    if (primitive.mapped.uvTransform) transformUvs(primitive.mapped.uvTransform, uv);

    morph(primitive, weights, { position, normal });
    if (joints && primitive.influences.length > 0) {
      skin(primitive, joints, { position, normal });
    } else {
      transformPoints(transform, position);
      transformNormals(transform, normal);
    }
    this.addIndices(primitive, isMirrored(transform));
    this.vertexCount = end;
  }

  /** A mirror turns triangles clockwise, so swapping two corners keeps their front outside. */
  private addIndices({ topology, count, vertex, mapped }: Primitive, mirrored: boolean): void {
    const { indices, vertexCount } = this;
    const corners = CORNERS[topology];
    for (let i = 0, at = this.indexCount; i < count; i++) {
      for (let k = 0; k < corners; k++) indices[at++] = vertexCount + vertex(i, mirrored && k > 0 ? corners - k : k);
    }
    this.indexCount += corners * count;
    extendParts(this.parts, mapped.material, topology, this.indexCount);
  }
}

function copy<Stream extends Float32Array | Float64Array>(from: Tuples | undefined, to: Stream, width: number): Stream {
  for (let i = 0; from && i < to.length / width; i++) {
    for (let k = 0; k < from.width; k++) to[i * width + k] = from.values[i * from.width + k];
  }
  return to;
}

function transformUvs(m: readonly number[], uv: Float32Array): void {
  for (let i = 0; i < uv.length; i += 2) {
    const u = uv[i];
    uv[i] = m[0] * u + m[2] * uv[i + 1] + m[4];
    uv[i + 1] = m[1] * u + m[3] * uv[i + 1] + m[5];
  }
}
