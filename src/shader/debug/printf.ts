import { when } from "../../jit/build/mod.ts";
import { parsedShader } from "../create-shader.ts";
import type { Shader } from "../shader.ts";
import type { Instruction } from "../spirv/instructions.ts";
import { formatString } from "./format-string.ts";
import type { Instrument } from "./instrument.ts";
import { openLog } from "./log.ts";
import { debugInfoOf } from "./positions.ts";
import { logWords, WordReader } from "./values.ts";

/** The operands are the instruction set, the instruction's number, the format and the arguments. */
const FORMAT = 2;
const argumentsOf = ({ operands }: Instruction) => operands.slice(FORMAT + 1);

/** Logs the arguments of each `debugPrintfEXT`. */
export const PRINTER: Instrument = {
  key: "printf",
  isOrdered: true,
  appliesTo: (shader) => parsedShader(shader).usage.instructions.some(({ name }) => name === "DebugPrintf"),
  observe(subject) {
    const log = openLog(subject);
    return {
      instruction(frame, instruction, write) {
        if (instruction.name !== "DebugPrintf") return write();
        const { invocation } = frame;
        const { module } = invocation;
        // A string has no definition, and is read from the module.
        const values = argumentsOf(instruction).filter((id) => module.definitions.has(id));
        const words = values.flatMap((id) => logWords(module.typeOf(id), frame.value(id)));
        when(invocation.isHelper().not(), () => log.write("print", instruction.offset, words));
        return write();
      },
    };
  },
};

/** The text of a `print` entry, and what is wrong with its format. */
export function readPrint(shader: Shader, offset: number, words: Uint32Array): ReturnType<typeof formatString> {
  const { instructions, strings } = debugInfoOf(shader);
  const { module } = parsedShader(shader);
  const instruction = instructions.get(offset);
  const reader = new WordReader(words);
  const given = (instruction ? argumentsOf(instruction) : []).map((id) =>
    module.definitions.has(id) ? reader.scalars(module.typeOf(id)) : (strings.get(id) ?? ""),
  );
  const { text, mistakes } = formatString(strings.get(instruction?.operands[FORMAT] ?? 0) ?? "", given);
  return { text: text.replace(/^\n+|\n+$/g, ""), mistakes };
}
