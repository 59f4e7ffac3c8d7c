import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { camelCase } from "../../scene/sections/pipeline.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import { formatNamed } from "../../vulkan/formats.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { Rect } from "../../vulkan/state.ts";
import { describeState } from "./fixed-function.ts";
import { inPass } from "./passes.ts";
import type { Attribute, Pipeline } from "./pipeline.ts";
import { saturate } from "./scalars.ts";
import type { SceneWriter } from "./scene-writer.ts";
import { GRAPHICS_STAGES } from "./shader.ts";
import { describeVertexInput } from "./vertex-input.ts";

/** The arguments of a draw from the pipeline's own vertex data. */
export interface Draw {
  readonly topology: string;
  readonly isIndexed?: boolean;
  /** In an indexed draw, both tools add this to each index. */
  readonly first?: number;
  readonly count: number;
  readonly firstInstance?: number;
  readonly instanceCount?: number;
}

/** A pipeline's keys for its shaders and their constants. The first of the stages must be there. */
function describeStages(scene: SceneWriter, { name, stages }: Pipeline, wanted: readonly Stage[], at: Span) {
  if (!stages.has(wanted[0])) throw new InputError(`pipeline "${name}" has no ${wanted[0]} shader`, { at });
  const shaders = new Map<string, Placed>();
  const constants = new Map<string, Placed>();
  for (const stage of wanted) {
    const attached = stages.get(stage);
    if (!attached) continue;
    shaders.set(camelCase(stage), new Placed(scene.shader(stage, attached), attached.at));
    for (const [id, value] of attached.specialization ?? []) {
      constants.set(stage === "compute" ? `${id}` : `${stage}.${id}`, value);
    }
  }
  return { ...Object.fromEntries(shaders), specialization: constants.size > 0 ? constants : undefined };
}

/** The commands that bind a pipeline of this description, and its descriptors. */
export function bindPipeline(scene: SceneWriter, pipeline: Pipeline, description: object): unknown[] {
  const name = scene.pipelines.add(pipeline.name, new Placed(description, pipeline.at));
  return [{ bindPipeline: name }, ...scene.bindDescriptors(pipeline)];
}

/** `pushes` are the commands that set its push constants. */
export function dispatch(
  scene: SceneWriter,
  pipeline: Pipeline,
  groups: readonly number[],
  pushes: unknown[],
  at: Span,
) {
  const [groupCountX, groupCountY, groupCountZ] = groups;
  const binds = bindPipeline(scene, pipeline, describeStages(scene, pipeline, ["compute"], at));
  return [...binds, ...pushes, { dispatch: { groupCountX, groupCountY, groupCountZ } }];
}

function drawCommands(scene: SceneWriter, { name, indices }: Pipeline, draw: Draw, at: Span): unknown[] {
  const { isIndexed, first, count, firstInstance, instanceCount } = draw;
  const instances = { instanceCount, firstInstance };
  if (!isIndexed) return [{ draw: { vertexCount: count, firstVertex: first || undefined, ...instances } }];
  if (!indices) throw new InputError(`the draw is indexed, but pipeline "${name}" has no indices`, { at });
  const indexType = `uint${indices.type.slots[0].type.bits}`;
  return [
    { bindIndexBuffer: { buffer: scene.resources.buffer(indices), indexType } },
    { drawIndexed: { indexCount: count, vertexOffset: first || undefined, ...instances } },
  ];
}

/** All the commands of one draw, in a pass of its own. `pushes` are as for `dispatch`. */
export function drawArrays(scene: SceneWriter, pipeline: Pipeline, draw: Draw, pushes: unknown[], at: Span): unknown[] {
  const { stages, attributes, state, colors, size } = pipeline;
  const vertex = stages.get("vertex");
  const inputs = (vertex && scene.reflections.get(vertex)?.inputs) ?? [];
  const { vertexInput, commands } = describeVertexInput(scene, attributes, inputs, at);
  const binds = bindPipeline(scene, pipeline, {
    ...describeStages(scene, pipeline, GRAPHICS_STAGES, at),
    vertexInput,
    ...describeState(state, draw.topology, colors.length),
  });
  if (scene.setsViewports) binds.push({ setViewport: [pipeline.viewport ?? { width: size[0], height: size[1] }] });
  return inPass(scene, pipeline, [...binds, ...pushes, ...commands, ...drawCommands(scene, pipeline, draw, at)]);
}

/** A rectangle in pixels, in clip space. The tools work in single precision, which decides what an edge covers. */
export function toClipSpace([x, y, width, height]: Rect, [across, down]: Pipeline["size"]): Rect {
  const scale = (pixels: number, whole: number) => 2 * Math.fround(Math.fround(pixels) / whole);
  return [scale(x, across) - 1, scale(y, down) - 1, scale(width, across), scale(height, down)];
}

interface Shape {
  readonly name: string;
  readonly topology: string;
  /** x and y of each vertex, in clip space. */
  readonly corners: readonly number[];
}

/** The diagonal runs from the top left with Amber, and from the top right with VkRunner. */
export function rectangle([left, top, width, height]: Rect, startsAtBottom: boolean): Shape {
  const [right, bottom] = [Math.fround(left) + Math.fround(width), Math.fround(top) + Math.fround(height)];
  const corners = startsAtBottom
    ? [left, bottom, left, top, right, bottom, right, top]
    : [left, top, right, top, left, bottom, right, bottom];
  return { name: "rectangle", topology: "triangle_strip", corners };
}

/** Two triangles for each cell, row by row. */
export function grid([x, y, width, height]: Rect, columns: number, rows: number): Shape {
  const corners = Array.from({ length: columns * rows }, (_, cell) => {
    const [left, right] = [0, 1].map((side) => x + (width / columns) * ((cell % columns) + side));
    const [top, bottom] = [0, 1].map((side) => y + (height / rows) * (Math.floor(cell / columns) + side));
    return [right, bottom, left, bottom, left, top, right, bottom, left, top, right, top];
  });
  return { name: "grid", topology: "triangle_list", corners: corners.flat() };
}

/** Draws with the shape at location 0, in place of the pipeline's vertex data. */
export function drawShape(
  scene: SceneWriter,
  pipeline: Pipeline,
  shape: Shape,
  pushes: unknown[],
  at: Span,
): unknown[] {
  const { name, topology, corners } = shape;
  const type = { kind: "f", bits: 32 } as const;
  // Nine digits tell any two floats apart.
  const shortened = (value: number) => Number(Math.fround(saturate(value, type)).toPrecision(9));
  const values = corners.map((value, i) => ({ offset: 4 * i, type, value: shortened(value) }));
  const store = scene.constant(name, values, at);
  const position: Attribute = { store, format: formatNamed("r32g32_sfloat"), offset: 0, stride: 8, at };
  const draw = { topology, count: corners.length / 2 };
  return drawArrays(scene, { ...pipeline, attributes: new Map([[0, position]]) }, draw, pushes, at);
}
