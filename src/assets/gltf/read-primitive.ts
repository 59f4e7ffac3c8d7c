import type { ModelFile } from "../mesh/geometry.ts";
import { warnOfLines } from "../mesh/geometry.ts";
import type { Topology } from "../mesh/mesh.ts";
import type { Field } from "./field.ts";
import type { MappedMaterial } from "./gltf-materials.ts";
import type { Accessors, Tuples } from "./read-accessors.ts";

/** A primitive in its mesh's own space. All its attributes have the same count. */
export interface Primitive {
  readonly field: Field;
  readonly mapped: MappedMaterial;
  readonly position: Tuples;
  readonly normal?: Tuples;
  readonly uv?: Tuples;
  readonly color?: Tuples;
  /** What each morph target adds. */
  readonly targets: readonly { position?: Tuples; normal?: Tuples }[];
  /** Each set names four joints for a vertex. */
  readonly influences: readonly { joints: Tuples; weights: Tuples }[];
  readonly topology: Topology;
  /** Of triangles, lines or points. */
  readonly count: number;
  /** The vertex at a corner of one of them. */
  vertex(primitive: number, corner: number): number;
}

interface Mode {
  readonly topology: Topology;
  count(indexCount: number): number;
  index(primitive: number, corner: number, indexCount: number): number;
}

const MODES: Record<number, Mode> = {
  0: { topology: "point", count: (n) => n, index: (i) => i },
  1: { topology: "line", count: (n) => Math.floor(n / 2), index: (i, corner) => 2 * i + corner },
  2: { topology: "line", count: (n) => n, index: (i, corner, n) => (i + corner) % n },
  3: { topology: "line", count: (n) => n - 1, index: (i, corner) => i + corner },
  4: { topology: "triangle", count: (n) => Math.floor(n / 3), index: (i, corner) => 3 * i + corner },
  5: { topology: "triangle", count: (n) => n - 2, index: (i, corner) => i + (i & 1 && corner ? 3 - corner : corner) },
  6: { topology: "triangle", count: (n) => n - 2, index: (i, corner) => (corner === 2 ? 0 : i + 1 + corner) },
};

/** Gives nothing for a primitive that has nothing to load. */
export function readPrimitive(
  field: Field,
  mapped: MappedMaterial,
  accessors: Accessors,
  model: ModelFile,
): Primitive[] {
  const mode = field.get("mode").oneOf(MODES, 4);
  const attributes = field.get("attributes");
  const isLeftOut = mode.topology !== "triangle" && !model.materials;
  if (isLeftOut) warnOfLines(model);
  if (isLeftOut || !attributes.get("POSITION").exists) return [];
  const position = accessors(attributes.get("POSITION"), 3);
  const required = (index: Field, ...widths: number[]) => {
    const tuples = accessors(index, ...widths);
    if (tuples.count < position.count) throw index.error(`has ${tuples.count} values for ${position.count} vertices`);
    return tuples;
  };
  const optional = (index: Field, ...widths: number[]) => (index.exists ? required(index, ...widths) : undefined);

  const indices = field.get("indices").exists ? accessors(field.get("indices"), 1).values : undefined;
  const indexCount = indices?.length ?? position.count;
  const count = mode.count(indexCount);
  if (count <= 0) return [];
  const influences = [];
  for (let set = 0; attributes.get(`JOINTS_${set}`).exists; set++) {
    const [joints, weights] = ["JOINTS", "WEIGHTS"].map((name) => required(attributes.get(`${name}_${set}`), 4));
    influences.push({ joints, weights });
  }
  const targets = field.get("targets").items();
  return [
    {
      field,
      mapped,
      position,
      normal: optional(attributes.get("NORMAL"), 3),
      uv: optional(attributes.get(`TEXCOORD_${mapped.uvSet}`), 2),
      color: optional(attributes.get("COLOR_0"), 3, 4),
      targets: targets.map((target) => ({
        position: optional(target.get("POSITION"), 3),
        normal: optional(target.get("NORMAL"), 3),
      })),
      influences,
      topology: mode.topology,
      count,
      vertex(primitive, corner) {
        const index = mode.index(primitive, corner, indexCount);
        const vertex = indices ? indices[index] : index;
        if (vertex >>> 0 === vertex && vertex < position.count) return vertex;
        throw field.get("indices").error(`refer to vertex ${vertex}, but there are ${position.count}, counted from 0`);
      },
    },
  ];
}
