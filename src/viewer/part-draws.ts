import type { Model } from "../assets/load-model.ts";
import { type Material, PLAIN_MATERIAL, type Topology } from "../assets/mesh/mesh.ts";

/** For a model that has no colour of its own: white would vanish into the background. */
const CLAY = [0.68, 0.72, 0.78, 1];
/** Lines and points are too thin to show in that. */
const INK = [0.36, 0.42, 0.52, 1];
/** From this alpha on, a blended part hides what is behind it. */
const NEARLY_OPAQUE = 0.98;

/** One way to draw a part. */
export interface PartDraw {
  /** The part's number in the mesh. */
  readonly part: number;
  readonly material: Material;
  readonly topology: Topology;
  readonly mode: "solid" | "cutout" | "blended";
  readonly cullMode: "none" | "back" | "front";
  readonly alphaCutoff: number;
  /** Which of the mesh's textures it has. */
  readonly texture?: number;
}

/** Such a model is given a colour, in sRGB whatever its format. */
export function isUncolored({ parts, color }: Model): boolean {
  const isPlain = ({ baseColor, texture }: Material) => !texture && baseColor.every((channel) => channel === 1);
  return parts.every(({ material }) => isPlain(material)) && color.every((channel) => channel === 1);
}

/**
 * All that is drawn of a model, in order. Triangles are not sorted, so a blended part is drawn in three steps: where it
 * is opaque, with depth; then, after all that is opaque, its back faces; and then its front faces.
 */
export function partDrawsOf(model: Model): PartDraw[] {
  const pictures = [...model.pictures.keys()];
  const needsColor = isUncolored(model);
  const [opaque, backs, fronts]: PartDraw[][] = [[], [], []];
  for (const [part, { material: own, topology, firstIndex, indexCount }] of model.parts.entries()) {
    const material = needsColor ? { ...own, baseColor: topology === "triangle" ? CLAY : INK } : own;
    const { baseColor, doubleSided, alphaCutoff } = material;
    const found = material.texture ? pictures.indexOf(material.texture.bytes) : -1;
    const draw = {
      part,
      material,
      topology,
      alphaCutoff,
      texture: found < 0 ? undefined : found,
      cullMode: doubleSided ? "none" : "back",
    } as const;
    // Only glTF has a mode; elsewhere a vertex's alpha speaks for itself.
    const isSeeThrough = own === PLAIN_MATERIAL && hasAlpha(model, firstIndex, indexCount);
    const alphaMode = isSeeThrough ? "blend" : material.alphaMode;
    if (alphaMode !== "blend") {
      opaque.push({ ...draw, mode: alphaMode === "mask" ? "cutout" : "solid" });
      continue;
    }
    if (baseColor[3] >= NEARLY_OPAQUE) opaque.push({ ...draw, mode: "cutout", alphaCutoff: NEARLY_OPAQUE });
    if (doubleSided && topology === "triangle") backs.push({ ...draw, mode: "blended", cullMode: "front" });
    fronts.push({ ...draw, mode: "blended", cullMode: "back" });
  }
  return [...opaque, ...backs, ...fronts];
}

/** Some exporters write an alpha of 0 throughout, and do not mean it. */
function hasAlpha({ indices, color }: Model, firstIndex: number, indexCount: number): boolean {
  const vertices = indices.subarray(firstIndex, firstIndex + indexCount);
  return vertices.some((vertex) => color[4 * vertex + 3] < 1) && vertices.some((vertex) => color[4 * vertex + 3] > 0);
}
