// Where instructions come from, by OpLine or NonSemantic.Shader.DebugInfo.100.
import type { Source, Span } from "../../base/diagnostic.ts";
import { position, spanAt } from "../../base/position.ts";
import type { Shader } from "../shader.ts";
import { type Instruction, instructionsOf, stringOperand } from "../spirv/instructions.ts";

const DEBUG_INFO = "NonSemantic.Shader.DebugInfo.100";
const DEBUG = { localVariable: 26, declare: 28, value: 29, source: 35, sourceContinued: 102, line: 103, noLine: 104 };

/** A place in a shader's source. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  /** Absent if the text of the file is not at hand. */
  readonly at?: Span;
}

interface Mark {
  readonly file: number;
  readonly line: number;
  readonly column: number;
}

/** What a module says of its source. */
export class DebugInfo {
  /** By offset. */
  readonly instructions = new Map<number, Instruction>();
  readonly strings = new Map<number, string>();
  /** The names that the debug information gives to variables and values, by id. */
  readonly names = new Map<number, string>();
  readonly #origin: Shader["origin"];
  readonly #marks = new Map<number, Mark>();
  readonly #positions = new Map<Mark, SourcePosition>();
  /** By the id of a file's name. */
  readonly #texts = new Map<number, Source>();

  constructor({ words, origin }: Shader) {
    this.#origin = origin;
    const [constants, files, locals] = [
      new Map<number, number>(),
      new Map<number, number>(),
      new Map<number, number>(),
    ];
    let [debugSet, lastFile] = [0, 0];
    let mark: Mark | undefined;
    for (const instruction of instructionsOf(words)) {
      const { name, id, operands, offset } = instruction;
      const [first, second, ...rest] = operands;
      const debug = name.startsWith("ExtInst") && first === debugSet ? second : undefined;
      if (name === "String") this.strings.set(id, stringOperand(instruction, 0).text);
      else if (name === "ExtInstImport" && stringOperand(instruction, 0).text === DEBUG_INFO) debugSet = id;
      else if (name === "Constant") constants.set(id, first);
      else if (name === "Source" && rest.length > 1) {
        [lastFile] = rest;
        this.#addText(lastFile, stringOperand(instruction, 3).text);
      } else if (name === "SourceContinued") this.#addText(lastFile, stringOperand(instruction, 0).text);
      else if (debug === DEBUG.source) {
        [lastFile] = rest;
        files.set(id, lastFile);
        if (!this.#texts.has(lastFile)) this.#addText(lastFile, this.strings.get(rest[1]));
      } else if (debug === DEBUG.sourceContinued) this.#addText(lastFile, this.strings.get(rest[0]));
      else if (debug === DEBUG.localVariable) locals.set(id, rest[0]);
      else if (debug === DEBUG.declare || (debug === DEBUG.value && rest.length === 3 && !this.names.has(rest[1]))) {
        this.names.set(rest[1], this.strings.get(locals.get(rest[0]) ?? 0) ?? "");
      } else if (name === "Line") mark = { file: first, line: second, column: rest[0] };
      else if (debug === DEBUG.line) {
        const [line = 0, column = 0] = [rest[1], rest[3]].map((each) => constants.get(each));
        mark = { file: files.get(rest[0]) ?? 0, line, column };
      } else if (name === "NoLine" || name === "Label" || debug === DEBUG.noLine) mark = undefined;
      this.instructions.set(offset, instruction);
      if (mark?.line) this.#marks.set(offset, mark);
    }
  }

  get hasLines(): boolean {
    return this.#marks.size > 0;
  }

  #addText(file: number, more: string | undefined): void {
    const path = this.strings.get(file) ?? "";
    if (more) this.#texts.set(file, { path, text: (this.#texts.get(file)?.text ?? "") + more });
  }

  /** That of the instruction at an offset, if the module or its assembly tells. */
  positionOf(offset: number): SourcePosition | undefined {
    const mark = this.#marks.get(offset);
    if (!mark) {
      const at = this.hasLines ? undefined : this.#origin?.ofOffset?.(offset);
      return at && positionAt(at);
    }
    const found = this.#positions.get(mark) ?? this.#find(mark);
    this.#positions.set(mark, found);
    return found;
  }

  #find({ file: id, line, column }: Mark): SourcePosition {
    const [file = "", embedded] = [this.strings.get(id), this.#texts.get(id)];
    const at = embedded
      ? spanAt(renumbered(embedded), line, column)
      : this.#origin?.ofLine?.(file, line, Math.max(column, 1));
    return at ? positionAt(at) : { file, line };
  }
}

const positionAt = (at: Span): SourcePosition => ({ file: at.source.path, line: position(at).line, at });

/** For SPIR-V 1.0, glslang puts its options and a `#line 1` before the text that it embeds. */
function renumbered(source: Source): Source {
  const [preamble] = /^(\/\/ OpModuleProcessed.*\n)+#line 1\n/.exec(source.text) ?? [];
  return preamble ? { ...source, text: source.text.slice(preamble.length) } : source;
}

const known = new WeakMap<Shader, DebugInfo>();

export function debugInfoOf(shader: Shader): DebugInfo {
  const info = known.get(shader) ?? new DebugInfo(shader);
  known.set(shader, info);
  return info;
}

/** Where the instruction at an offset comes from, if that is known. */
export const positionOf = (shader: Shader, offset: number): SourcePosition | undefined =>
  debugInfoOf(shader).positionOf(offset);
