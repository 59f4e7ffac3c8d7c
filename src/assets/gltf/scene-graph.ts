import { compose, IDENTITY, type Matrix, multiply } from "../../base/matrix.ts";
import type { Field } from "./field.ts";
import type { Accessors, Tuples } from "./read-accessors.ts";

/** A mesh where a node puts it. */
interface Placement {
  readonly mesh: Field;
  /** Of its morph targets. */
  readonly weights: readonly number[];
  readonly instanceCount: number;
  transform(instance: number): Matrix;
  /** From the mesh's space to the world's for each joint, if it has a skin. These replace the transform. */
  joints(): Matrix[] | undefined;
}

const TRS_DEFAULTS = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };

/** The meshes of the default scene, or else of the first, or else of all nodes, or else on their own; at rest. */
export function placeMeshes(root: Field, accessors: Accessors): Placement[] {
  const nodes = root.get("nodes").items();
  if (nodes.length === 0) {
    const atOrigin = { instanceCount: 1, transform: () => IDENTITY, joints: () => undefined };
    const meshes = root.get("meshes").items();
    return meshes.map((mesh) => ({ mesh, weights: numbers(mesh.get("weights")), ...atOrigin }));
  }

  const children = new Set(nodes.flatMap((node) => nodesOf(node.get("children"))).map(({ index }) => index));
  const tops = nodes.filter(({ index }) => !children.has(index));
  const worlds: Matrix[] = [];
  walk(tops, (node, parent) => {
    worlds[node.index] = parent ? multiply(worlds[parent.index], localTransform(node)) : localTransform(node);
    return true;
  });
  const looped = nodes.find(({ index }) => !worlds[index]);
  if (looped) throw looped.error("hangs from a loop of nodes");

  const scene = root.get("scene").exists ? root.get("scene").follow("scenes") : root.get("scenes").items().at(0);
  const placements: Placement[] = [];
  walk(scene ? nodesOf(scene.get("nodes")) : tops, (node) => {
    if (node.extension("KHR_node_visibility").get("visible").value === false) return false;
    if (node.get("mesh").exists) placements.push(place(node, worlds, accessors));
    return true;
  });
  return placements;
}

function nodesOf(list: Field): Field[] {
  return list.items().map((index) => index.follow("nodes"));
}

function numbers(list: Field): number[] {
  return list.items().map((item) => item.number());
}

/** Depth first and without recursion. `visit` says whether to go on to the node's children. */
function walk(tops: Field[], visit: (node: Field, parent?: Field) => boolean): void {
  const seen = new Set<number>();
  const stack = tops.toReversed().map((node): [Field, Field?] => [node]);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [node, parent] = next;
    if (seen.has(node.index)) throw node.error("has two parents, or is its own ancestor");
    seen.add(node.index);
    if (visit(node, parent)) for (const child of nodesOf(node.get("children")).reverse()) stack.push([child, node]);
  }
}

function localTransform(node: Field): Matrix {
  if (node.get("matrix").exists) return node.get("matrix").numbers(IDENTITY);
  const [t, r, s] = Object.entries(TRS_DEFAULTS).map(([key, fallback]) => node.get(key).numbers(fallback));
  return compose(t, r, s);
}

function element(tuples: Tuples | undefined, index: number, fallback: readonly number[]): readonly number[] {
  return tuples && index < tuples.count ? fallback.map((_, k) => tuples.values[index * tuples.width + k]) : fallback;
}

function place(node: Field, worlds: readonly Matrix[], accessors: Accessors): Placement {
  const optional = (index: Field, width: number) => (index.exists ? accessors(index, width) : undefined);
  const mesh = node.get("mesh").follow("meshes");
  const instancing = node.extension("EXT_mesh_gpu_instancing").get("attributes");
  const columns = Object.entries(TRS_DEFAULTS).map(([key, fallback]) => ({
    tuples: optional(instancing.get(key.toUpperCase()), fallback.length),
    fallback,
  }));
  return {
    mesh,
    weights: numbers((node.get("weights").exists ? node : mesh).get("weights")),
    instanceCount: columns.find(({ tuples }) => tuples)?.tuples?.count ?? 1,
    transform(instance) {
      const [t, r, s] = columns.map(({ tuples, fallback }) => element(tuples, instance, fallback));
      return multiply(worlds[node.index], compose(t, r, s));
    },
    joints() {
      if (!node.get("skin").exists) return undefined;
      const skin = node.get("skin").follow("skins");
      const inverseBinds = optional(skin.get("inverseBindMatrices"), 16);
      return nodesOf(skin.get("joints")).map(({ index }, i) =>
        multiply(worlds[index], element(inverseBinds, i, IDENTITY)),
      );
    },
  };
}
