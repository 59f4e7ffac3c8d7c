import type { Span } from "../../base/diagnostic.ts";
import { suggest } from "../../base/suggest.ts";
import { type GrammarEntry, grammarTable, isBitEnum } from "../../vulkan/spirv/grammar.ts";
import type { ScalarType } from "../shader.ts";
import { SPIRV_MAGIC } from "../spirv/instructions.ts";
import { describeType } from "../spirv/types.ts";
import { numberWords, stringWords, unquote } from "./literals.ts";
import { type Token, Tokens } from "./tokens.ts";

const VERSION_1_6 = 0x10600;
const HEADER_WORDS = 5;
const MAX_INSTRUCTION_WORDS = 0xffff;
const WORD: ScalarType = { kind: "uint", bits: 32 };

const EXPECTED: Readonly<Record<string, string>> = {
  t: "a type",
  i: "an id",
  n: "a number",
  c: "a number",
  s: "a string",
  e: "an extended instruction",
  o: "an operation",
};

/** The way back from a module to its text. */
export interface AssemblyMap {
  /** The offset in the text of each instruction, by its offset in the module. */
  readonly starts: Map<number, number>;
  /** Such as `%main`, by id. */
  readonly names: Map<number, string>;
}

/**
 * Assembles the text format of SPIRV-Tools. Ids are numbered as they first appear, as `spirv-as` does. It fills in `map`.
 */
export function assemble(text: string, locate: (line: number, column: number) => Span, map?: AssemblyMap): Uint32Array {
  return new Assembler(new Tokens(text, locate)).module(map);
}

class Assembler {
  readonly #tokens: Tokens;
  readonly #ids = new Map<string, number>();
  /** The first mention of each id that has no definition yet. */
  readonly #awaited = new Map<number, Token>();
  /** By the id of a numeric type, or of a value of one. */
  readonly #numberTypes = new Map<number, ScalarType>();
  readonly #imports = new Map<number, string>();
  #words: number[] = [];
  #name = "";

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
  }

  module(map?: AssemblyMap): Uint32Array {
    const instructions: number[][] = [];
    for (let offset = HEADER_WORDS, first = this.#tokens.peek(); first; first = this.#tokens.peek()) {
      const words = this.#instruction();
      instructions.push(words);
      map?.starts.set(offset, first.offset);
      offset += words.length;
    }
    for (const [name, id] of map ? this.#ids : []) map?.names.set(id, name);
    for (const token of this.#awaited.values()) this.#tokens.fail(token, `${token.text} is never defined`);
    return Uint32Array.from([SPIRV_MAGIC, VERSION_1_6, 0, this.#ids.size + 1, 0].concat(instructions.flat()));
  }

  #instruction(): number[] {
    const tokens: Tokens = this.#tokens;
    const result = tokens.peek(1)?.text === "=" ? tokens.take("a result") : undefined;
    if (result) tokens.take("=");
    const token = tokens.take("an instruction");
    if (!result && token.text.startsWith("!")) return this.#rawWords(token);
    const entry = token.text.startsWith("Op") ? grammarTable("Op").byName.get(token.text.slice(2)) : undefined;
    if (!entry) {
      const names = [...grammarTable("Op").byName.keys()].map((name) => `Op${name}`);
      tokens.fail(token, `${token.text} is not an instruction`, suggest(token.text, names));
    }
    if (entry.operands.includes("r") !== Boolean(result)) {
      tokens.fail(
        token,
        result ? `${token.text} has no result` : `${token.text} needs a result: %name = ${token.text}`,
      );
    }
    this.#name = token.text;
    this.#words = [0];
    for (const kind of entry.operands) {
      if (result && kind === "r") this.#words.push(this.#define(result));
      else this.#operands([kind]);
    }
    const extra = tokens.peek();
    if (extra && !tokens.atInstructionEnd() && !extra.text.startsWith("!")) {
      tokens.fail(extra, `${token.text} has no more operands, so ${extra.text} is one too many`);
    }
    const words = this.#words;
    if (words.length > MAX_INSTRUCTION_WORDS) tokens.fail(token, `${token.text} has too many operands`);
    words[0] = (words.length << 16) | entry.value;
    this.#noteType(entry, words);
    return words;
  }

  /** After `!word` in place of an opcode, everything is taken as it is. */
  #rawWords(first: Token): number[] {
    this.#words = this.#number({ ...first, text: first.text.slice(1) }, WORD);
    while (!this.#tokens.atInstructionEnd()) {
      const token = this.#tokens.take("an operand");
      this.#operand(token.text.startsWith("%") ? "i" : token.text.startsWith('"') ? "s" : "n", token);
    }
    return this.#words;
  }

  #noteType({ name, operands }: GrammarEntry, [, first, second, third]: readonly number[]): void {
    if (name === "TypeInt" && second >= 1 && second <= 64) {
      this.#numberTypes.set(first, { kind: third ? "sint" : "uint", bits: second });
    }
    if (name === "TypeFloat" && [16, 32, 64].includes(second)) {
      this.#numberTypes.set(first, { kind: "float", bits: second });
    }
    const type = operands[0] === "t" ? this.#numberTypes.get(first) : undefined;
    if (type) this.#numberTypes.set(second, type);
  }

  #operands(kinds: readonly string[]): void {
    for (const quantified of kinds) {
      const kind = quantified.replace(/[?*]$/, "");
      do {
        if (kind !== quantified && this.#tokens.atInstructionEnd()) return;
        for (const single of /^[a-z]/.test(kind) ? kind : [kind]) this.#operand(single, this.#takeOperand(single));
      } while (quantified.endsWith("*"));
    }
  }

  #takeOperand(kind: string): Token {
    const expected = EXPECTED[kind] ?? `a ${kind}`;
    const last = this.#tokens.peek(-1);
    if (last && this.#tokens.atInstructionEnd()) this.#tokens.fail(last, `${this.#name} needs ${expected} after this`);
    return this.#tokens.take(expected);
  }

  #operand(kind: string, token: Token): void {
    const tokens: Tokens = this.#tokens;
    const { text } = token;
    const words = this.#words;
    if (text.startsWith("!")) words.push(...this.#number({ ...token, text: text.slice(1) }, WORD));
    else if (kind === "t" || kind === "i") words.push(this.#id(token));
    else if (kind === "n") words.push(...this.#number(token, WORD));
    else if (kind === "c") {
      // The first operand is a constant's type, or a switch's selector.
      const type =
        this.#numberTypes.get(words[1]) ?? tokens.fail(token, `${this.#name} has no numeric type for ${text}`);
      words.push(...this.#number(token, type));
    } else if (kind === "s") {
      if (this.#name === "OpExtInstImport") this.#imports.set(words[1], unquote(text) ?? "");
      for (const word of stringWords(text) ?? tokens.fail(token, "expected a string between quotes")) words.push(word);
    } else if (kind === "e") this.#extendedInstruction(token);
    else if (kind === "o") {
      const { value, operands } = this.#enumerant("Op", text, token);
      words.push(value);
      this.#operands(operands.filter((operand) => operand !== "t" && operand !== "r"));
    } else {
      const entries = (isBitEnum(kind) ? text.split("|") : [text]).map((name) => this.#enumerant(kind, name, token));
      words.push(entries.reduce((mask, { value }) => mask | value, 0));
      for (const { operands } of entries.sort((a, b) => a.value - b.value)) this.#operands(operands);
    }
  }

  #extendedInstruction(token: Token): void {
    const set = this.#imports.get(this.#words[3]);
    if (set === "GLSL.std.450") {
      const { value, operands } = this.#enumerant(set, token.text, token);
      this.#words.push(value);
      this.#operands(operands);
    } else if (set?.startsWith("NonSemantic.")) {
      // Nothing reads these instructions, so a name needs no number of its own.
      this.#words.push(numberWords(token.text, WORD)?.[0] ?? 1);
      this.#operands(["i*"]);
    } else this.#tokens.fail(token, `${token.text} is not from an imported instruction set that Rastrum knows`);
  }

  #enumerant(kind: string, name: string, token: Token): GrammarEntry {
    const { byName } = grammarTable(kind);
    return byName.get(name) ?? this.#tokens.fail(token, `${name} is not a known ${kind}`, suggest(name, byName.keys()));
  }

  #number(token: Token, type: ScalarType): number[] {
    return numberWords(token.text, type) ?? this.#tokens.fail(token, `${token.text} is not a ${describeType(type)}`);
  }

  #id(token: Token): number {
    if (!/^%[\w.-]+$/.test(token.text)) this.#tokens.fail(token, `expected an id such as %name, not ${token.text}`);
    let id = this.#ids.get(token.text);
    if (id === undefined) {
      id = this.#ids.size + 1;
      this.#ids.set(token.text, id);
      this.#awaited.set(id, token);
    }
    return id;
  }

  #define(token: Token): number {
    const id = this.#id(token);
    if (!this.#awaited.delete(id)) this.#tokens.fail(token, `${token.text} is defined twice`);
    return id;
  }
}
