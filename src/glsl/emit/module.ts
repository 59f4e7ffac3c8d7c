import { grammarTable } from "../../vulkan/spirv/grammar.ts";
import { LIMITS } from "../language/limits.ts";
import type { Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";

export type Id = number;

const MAGIC = 0x07230203;
/** That of Vulkan 1.2, in which most of what GLSL's extensions need is core. */
const VERSION = 0x00010500;
const HEADER_WORDS = 5;
const LONGEST_INSTRUCTION = 0xffff;

/** The SPIR-V extension that brings a capability, without its `SPV_`. */
const EXTENSIONS: readonly (readonly [capability: RegExp, extension: string])[] = [
  [/^SubgroupBallotKHR/, "KHR_shader_ballot"],
  [/^SubgroupVoteKHR/, "KHR_subgroup_vote"],
  [/^GroupNonUniformRotate/, "KHR_subgroup_rotate"],
  [/^WorkgroupMemoryExplicit/, "KHR_workgroup_memory_explicit_layout"],
  [/^FragmentShadingRate/, "KHR_fragment_shading_rate"],
  [/^FragmentBarycentric/, "KHR_fragment_shader_barycentric"],
  [/^FragmentDensity/, "EXT_fragment_invocation_density"],
  [/^FragmentFullyCovered/, "EXT_fragment_fully_covered"],
  [/^FragmentShader\w+Interlock/, "EXT_fragment_shader_interlock"],
  [/^SampleMaskPostDepth/, "KHR_post_depth_coverage"],
  [/^StencilExport/, "EXT_shader_stencil_export"],
  [/^DemoteToHelper/, "EXT_demote_to_helper_invocation"],
  [/^RayQuery/, "KHR_ray_query"],
  [/^RayTracingKHR/, "KHR_ray_tracing"],
  [/^RayTracingNV/, "NV_ray_tracing"],
  [/^RayCullMask/, "KHR_ray_cull_mask"],
  [/^MeshShadingEXT/, "EXT_mesh_shader"],
  [/^MeshShadingNV/, "NV_mesh_shader"],
  [/^ShaderClock/, "KHR_shader_clock"],
  [/^Int64Image/, "EXT_shader_image_int64"],
  [/^AtomicFloat\d+Add/, "EXT_shader_atomic_float_add"],
  [/^AtomicFloat16Add/, "EXT_shader_atomic_float16_add"],
  [/^AtomicFloat\d+MinMax/, "EXT_shader_atomic_float_min_max"],
  [/^DotProduct/, "KHR_integer_dot_product"],
  [/^ExpectAssume/, "KHR_expect_assume"],
];

function missing(kind: string, name: string): never {
  throw new Error(`SPIR-V has no ${kind} named ${name}`);
}

/** The number of a name in the grammar. */
export const enumerant = (kind: string, name: string): number =>
  (grammarTable(kind).byName.get(name) ?? missing(kind, name)).value;

export function stringWords(text: string): number[] {
  const bytes = /[^ -~]/.test(text) ? Buffer.from(text).toString("latin1") : text;
  const words = new Array<number>((bytes.length >> 2) + 1).fill(0);
  for (let i = 0; i < bytes.length; i++) words[i >> 2] |= bytes.charCodeAt(i) << (8 * (i & 3));
  return words;
}

/** A SPIR-V module while it is written. It knows the order of the sections, and nothing of GLSL's types. */
export class Module {
  /** What is being written, for positions and for the errors of limits. */
  at: Token;
  readonly capabilities = new Set(["Shader"]);
  readonly extensions = new Set<string>();
  /** The global variables, all of which the entry point lists. */
  readonly variables: Id[] = [];
  readonly sections = {
    imports: [] as number[],
    entry: [] as number[],
    strings: [] as number[],
    names: [] as number[],
    decorations: [] as number[],
    globals: [] as number[],
  };
  /** The last section, in pieces. */
  readonly functions: number[][] = [];
  readonly report: Report;
  readonly #interned = new Map<string, Id>();
  readonly #opcodes = grammarTable("Op").byName;
  #bound = 1;
  #size = 0;

  constructor(report: Report, at: Token) {
    this.report = report;
    this.at = at;
  }

  newId(): Id {
    return this.#bound++;
  }

  /** Appends an instruction to a list of words. */
  write(words: number[], name: string, operands: readonly number[]): void {
    const count = operands.length + 1;
    if (count > LONGEST_INSTRUCTION)
      this.report.exceed(this.at, "this has more parts than SPIR-V can hold, and so passes", LONGEST_INSTRUCTION - 3);
    this.#size += count;
    if (this.#size > LIMITS.words) this.report.exceed(this.at, "the SPIR-V has more words than", LIMITS.words);
    words.push((count << 16) | (this.#opcodes.get(name) ?? missing("Op", name)).value);
    for (let i = 0; i < operands.length; i++) words.push(operands[i]);
  }

  /** What `make` gave when this key first came. */
  once(key: string, make: () => Id): Id {
    let id = this.#interned.get(key);
    if (id === undefined) {
      id = make();
      this.#interned.set(key, id);
    }
    return id;
  }

  /** A new type, constant or variable. A type has no `type` of its own. */
  define(name: string, type: Id | undefined, operands: readonly number[], id = this.newId()): Id {
    this.write(this.sections.globals, name, (type ? [type, id] : [id]).concat(operands));
    return id;
  }

  /** Like `define`, but equal ones are one. */
  intern(name: string, type: Id | undefined, operands: readonly number[]): Id {
    let key = name + type;
    for (let i = 0; i < operands.length; i++) key += ` ${operands[i]}`;
    return this.#interned.get(key) ?? this.once(key, () => this.define(name, type, operands));
  }

  string(text: string): Id {
    return this.#named("String", this.sections.strings, text);
  }

  instructionSet(name: string): Id {
    return this.#named("ExtInstImport", this.sections.imports, name);
  }

  #named(instruction: string, section: number[], text: string): Id {
    return this.once(`${instruction} ${text}`, () => {
      const id = this.newId();
      this.write(section, instruction, [id].concat(stringWords(text)));
      return id;
    });
  }

  /** `target` is an id, or a struct's and the number of a member. */
  name(target: readonly number[], text: string): void {
    this.write(this.sections.names, target.length > 1 ? "MemberName" : "Name", target.concat(stringWords(text)));
  }

  decorate(target: readonly number[], decoration: string, ...operands: number[]): void {
    const instruction = target.length > 1 ? "MemberDecorate" : "Decorate";
    this.write(this.sections.decorations, instruction, target.concat(enumerant("Decoration", decoration), operands));
  }

  finish(): Uint32Array {
    const head = [MAGIC, VERSION, 0, this.#bound, 0];
    for (const capability of this.capabilities) {
      this.write(head, "Capability", [enumerant("Capability", capability)]);
      for (const [pattern, extension] of EXTENSIONS) if (pattern.test(capability)) this.extensions.add(extension);
    }
    for (const extension of this.extensions) this.write(head, "Extension", stringWords(`SPV_${extension}`));
    const words = new Uint32Array(HEADER_WORDS + this.#size);
    let at = 0;
    for (const piece of [head, ...Object.values(this.sections), ...this.functions]) {
      words.set(piece, at);
      at += piece.length;
    }
    return words;
  }
}
