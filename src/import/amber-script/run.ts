import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { Rect } from "../../vulkan/state.ts";
import { BYTE_TYPE } from "../script/data-type.ts";
import { readTopology } from "../script/fixed-function.ts";
import { checkLimit } from "../script/limits.ts";
import type { Pipeline } from "../script/pipeline.ts";
import { readInteger, readReal } from "../script/scalars.ts";
import type { Scanner } from "../script/scanner.ts";
import type { ScriptStep } from "../script/scene-writer.ts";
import { type Store, sizeOf } from "../script/store.ts";
import { checkPushSize, pushConstants, slotAt, type Value } from "../script/values.ts";
import { type Draw, dispatch, drawArrays, drawShape, grid, rectangle, toClipSpace } from "../script/work.ts";
import type { Context } from "./context.ts";
import { readTrace } from "./ray-pipelines.ts";

function initialValues(store: Store): readonly Value[] {
  const { initial = { values: [] }, type, count } = store;
  if ("values" in initial) return initial.values;
  if ("fill" in initial) {
    const { fill } = initial;
    return Array.from({ length: count * fill.length }, (_, i) => ({
      ...slotAt(type, i),
      value: fill[i % fill.length].value,
    }));
  }
  if ("png" in initial) throw new UnsupportedError("a picture as push constants is not supported", { at: store.at });
  return Array.from(initial.bytes, (value, i) => ({ ...slotAt(BYTE_TYPE, i), value }));
}

function pushesOf({ pushConstants: store }: Pipeline, at: Span): unknown[] {
  if (!store) return [];
  if (store.isWritable) {
    throw new UnsupportedError(`push constants from "${store.name}", which commands may change, are not supported`, {
      at,
    });
  }
  checkPushSize(sizeOf(store), store.at);
  return pushConstants(initialValues(store));
}

function readRect(scanner: Scanner, { size }: Pipeline): Rect {
  const pair = (keyword: string) => {
    scanner.expect(keyword);
    return [readReal(scanner, "a number of pixels"), readReal(scanner, "a number of pixels")] as const;
  };
  return toClipSpace([...pair("POS"), ...pair("SIZE")], size);
}

function readDraw(scanner: Scanner, pipeline: Pipeline, at: Span): () => Draw {
  const draw: { -readonly [K in keyof Draw]?: Draw[K] } = { isIndexed: Boolean(scanner.accept("INDEXED")) };
  scanner.expect("AS");
  const topology = readTopology(scanner);
  scanner.options({
    INDEXED: () => (draw.isIndexed = true),
    START_IDX: () => (draw.first = readInteger(scanner, "an index")),
    COUNT: () => (draw.count = readInteger(scanner, "a count")),
    START_INSTANCE: () => (draw.firstInstance = readInteger(scanner, "an instance")),
    INSTANCE_COUNT: () => (draw.instanceCount = readInteger(scanner, "a count")),
  });
  return () => {
    const [attribute] = pipeline.attributes.values();
    const source = draw.isIndexed ? pipeline.indices : attribute?.store;
    const { count = source && Math.max(source.count - (draw.first ?? 0), 0) } = draw;
    if (count !== undefined) return { ...draw, topology, count };
    throw new InputError(`pipeline "${pipeline.name}" has no ${draw.isIndexed ? "INDEX" : "VERTEX"}_DATA to draw`, {
      at,
    });
  };
}

/** `RUN`: a dispatch, a trace, or one of the three kinds of draw. */
export function readRun({ scanner, pipelines }: Context, at: Span): ScriptStep["commands"] {
  // Reports time every draw and dispatch anyway.
  scanner.accept("TIMED_EXECUTION");
  const pipeline = pipelines.read();
  if (pipeline.kind === "raytracing") {
    const trace = readTrace(scanner, pipeline);
    return (scene) => trace(scene, pushesOf(pipeline, at));
  }
  if (pipeline.kind === "compute") {
    const groups = ["x", "y", "z"].map((axis) => readInteger(scanner, `the number of workgroups in ${axis}`));
    return (scene) => dispatch(scene, pipeline, groups, pushesOf(pipeline, at), at);
  }
  const form = scanner.choice("a draw", ["DRAW_RECT", "DRAW_GRID", "DRAW_ARRAY"]);
  if (form === "DRAW_ARRAY") {
    const draw = readDraw(scanner, pipeline, at);
    return (scene) => drawArrays(scene, pipeline, draw(), pushesOf(pipeline, at), at);
  }
  const rect = readRect(scanner, pipeline);
  let shape = rectangle(rect, true);
  if (form === "DRAW_GRID") {
    scanner.expect("CELLS");
    const [columns, rows] = ["columns", "rows"].map((lines) => readInteger(scanner, `a number of ${lines}`, 1));
    checkLimit(columns * rows, "cells in a grid", at);
    shape = grid(rect, columns, rows);
  }
  return (scene) => drawShape(scene, pipeline, shape, pushesOf(pipeline, at), at);
}
