import { InputError } from "../../base/errors.ts";
import { enumerantName, type GrammarEntry, grammarTable } from "../../vulkan/spirv/grammar.ts";
import { malformed, unsupported } from "./spirv-errors.ts";

export const SPIRV_MAGIC = 0x07230203;
const HEADER_WORDS = 5;

const swap = (word: number) => (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);

/** One instruction, with at least the operands that its grammar requires. */
export interface Instruction {
  /** Without the `Op`. */
  readonly name: string;
  /** The ids of the result's type and of the result; 0 where there is none. */
  readonly type: number;
  readonly id: number;
  /** The words after those two. */
  readonly operands: readonly number[];
  readonly grammar: GrammarEntry;
  /** In words from the start of the module. */
  readonly offset: number;
}

/** Checks the header, and returns the module in this machine's byte order. */
export function nativeWords(words: Uint32Array): Uint32Array {
  const native = words[0] === SPIRV_MAGIC ? words : words.map(swap);
  if (native.length < HEADER_WORDS || native[0] !== SPIRV_MAGIC) {
    throw new InputError("this is not SPIR-V: it does not begin with a header and the number 0x07230203");
  }
  const major = native[1] >>> 16;
  const minor = (native[1] >>> 8) & 0xff;
  if (major !== 1 || minor > 6) unsupported(`SPIR-V ${major}.${minor}`);
  return native;
}

/** Splits a module. It is lazy, so that a missing capability is met before the instructions that need it. */
export function* instructionsOf(words: Uint32Array): Generator<Instruction> {
  const opcodes = grammarTable("Op").byValue;
  for (let start = HEADER_WORDS; start < words.length; ) {
    const end = start + (words[start] >>> 16);
    if (end === start) malformed(`the instruction at word ${start} has a length of 0`);
    if (end > words.length) malformed(`the instruction at word ${start} runs past the end of the module`);
    const grammar = opcodes.get(words[start] & 0xffff) ?? unsupported(`the opcode ${words[start] & 0xffff}`);
    const kinds = grammar.operands;
    const firstMissing = kinds[end - start - 1];
    if (firstMissing && !/[?*]$/.test(firstMissing)) malformed(`Op${grammar.name} at word ${start} lacks operands`);
    let next = start + 1;
    const type = kinds[0] === "t" ? words[next++] : 0;
    const hasResult = kinds[next - start - 1] === "r";
    const id = hasResult ? words[next++] : 0;
    if (hasResult && (id === 0 || id >= words[3])) malformed(`the id %${id} is outside the module's bound`);
    const operands: number[] = [];
    while (next < end) operands.push(words[next++]);
    yield { name: grammar.name, type, id, operands, grammar, offset: start };
    start = end;
  }
}

/** Decodes the string that begins at an operand, and says which operand follows it. */
export function stringOperand({ name, operands }: Instruction, first: number): { text: string; next: number } {
  const bytes: number[] = [];
  for (let i = first; i < operands.length; i++) {
    for (let shift = 0; shift < 32; shift += 8) {
      const byte = (operands[i] >>> shift) & 0xff;
      if (byte === 0) return { text: Buffer.from(bytes).toString(), next: i + 1 };
      bytes.push(byte);
    }
  }
  return malformed(`the string in Op${name} has no end`);
}

/** The ids of the values that an instruction inside a function reads. */
export function idOperands({ grammar, operands }: Instruction): number[] {
  const ids: number[] = [];
  let next = 0;
  for (const kind of grammar.operands) {
    if (kind === "t" || kind === "r") continue;
    if (kind.startsWith("ImageOperands")) return ids.concat(operands.slice(next + 1));
    if (kind === "i*" || kind === "ii*") return ids.concat(operands.slice(next));
    if ((kind === "i" || kind === "i?") && next < operands.length) ids.push(operands[next]);
    next++;
  }
  return ids;
}

/** The position of the first id of each optional operand that follows an image instruction's mask. */
export function imageOperandPositions(words: readonly number[], maskPosition: number): Partial<Record<string, number>> {
  const positions: Partial<Record<string, number>> = {};
  let next = maskPosition + 1;
  for (const { name, value, operands } of grammarTable("ImageOperands").byValue.values()) {
    if (!((words[maskPosition] ?? 0) & value)) continue;
    positions[name] = next;
    next += operands.length;
  }
  return positions;
}

/** A module declares them first, so this reads no further. What is not SPIR-V has none. */
export function capabilitiesOf(given: Uint32Array): string[] {
  const OP_CAPABILITY = (2 << 16) | 17;
  const words = given[0] === SPIRV_MAGIC ? given : given.map(swap);
  const names: string[] = [];
  for (let at = HEADER_WORDS; words[at] === OP_CAPABILITY; at += 2)
    names.push(enumerantName("Capability", words[at + 1]));
  return names;
}

export const PRINTF_SET = "NonSemantic.DebugPrintf";

/** Whether a module imports that set. Like `capabilitiesOf`, it reads only the module's first instructions. */
export function importsPrintf(given: Uint32Array): boolean {
  const [OP_EXTENSION, OP_IMPORT, OP_CAPABILITY] = [10, 11, 17];
  const words = given[0] === SPIRV_MAGIC ? given : given.map(swap);
  for (let at = HEADER_WORDS; words[at] >>> 16 > 0; at += words[at] >>> 16) {
    const opcode = words[at] & 0xffff;
    if (![OP_EXTENSION, OP_IMPORT, OP_CAPABILITY].includes(opcode)) break;
    const name = opcode === OP_IMPORT && Buffer.from(words.slice(at + 2, at + (words[at] >>> 16)).buffer).toString();
    if (name === `${PRINTF_SET}\0`) return true;
  }
  return false;
}
