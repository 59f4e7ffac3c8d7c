import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { type ClearValues, DEFAULT_CLEAR_VALUES, inPass } from "../script/passes.ts";
import type { Pipeline } from "../script/pipeline.ts";
import { readInteger, readReal } from "../script/scalars.ts";
import { type SceneWriter, type ScriptStep, writeSteps } from "../script/scene-writer.ts";
import { readStatements, type Statements } from "../script/statements.ts";
import { isFlatImage } from "../script/store.ts";
import type { Context } from "./context.ts";
import { incompatibility, readExpect } from "./expect.ts";
import { readRun } from "./run.ts";

/** Each pipeline's, as the commands that have been written so far have left them. */
type Clears = Map<Pipeline, ClearValues>;

function readCopy({ scanner, buffers }: Context, at: Span): ScriptStep["commands"] {
  const from = buffers.read();
  scanner.expect("TO");
  const to = buffers.read();
  if (from === to) throw new InputError(`"${from.name}" cannot be copied to itself`, { at });
  // A target that has no size takes that of the source.
  if (to.count === 0) Object.assign(to, { count: from.count, extent: from.extent, viewType: from.viewType });
  to.isWritable = true;
  return ({ resources }) => {
    const reason = incompatibility(from, to);
    if (reason) throw new InputError(`cannot copy: ${reason}`, { at });
    return isFlatImage(from) && isFlatImage(to)
      ? [{ copyImage: { srcImage: resources.image(from), dstImage: resources.image(to) } }]
      : [{ copyBuffer: { srcBuffer: resources.buffer(from), dstBuffer: resources.buffer(to) } }];
  };
}

/** The statements that `REPEAT` can hold. Each adds to `steps`. */
function repeatable(context: Context, clears: Clears, steps: ScriptStep[]): Statements {
  const { scanner, pipelines } = context;
  const step = (read: (context: Context, at: Span) => ScriptStep["commands"]) => (at: Span) =>
    steps.push({ at, commands: read(context, at) });
  const readGraphics = () => {
    const { at } = scanner;
    const pipeline = pipelines.read();
    if (pipeline.kind !== "graphics")
      throw new InputError(`"${pipeline.name}" is a ${pipeline.kind} pipeline, so it cannot clear`, { at });
    return pipeline;
  };
  const clearsOf = (pipeline: Pipeline) => clears.get(pipeline) ?? DEFAULT_CLEAR_VALUES;
  const setter = (read: () => Partial<ClearValues>) =>
    step(() => {
      const [pipeline, change] = [readGraphics(), read()];
      return () => {
        clears.set(pipeline, { ...clearsOf(pipeline), ...change });
        return [];
      };
    });
  return {
    RUN: step(readRun),
    EXPECT: step(readExpect),
    COPY: step(readCopy),
    CLEAR: step(() => {
      const pipeline = readGraphics();
      return (scene) => inPass(scene, pipeline, [], clearsOf(pipeline));
    }),
    CLEAR_COLOR: setter(() => ({ color: [..."rgba"].map(() => readInteger(scanner, "a channel", 0, 255) / 255) })),
    CLEAR_DEPTH: setter(() => ({ depth: readReal(scanner, "a depth") })),
    CLEAR_STENCIL: setter(() => ({ stencil: readInteger(scanner, "a stencil value", 0, 255) })),
  };
}

/** A body that changes a clear value may do something else the first time round, which then stands apart. */
function writeRepeat(scene: SceneWriter, clears: Clears, body: readonly ScriptStep[], count: number): unknown[] {
  const before = JSON.stringify([...clears.values()]);
  const first = writeSteps(scene, body);
  if (JSON.stringify([...clears.values()]) === before) return [{ repeat: { count, commands: first } }];
  return [...first, { repeat: { count: count - 1, commands: writeSteps(scene, body) } }];
}

/** The statements that run in order. Each adds to `steps`. */
export function commandStatements(context: Context, steps: ScriptStep[]): Statements {
  const { scanner, problems } = context;
  const clears: Clears = new Map();
  return {
    ...repeatable(context, clears, steps),
    REPEAT(at) {
      const count = readInteger(scanner, "a count", 1);
      const body: ScriptStep[] = [];
      readStatements(scanner, problems, repeatable(context, clears, body), at);
      steps.push({ at, commands: (scene) => writeRepeat(scene, clears, body, count) });
    },
  };
}
