import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Problems } from "../../base/problems.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { Rect } from "../../vulkan/state.ts";
import { parseBlendOp, readPatchSize, readTopology, stateNames } from "../script/fixed-function.ts";
import { DEFAULT_CLEAR_VALUES, inPass } from "../script/passes.ts";
import { derive, type Pipeline } from "../script/pipeline.ts";
import { nextIsNumber, readInteger, readReal } from "../script/scalars.ts";
import type { Scanner } from "../script/scanner.ts";
import type { SceneWriter } from "../script/scene-writer.ts";
import { readStatements, type Statements } from "../script/statements.ts";
import { pushConstants } from "../script/values.ts";
import { dispatch, drawArrays, drawShape, rectangle, toClipSpace } from "../script/work.ts";
import { Buffers } from "./buffers.ts";
import { probeStatements } from "./probes.ts";
import { record, submit, type TestState } from "./test-state.ts";

type Work = (scene: SceneWriter, pipeline: Pipeline, pushes: unknown[], at: Span) => unknown[];

/** Records work with the state as it is now, and with all the buffers, even those that later commands make. */
function run(test: TestState, work: Work, at: Span): void {
  const { pipeline, pushed, snapshots } = test;
  const snapshot = { ...derive(pipeline), bindings: pipeline.bindings };
  snapshots.push(snapshot);
  record(test, { at, commands: (scene) => work(scene, snapshot, pushConstants(pushed), at) });
}

function readDraw({ scanner, tool, pipeline }: TestState): Work {
  if (scanner.choice("rect or arrays", ["rect", "arrays"]) === "rect") {
    const flags = [0, 1].map(() => scanner.accept("ortho", "patch"));
    const real = () => readReal(scanner, "a coordinate");
    const rect: Rect = [real(), real(), real(), real()];
    const strip = rectangle(flags.includes("ortho") ? toClipSpace(rect, pipeline.size) : rect, tool === "amber");
    const shape = flags.includes("patch") ? { ...strip, topology: "patch_list" } : strip;
    return (scene, snapshot, pushes, at) => {
      // Amber leaves the size of a patch as it was.
      if (tool !== "amber") snapshot.state.set("patchControlPoints", 4);
      return drawShape(scene, snapshot, shape, pushes, at);
    };
  }
  const flags = [0, 1].map(() => scanner.accept("indexed", "instanced"));
  const draw = {
    isIndexed: flags.includes("indexed"),
    topology: readTopology(scanner),
    first: readInteger(scanner, "the first vertex"),
    count: readInteger(scanner, "a number of vertices"),
    instanceCount:
      flags.includes("instanced") && scanner.peek() ? readInteger(scanner, "a number of instances") : undefined,
  };
  return (scene, snapshot, pushes, at) => drawArrays(scene, snapshot, draw, pushes, at);
}

function readEntryPoint({ scanner, pipeline: { stages } }: TestState, stage: Stage, at: Span): void {
  const attached = stages.get(stage);
  scanner.expect("entrypoint");
  if (!attached) throw new InputError(`the script has no ${stage} shader`, { at });
  stages.set(stage, { ...attached, entryPoint: scanner.word("an entry point").text, at });
}

/** Names such as `VK_CULL_MODE_BACK_BIT` are left for the scene to check. */
function readMember(scanner: Scanner, name: string): unknown {
  const { at } = scanner;
  if (name.endsWith("Enable")) {
    const word = scanner.peek()?.text.toLowerCase().replace(/^vk_/, "") ?? "";
    if (!/^(true|false|0|1)$/.test(word)) throw scanner.unexpected("true or false");
    scanner.word("true or false");
    return word === "true" || word === "1";
  }
  if (nextIsNumber(scanner)) return new Placed(readReal(scanner, "a number"), at);
  const first = scanner.word("a value");
  if (name.endsWith("BlendOp")) return parseBlendOp(first);
  return new Placed([first, ...scanner.rest()].map(({ text }) => text).join(" "), at);
}

function clearStatements(test: TestState): Statements {
  const { scanner, pipeline } = test;
  let values = DEFAULT_CLEAR_VALUES;
  const changes = {
    color: () => ({ color: [..."rgba"].map(() => readReal(scanner, "a channel")) }),
    depth: () => ({ depth: readReal(scanner, "a depth") }),
    stencil: () => ({ stencil: readInteger(scanner, "a stencil value") }),
  };
  return {
    clear(at) {
      const current = values;
      if (scanner.peek()) values = { ...values, ...scanner.lookUp<() => object>("what to set", changes)() };
      else record(test, { at, commands: (scene) => inPass(scene, pipeline, [], current) });
    },
  };
}

/** Reads the commands of a `[test]` section. */
export function readTest(test: TestState, problems: Problems): void {
  const { scanner, pipeline } = test;
  const buffers = new Buffers(test);
  const members = stateNames().map((name) => [name, () => pipeline.state.set(name, readMember(scanner, name))]);
  readStatements(scanner, problems, {
    ...Object.fromEntries(members),
    ...buffers.statements(),
    ...probeStatements(test, buffers),
    ...clearStatements(test),
    draw: (at) => run(test, readDraw(test), at),
    compute(at) {
      if (scanner.peek()?.text === "entrypoint") return readEntryPoint(test, "compute", at);
      const groups = ["x", "y", "z"].map((axis) => readInteger(scanner, `the number of workgroups in ${axis}`));
      run(test, (scene, snapshot, pushes) => dispatch(scene, snapshot, groups, pushes, at), at);
    },
    vertex: (at) => readEntryPoint(test, "vertex", at),
    fragment: (at) => readEntryPoint(test, "fragment", at),
    geometry: (at) => readEntryPoint(test, "geometry", at),
    tessellation: (at) =>
      readEntryPoint(test, `tessellation_${scanner.choice("a stage", ["control", "evaluation"])}`, at),
    // Each draw names its own topology.
    topology: () => readTopology(scanner),
    patchControlPoints: () => readPatchSize(scanner, pipeline.state),
    patch() {
      for (const keyword of ["parameter", "vertices"]) scanner.expect(keyword);
      readPatchSize(scanner, pipeline.state);
    },
  } satisfies Statements);
  submit(test);
}
