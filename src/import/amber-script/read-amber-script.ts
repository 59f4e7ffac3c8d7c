import type { Source } from "../../base/diagnostic.ts";
import type { FileReader } from "../../base/file-reader.ts";
import { Problems } from "../../base/problems.ts";
import { requireSupport } from "../script/requirements.ts";
import { readInteger } from "../script/scalars.ts";
import { Scanner } from "../script/scanner.ts";
import type { Script, ScriptStep } from "../script/scene-writer.ts";
import { readStatements } from "../script/statements.ts";
import { readBuffer } from "./buffers.ts";
import { commandStatements } from "./commands.ts";
import { type Context, lacking, Names } from "./context.ts";
import { pipelineStatements } from "./pipelines.ts";
import { readSampler } from "./samplers.ts";
import { readShader } from "./shaders.ts";
import { readStructure } from "./structures.ts";
import { readStruct } from "./types.ts";

/** One `InputError` has all the script's mistakes. */
export function readAmberScript(source: Source, files: FileReader): Script {
  const scanner = new Scanner(source);
  const problems = new Problems();
  const context: Context = {
    scanner,
    problems,
    files,
    virtualFiles: new Names("virtual file", scanner),
    shaders: new Names("shader", scanner),
    structs: new Names("struct", scanner),
    buffers: new Names("buffer", scanner),
    samplers: new Names("sampler", scanner),
    bottomLevels: new Names("bottom-level structure", scanner),
    topLevels: new Names("top-level structure", scanner),
    pipelines: new Names("pipeline", scanner),
  };
  const steps: ScriptStep[] = [];
  const requirement = () => requireSupport(scanner.word("a name"));
  readStatements(scanner, problems, {
    DEVICE_FEATURE: requirement,
    DEVICE_PROPERTY: requirement,
    DEVICE_EXTENSION: requirement,
    INSTANCE_EXTENSION: requirement,
    SET() {
      // The time limit is the command line's.
      for (const keyword of ["ENGINE_DATA", "fence_timeout_ms"]) scanner.expect(keyword);
      readInteger(scanner, "a number of milliseconds");
    },
    VIRTUAL_FILE: (at) => context.virtualFiles.declare(() => scanner.textUntil("END", at)),
    SHADER: (at) => readShader(context, at),
    STRUCT: (at) => readStruct(context, at),
    BUFFER: (at) => readBuffer(context, at),
    IMAGE: (at) => readBuffer(context, at),
    SAMPLER: (at) => readSampler(context, at),
    ...pipelineStatements(context),
    ...commandStatements(context, steps),
    ACCELERATION_STRUCTURE: (at) => readStructure(context, at),
    DEBUG: lacking("the shader debugger"),
  });
  problems.throwIfAny();
  return { pipelines: context.pipelines.values(), steps };
}
