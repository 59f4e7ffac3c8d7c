import { contentHash } from "../base/content-hash.ts";
import type { Span } from "../base/diagnostic.ts";
import { InputError } from "../base/errors.ts";
import { stageOfModel } from "../vulkan/stages.ts";
import { reflect } from "./reflect/reflect.ts";
import { findUsage, type Usage } from "./reflect/usage.ts";
import type { Shader, Stage } from "./shader.ts";
import { nativeWords } from "./spirv/instructions.ts";
import type { EntryPoint, SpirvModule } from "./spirv/module.ts";
import { readModule } from "./spirv/read-module.ts";
import { blamingShader, unsupported } from "./spirv/spirv-errors.ts";

export interface ShaderOptions {
  readonly name: string;
  /** SPIR-V in either byte order. */
  readonly words: Uint32Array;
  /** With `entryPoint`, it chooses among several entry points. `main` is preferred. */
  readonly stage?: Stage;
  readonly entryPoint?: string;
  /** Values by constant ID, each converted to its constant's type. IDs that the module lacks are ignored. */
  readonly specialization?: ReadonlyMap<number, number>;
  readonly at?: Span;
}

/** A shader's module as the translator needs it. */
export interface ParsedShader {
  readonly module: SpirvModule;
  readonly entryPoint: EntryPoint;
  readonly usage: Usage;
}

const stageOf = ({ model }: EntryPoint): Stage => stageOfModel(model) ?? unsupported(`the ${model} stage`);

/** Beside the shaders rather than in them, so that a shader stays plain data. */
const parsedShaders = new WeakMap<Shader, ParsedShader>();

/** Reads and reflects one entry point of a module. */
export function createShader(options: ShaderOptions): Shader {
  return blamingShader(options, () => {
    const words = nativeWords(options.words);
    const parsed = parse({ ...options, words });
    const { module, entryPoint, usage } = parsed;
    const stage = stageOf(entryPoint);
    const reflection = reflect(module, entryPoint, usage);
    const declared = new Set(module.specializationConstants.map(({ id }) => id));
    const values = [...(options.specialization ?? [])].filter(([id]) => declared.has(id)).sort(([a], [b]) => a - b);
    const exactValues = new Uint32Array(Float64Array.from(values.flat()).buffer);
    const shader: Shader = {
      name: options.name,
      stage,
      entryPoint: entryPoint.name,
      words,
      specialization: new Map(values),
      reflection,
      key: contentHash(words, entryPoint.model, entryPoint.name, exactValues),
      at: options.at,
    };
    parsedShaders.set(shader, parsed);
    return shader;
  });
}

/** What `createShader` can be asked for. */
export function entryPointsOf(options: ShaderOptions): { readonly stage: Stage; readonly entryPoint: string }[] {
  return blamingShader(options, () =>
    readModule(nativeWords(options.words), new Map()).entryPoints.map((each) => ({
      stage: stageOf(each),
      entryPoint: each.name,
    })),
  );
}

/** The module behind a shader, read again only if the shader is a copy. */
export function parsedShader(shader: Shader): ParsedShader {
  const parsed = parsedShaders.get(shader) ?? parse(shader);
  parsedShaders.set(shader, parsed);
  return parsed;
}

function parse(options: ShaderOptions): ParsedShader {
  const module = readModule(options.words, options.specialization ?? new Map());
  const entryPoint = chooseEntryPoint(module.entryPoints, options);
  return { module, entryPoint, usage: findUsage(module, entryPoint) };
}

function chooseEntryPoint(all: readonly EntryPoint[], { stage, entryPoint }: ShaderOptions): EntryPoint {
  if (all.length === 0) throw new InputError("it has no entry point");
  const matching = all.filter(
    ({ model, name }) => (!stage || stageOfModel(model) === stage) && (entryPoint ?? name) === name,
  );
  const preferred = matching.length > 1 ? matching.filter(({ name }) => name === "main") : matching;
  if (preferred.length === 1) return preferred[0];
  const wanted = `${stage ? `${stage} ` : ""}entry point${entryPoint ? ` named "${entryPoint}"` : ""}`;
  const listed = all.map(({ model, name }) => `${name} (${stageOfModel(model) ?? model})`).join(", ");
  throw new InputError(`there is ${matching.length === 0 ? "no" : "more than one"} ${wanted}`, {
    help: `choose with \`entryPoint\` and \`stage\` among ${listed}`,
  });
}
