import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import { type Instruction, stringOperand } from "./instructions.ts";
import { checkLimit, malformed } from "./spirv-errors.ts";

/** Each decoration by name, with its first operand, or 0. */
export type Decorations = ReadonlyMap<string, number>;

const NONE: Decorations = new Map();
const keyOf = (id: number, member?: number) => (member === undefined ? id : `${id}.${member}`);

/** The names and decorations of ids and of the members of structs. */
export class Annotations {
  readonly #names = new Map<number | string, string>();
  readonly #decorations = new Map<number | string, Map<string, number>>();

  nameOf(id: number, member?: number): string {
    return this.#names.get(keyOf(id, member)) ?? "";
  }

  decorationsOf(id: number, member?: number): Decorations {
    return this.#decorations.get(keyOf(id, member)) ?? NONE;
  }

  /** Takes in an instruction if it is an annotation, and says whether it was. */
  read(instruction: Instruction): boolean {
    const { name, operands } = instruction;
    const [target] = operands;
    switch (name) {
      case "Name":
        this.#names.set(target, stringOperand(instruction, 1).text);
        return true;
      case "MemberName":
        this.#names.set(keyOf(target, operands[1]), stringOperand(instruction, 2).text);
        return true;
      case "Decorate":
        this.#add(target, enumerantName("Decoration", operands[1]), operands[2]);
        return true;
      case "MemberDecorate":
        this.#add(keyOf(target, operands[1]), enumerantName("Decoration", operands[2]), operands[3]);
        return true;
      case "GroupDecorate":
        for (const id of operands.slice(1)) this.#copy(target, id);
        return true;
      case "GroupMemberDecorate":
        if (operands.length % 2 === 0) malformed("OpGroupMemberDecorate lacks a member");
        for (let i = 1; i < operands.length; i += 2) this.#copy(target, keyOf(operands[i], operands[i + 1]));
        return true;
      default:
        return /^(DecorationGroup|DecorateId|(Member)?DecorateString)$/.test(name);
    }
  }

  #copy(group: number, to: number | string): void {
    for (const [decoration, value] of this.decorationsOf(group)) this.#add(to, decoration, value);
  }

  #add(key: number | string, decoration: string, value = 0): void {
    const decorations = this.#decorations.get(key) ?? new Map();
    this.#decorations.set(key, decorations.set(decoration, value));
    checkLimit("the number of decorations of one id", decorations.size, 256);
  }
}
