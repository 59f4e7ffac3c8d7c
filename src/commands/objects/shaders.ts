import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { FileReader } from "../../base/file-reader.ts";
import { locate, mapAll, Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import type { Scene } from "../../scene/scene.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { ShaderCode } from "../../scene/sections/shader.ts";
import { type CompiledShader, compileShader } from "../../shader/compile-shader.ts";
import { createShader } from "../../shader/create-shader.ts";
import { type Instrument, instrumented } from "../../shader/debug/instrument.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import { readReflectedShader, writeReflectedShader } from "../../shader/reflection-cache.ts";
import type { BlockStruct, Reflection, Shader, Stage } from "../../shader/shader.ts";
import { capabilitiesOf, importsPrintf } from "../../shader/spirv/instructions.ts";
import { readSpecializationConstants } from "../../shader/spirv/read-module.ts";
import { blamingShader } from "../../shader/spirv/spirv-errors.ts";
import type { Validator } from "../validator.ts";
import { find } from "../validator.ts";

export interface CompileOptions {
  readonly files: FileReader;
  /** Whether compiled shaders are kept on disk between runs. */
  readonly cache?: boolean;
  /** Given these, shaders are compiled with source positions. */
  readonly instruments?: readonly Instrument[];
}

/** What DXC and slangc add to the name of a block. */
const COMPILERS_AFFIXES = /^type\.(\w+\.)?|_(std140|std430|natural|scalar)$/g;

type Specialization = PipelineDescription["specialization"];

/** A declared shader in one stage of a pipeline. */
export interface ShaderUse {
  readonly name: string;
  readonly stage: Stage;
}

interface Module {
  readonly code: ShaderCode;
  readonly words: Uint32Array;
  readonly overrides?: CompiledShader["overrides"];
  readonly origin?: CompiledShader["origin"];
  /** By stage and specialization. */
  readonly shaders: Map<string, Shader>;
  /** For the declared stage without specialization, if the disk has it. */
  readonly known?: Shader;
}

/** A scene's compiled shader modules, and the shaders made from them. Equal ones are the same object. */
export class ShaderLibrary {
  /** Whether any may call `debugPrintfEXT`. */
  prints = false;
  readonly #modules = new Map<string, Module>();
  readonly #declared: ReadonlySet<string>;
  readonly #onDisk: boolean;
  readonly #instruments: Set<Instrument>;

  private constructor(declared: ReadonlySet<string>, { cache = true, instruments = [] }: CompileOptions) {
    this.#onDisk = cache;
    this.#instruments = new Set(instruments);
    this.#declared = declared;
  }

  static async compile(scene: Scene, options: CompileOptions, problems: Problems): Promise<ShaderLibrary> {
    const library = new ShaderLibrary(scene.shaderNames, options);
    for (const [name, code] of scene.shaders) {
      try {
        const positions = Boolean(options.instruments?.length);
        let compiled = await compileShader(code, { ...options, positions });
        if (importsPrintf(compiled.words)) {
          library.#instruments.add((await import("../../shader/debug/printf.ts")).PRINTER);
          if (!positions) compiled = await compileShader(code, { ...options, positions: true });
          library.prints = true;
        }
        for (const warning of compiled.warnings) problems.add(warning);
        library.#add(name, code, compiled);
      } catch (error) {
        problems.absorb(locate(error, code.at));
      }
    }

    return library;
  }

  #add(name: string, code: ShaderCode, { words, overrides, origin }: CompiledShader): void {
    const { stage, entryPoint, at } = code;
    const known = this.#onDisk && stage && readReflectedShader({ name, words, stage, entryPoint, at });
    this.#modules.set(name, { code, words, overrides, origin, shaders: new Map(), known: known || undefined });
  }

  /** The SPIR-V capabilities that any module declares. */
  capabilities(): Set<string> {
    return new Set([...this.#modules.values()].flatMap(({ words }) => capabilitiesOf(words)));
  }

  /** The stage that the scene gives a shader, if it gives one. */
  declaredStage(name: string): Stage | undefined {
    return find(this.#modules, name).code.stage;
  }

  shader(name: string, stage?: Stage, specialization = new Map<number, number>()): Shader {
    const { code, words, overrides, origin, shaders, known } = find(this.#modules, name);
    const options = { name, words, stage: stage ?? code.stage, entryPoint: code.entryPoint, at: code.at };
    // As text, -0 would pass for 0.
    const constants = [...specialization].map(([id, value]) => `${id}=${Object.is(value, -0) ? "-0" : value}`);
    const key = `${options.stage} ${constants.sort()}`;
    const isPlain = specialization.size === 0 && options.stage === code.stage;
    const create = () => {
      const settled = overrides && !isPlain ? overrides.settle(specialization) : words;
      const shader = createShader({ ...options, words: settled, specialization });
      if (this.#onDisk && isPlain && code.stage) writeReflectedShader(options, shader);
      return shader;
    };
    const instrument = (plain: Shader) => instrumented(origin ? { ...plain, origin } : plain, [...this.#instruments]);
    try {
      const shader = shaders.get(key) ?? instrument((isPlain && known) || create());
      shaders.set(key, shader);
      return shader;
    } catch (error) {
      throw locate(error, code.at);
    }
  }

  /**
   * Makes the shaders of one pipeline, with their constants. Each is named by ID or by name, perhaps after its stage.
   * Nothing is reflected or checked with the defaults.
   */
  specialize(v: Validator, shaders: readonly ShaderUse[], specialization: Specialization): Shader[] {
    const values = shaders.map(() => new Map<number, number>());
    const constants = specialization.length > 0 ? mapAll(shaders, ({ name }) => this.#constantsOf(name)) : [];
    const given = new Set<string>();
    mapAll(specialization, ({ key, value, at }) => {
      if (value.values.length !== 1) throw new InputError("a specialization constant is one number", { at: value.at });
      const only = shaders.find(({ stage }) => key.startsWith(`${stage}.`));
      const wanted = only ? key.slice(only.stage.length + 1) : key;
      const found = shaders.map((shader, i) =>
        constants[i].find(
          ({ id, name }) => shader.stage === (only ?? shader).stage && (name === wanted || String(id) === wanted),
        ),
      );
      for (const [i, constant] of found.entries()) {
        if (!constant) continue;
        // A constant of one stage may override that of all.
        const identity = `${only?.stage} ${i} ${constant.id}`;
        if (given.has(identity))
          v.bent(
            "VkSpecializationInfo-constantID-04911",
            at,
            `constant ${constant.id} is given twice; the last counts`,
          );
        given.add(identity);
        values[i].set(constant.id, checkConstant(constant.scalar.kind, value.values[0], value.at));
      }
      if (found.some(Boolean)) return;
      if (/^\d+$/.test(wanted))
        return v.warn(at, `constant ${key} has no effect, since no shader of this pipeline has it`);
      const help = suggest(
        key,
        constants.flat().map(({ name }) => name),
      );
      throw new InputError(`no shader of this pipeline has a specialization constant "${key}"`, { at, help });
    });
    return mapAll(shaders, ({ name, stage }, i) => {
      const shader = this.shader(name, stage, values[i]);
      find(this.#modules, name).overrides?.requireValues(values[i], shader.entryPoint);
      return shader;
    });
  }

  #constantsOf(name: string): Reflection["specializationConstants"] {
    const { code, words, overrides } = find(this.#modules, name);
    return overrides?.constants ?? blamingShader({ name, at: code.at }, () => readSpecializationConstants(words));
  }

  /** Each form that a pipeline has made of a shader, and the one with the defaults unless that is not valid. */
  #formsOf(name: string): Shader[] {
    const made = [...find(this.#modules, name).shaders.values()];
    if (made.length === 0) return [this.shader(name)];
    const plain = new Problems().attempt(() => this.shader(name, made[0].stage));
    return plain ? [plain, ...made] : made;
  }

  /** Finds `shader.BlockName`, as large as any specialization makes it. */
  block(reference: string, at: Span): BlockStruct {
    const [, name, blockName] = /^(.*)\.([^.]+)$/.exec(reference) ?? [];
    if (name === undefined) throw new InputError(`expected shader.BlockName, found "${reference}"`, { at });
    if (!this.#declared.has(name))
      throw new InputError(`no shader is named "${name}"`, { at, help: suggest(name, this.#declared) });
    const blocks = new Map<string, BlockStruct>();
    for (const { reflection } of this.#formsOf(name)) {
      for (const [known, block] of namedBlocks(reflection)) {
        const other = blocks.get(known);
        if (!other || blockExtent(block) > blockExtent(other)) blocks.set(known, block);
      }
    }
    const block = blocks.get(blockName);
    if (block) return block;
    throw new InputError(`shader "${name}" has no block "${blockName}"`, {
      at,
      help: suggest(blockName, blocks.keys()),
    });
  }
}

/** A block is known by its own name, with or without what a compiler adds to that, and by its variable's. */
function namedBlocks({ descriptors, referencedBlocks }: Reflection): Map<string, BlockStruct> {
  const all = [...referencedBlocks.map((block) => ({ name: "", block })), ...descriptors];
  const by = (nameOf: (block: BlockStruct, variable: string) => string[]) =>
    all.flatMap(({ name, block }) => (block ? nameOf(block, name).map((known) => [known, block] as const) : []));
  const named = [
    ...by(({ name }) => [name.replace(COMPILERS_AFFIXES, "")]),
    ...by(({ name }, variable) => [variable, name]),
  ];
  return new Map(named.filter(([known]) => known));
}

function checkConstant(kind: string, value: number, at: Span): number {
  if (kind === "float" || (Number.isInteger(value) && (value >= 0 || kind === "sint"))) return value;
  throw new InputError(`${value} does not fit a specialization constant of type ${kind}`, { at });
}
