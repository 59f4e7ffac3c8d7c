// The scene that shows a model: studio.yaml, which is the same for all, with what the model and the settings add to it.
import { readFileSync } from "node:fs";
import type { Model } from "../assets/load-model.ts";
import type { Source, Span } from "../base/diagnostic.ts";
import { packagePath } from "../base/installation.ts";
import type { Tree } from "../scene/tree.ts";
import { treeFromValue } from "../scene/tree-from-value.ts";
import { parseYaml } from "../scene/yaml/parse-yaml.ts";
import { BACKGROUNDS, UP_AXES, VIEWS } from "./choices.ts";
import { Draws, type Purpose } from "./draws.ts";
import { isUncolored, partDrawsOf } from "./part-draws.ts";
import type { Settings, Shape } from "./settings.ts";

interface StudioOptions extends Settings {
  /** The model's path from the scene's folder. */
  readonly file: string;
  /** What the outputs' names begin with. */
  readonly stem: string;
  readonly up: keyof typeof UP_AXES;
  /** Whether base and vertex colours are stored in sRGB, and not in linear light. */
  readonly srgbColors: boolean;
  /** The place of what is not from a file of the viewer's. */
  readonly at: Span;
}

const STAGES = { vert: "vertex", frag: "fragment" };

function ownFile(name: string): Source {
  const path = packagePath(`src/viewer/${name}`);
  return { path, text: readFileSync(path, "utf8") };
}

/** With its includes in place, so that a printed scene stands alone. The text is the same for every model, and so cached. */
function shader(name: string, stage: keyof typeof STAGES): object {
  const textOf = (file: string) => ownFile(`shaders/${file}`).text;
  const glsl = textOf(`${name}.${stage}.glsl`).replace(/^#include "(.+)"\r?\n/gm, (_, file) => textOf(file));
  return { stage: STAGES[stage], glsl };
}

/** Maps are merged key by key, where a null removes one, and lists are joined. Anything else is replaced. */
function patched(base: Tree, patch: Tree): Tree {
  if (base.kind === "list" && patch.kind === "list") return { ...base, items: [...base.items, ...patch.items] };
  if (base.kind !== "mapping" || patch.kind !== "mapping") return patch;
  const entries = new Map(base.entries.map((entry) => [entry.key, entry]));
  for (const entry of patch.entries) {
    const { key, value } = entry;
    const old = entries.get(key);
    if (value.kind === "scalar" && value.value === null) entries.delete(key);
    else entries.set(key, old ? { ...old, value: patched(old.value, value) } : entry);
  }
  return { ...base, entries: [...entries.values()] };
}

/** A sphere frames every turn alike, where a still comes as close as the corners of the bounding box allow. */
const TURNING = {
  params: { azimuth: "view[0] - 360 * frame / turntable", sides: null, boxFit: null, distance: "sphereFit" },
  frames: "turntable",
};

function pointParams({ parts }: Model): object {
  const count = parts.reduce((sum, part) => sum + (part.topology === "point" ? part.indexCount : 0), 0);
  if (count === 0) return {};
  return {
    pointSize: `clamp(2.5 * size / sqrt(${count}), 2, max(size / 80, 4))`,
    // A point takes many times as long to draw as a corner of a triangle.
    skyLights: "2 * clamp(floor(3e7 / (model.indexCount + 16 * model.vertexCount)), 6, 16)",
  };
}

function outputs({ turntable, fps, depth, normals }: Shape, stem: string): Map<string, unknown> {
  const output = (suffix: string, image: string): [string, unknown] =>
    fps > 0
      ? [`${stem}${suffix}.png`, { image, framesPerSecond: fps }]
      : [`${stem}${suffix}${turntable > 0 ? "-{frame}" : ""}.png`, image];
  return new Map([
    output("", "color"),
    ...(depth ? [output("-depth", "distances")] : []),
    ...(normals ? [output("-normals", "normals")] : []),
  ]);
}

/** The sections that draw the model's parts. */
function drawing(model: Model, srgbColors: boolean, isSurveyed: boolean): object {
  const draws = new Draws(partDrawsOf(model), srgbColors || isUncolored(model));
  const purposes: Purpose[] = isSurveyed ? ["cast", "shade", "survey"] : ["cast", "shade"];
  const commandBuffers = new Map(purposes.map((purpose) => [purpose, draws.commandBuffer(purpose)]));
  const { samplers, descriptorSets, pipelines, fragmentShaders } = draws;
  const texture = (i: number) => ({ file: { mesh: "model", texture: i }, format: "r8g8b8a8_srgb", mipLevels: "all" });
  const images = new Map(Array.from(model.pictures, (_, i) => [`texture${i}`, texture(i)]));
  const shaders = new Map([
    ...["place", "screen"].map((name) => [name, shader(name, "vert")] as const),
    ...[...fragmentShaders, "floor", "finish"].map((name) => [name, shader(name, "frag")] as const),
  ]);
  return { images, samplers, descriptorSets, pipelines, commandBuffers, shaders };
}

/** The scene's mesh is named `model`. */
export async function studioScene(model: Model, options: StudioOptions): Promise<Tree> {
  const { file, stem, up, srgbColors, shape, params, at } = options;
  const isTurning = shape.turntable > 0;
  const isSurveyed = shape.depth || shape.normals;
  // In a path, a brace would begin the name of a param.
  const brace = file.includes("{") ? "{" : undefined;
  const names = { ...VIEWS, ...BACKGROUNDS, ...UP_AXES, brace, turntable: shape.turntable || undefined };
  const tree = (value: object) => treeFromValue(value, at);
  const layers = [
    // A param can use only those before it.
    tree({ params: names }),
    await parseYaml(ownFile("studio.yaml")),
    tree(isTurning ? TURNING : {}),
    isSurveyed ? await parseYaml(ownFile("survey.yaml")) : tree({}),
    tree(drawing(model, srgbColors, isSurveyed)),
    tree({
      params: { up, ...pointParams(model), ...Object.fromEntries(params) },
      meshes: { model: { file: file.replaceAll("{", "{brace}") } },
      outputs: outputs(shape, stem),
    }),
  ];
  return layers.reduce(patched);
}
