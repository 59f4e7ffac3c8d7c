import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import { readPatchSize } from "../script/fixed-function.ts";
import { createPipeline, defaultFramebuffer, derive, type Pipeline } from "../script/pipeline.ts";
import { requireSubgroupSize } from "../script/requirements.ts";
import { parseScalar, readInteger } from "../script/scalars.ts";
import type { Word } from "../script/scanner.ts";
import { readStatements } from "../script/statements.ts";
import { resize, type Store } from "../script/store.ts";
import { readBind, readVertexData } from "./bindings.ts";
import { type Context, lacking, readSwitch } from "./context.ts";
import { stateStatements } from "./pipeline-state.ts";
import { isRayStage, rayStatements } from "./ray-pipelines.ts";
import { readStage } from "./shaders.ts";
import { SCALARS } from "./types.ts";

function readAttach({ scanner, shaders }: Context, pipeline: Pipeline, at: Span): void {
  const shader = shaders.read();
  let { stage } = shader;
  let entryPoint: string | undefined;
  const specialization = new Map<number, Placed>();
  scanner.options({
    TYPE: () => (stage = readStage(scanner)),
    ENTRY_POINT: () => (entryPoint = scanner.word("an entry point").text),
    SPECIALIZE() {
      const id = readInteger(scanner, "a constant's ID");
      scanner.expect("AS");
      const type = scanner.lookUp("a scalar type", SCALARS);
      const word = scanner.word("a value");
      specialization.set(id, new Placed(parseScalar(word, type), word.at));
    },
  });
  if (!stage) throw new InputError(`"${shader.name}" is a multi shader, so ATTACH needs a TYPE`, { at });
  const kind = stage === "compute" ? "compute" : isRayStage(stage) ? "raytracing" : "graphics";
  if (kind !== pipeline.kind) throw new InputError(`a ${pipeline.kind} pipeline cannot have a ${stage} shader`, { at });
  // Where a module has several entry points, Amber's default is main.
  entryPoint ??= typeof shader.code === "string" && shader.code.split("OpEntryPoint").length <= 2 ? undefined : "main";
  const attached = { shader, entryPoint, specialization, at };
  if (kind === "raytracing") pipeline.rays.attached.set(shader, attached);
  else pipeline.stages.set(stage, attached);
}

function readSubgroup({ scanner, problems, shaders }: Context, opening: Span): void {
  shaders.read();
  const toggle = () => readSwitch(scanner);
  const requireSize = (at: Span) =>
    scanner.accept("MIN", "MAX") ?? requireSubgroupSize(readInteger(scanner, "a size"), at);
  readStatements(
    scanner,
    problems,
    { FULLY_POPULATED: toggle, VARYING_SIZE: toggle, REQUIRED_SIZE: requireSize },
    opening,
  );
}

/** Gives attachments the pipeline's size, whatever they were declared with. `sized` has those that have had theirs. */
function sizeAttachments({ buffers }: Context, pipeline: Pipeline, sized: Map<Store, Span>): void {
  const { colors, resolves, depthStencil, size, at } = pipeline;
  if (colors.length === 0) {
    const name = { text: "framebuffer", at };
    colors.push({
      store: buffers.has(name.text) ? buffers.read(name) : buffers.declare(() => defaultFramebuffer(at), name),
      at,
    });
  }
  for (const target of [...colors, ...resolves, depthStencil]) {
    if (!target) continue;
    const { store, mipLevel = 0 } = target;
    const [width, height] = size.map((length) => length * 2 ** mipLevel);
    const earlier = sized.get(store);
    if (earlier && store.extent?.join() !== `${width},${height},1`) {
      const message = `this pipeline makes "${store.name}" ${width}×${height}, but another gives it another size`;
      throw new InputError(message, { at, notes: [{ message: "the other is here", at: earlier }] });
    }
    sized.set(store, at);
    resize(store, [width, height, 1]);
    store.viewType = "2d";
  }
}

/** The passes of spirv-opt that change what a shader does. The others can be left out. */
const MEANINGFUL_PASS =
  /--(graphics-robust-access|set-spec-const-default-value|freeze-spec-const|convert-relaxed-to-half|descriptor-scalar-replacement|inst-[\w-]+)/;

function refuseMeaningfulPasses({ text, at }: Word): void {
  const found = MEANINGFUL_PASS.exec(text.replace(/#.*/g, (comment) => " ".repeat(comment.length)));
  if (found) lacking(`the optimizer pass ${found[0]}`)({ ...at, offset: at.offset + found.index });
}

function readBody(context: Context, pipeline: Pipeline): Pipeline {
  const { scanner, problems, shaders, buffers } = context;
  const skipOptions = (at: Span) => shaders.read() && scanner.textUntil("END", at);
  const statements = {
    ...stateStatements(context, pipeline),
    ...(pipeline.kind === "raytracing" ? rayStatements(context, pipeline) : {}),
    ATTACH: (at: Span) => readAttach(context, pipeline, at),
    BIND: (at: Span) => readBind(context, pipeline, at),
    VERTEX_DATA: (at: Span) => readVertexData(context, pipeline, at),
    INDEX_DATA: () => (pipeline.indices = buffers.read()),
    FRAMEBUFFER_SIZE: () => (pipeline.size = [readInteger(scanner, "a width", 1), readInteger(scanner, "a height", 1)]),
    SUBGROUP: (at: Span) => readSubgroup(context, at),
    PATCH_CONTROL_POINTS: () => readPatchSize(scanner, pipeline.state),
    // These two change nothing that a script can see, without OpenCL.
    SHADER_OPTIMIZATION: (at: Span) => refuseMeaningfulPasses(skipOptions(at)),
    COMPILE_OPTIONS: skipOptions,
    SET: lacking("OpenCL"),
  };
  readStatements(scanner, problems, statements, pipeline.at);
  return pipeline;
}

/** `PIPELINE` and `DERIVE_PIPELINE`. */
export function pipelineStatements(context: Context) {
  const { scanner, pipelines } = context;
  const sized = new Map<Store, Span>();
  const declare = (start: (name: string) => Pipeline) => {
    const pipeline = pipelines.declare((name) => readBody(context, start(name)));
    if (pipeline.kind === "graphics") sizeAttachments(context, pipeline, sized);
  };
  return {
    PIPELINE(at: Span) {
      const kind = scanner.choice("a pipeline type", ["graphics", "compute", "raytracing"]);
      declare((name) => createPipeline(name, kind, "amber", at));
    },
    DERIVE_PIPELINE(at: Span) {
      declare((name) => {
        scanner.expect("FROM");
        if (scanner.peek()?.text === name) throw scanner.unexpected("another pipeline");
        return { ...derive(pipelines.read()), name, at };
      });
    },
  };
}
