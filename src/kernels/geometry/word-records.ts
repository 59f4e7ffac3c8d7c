// How a shader reaches the records of vertices and patches that pass between two stages.

import { Float, type Int, int, load, loadConstant, store } from "../../jit/build/mod.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import type { InterfaceLeaf } from "../../shader/reflect/interface-leaves.ts";
import { elementOf, interfaceLeaves, wordPlaces } from "../../shader/reflect/interface-leaves.ts";
import type { InterfaceSlot, Shader } from "../../shader/shader.ts";
import type { GlobalVariable } from "../../shader/spirv/module.ts";
import { malformed } from "../../shader/spirv/spirv-errors.ts";
import type { Pointer } from "../../shader/translate/storage/pointer.ts";
import type { Register } from "../../shader/translate/storage/register-pointer.ts";
import { fromInterfaceWords, outputWords } from "../../shader/translate/storage/stage-interface.ts";
import { VertexArrayPointer } from "../../shader/translate/storage/vertex-array-pointer.ts";
import type { InputNeeds, ShaderInput, WordRecords } from "../abi/stage-input.ts";
import type { OutputWord } from "../abi/vertex-layout.ts";
import { builtInWords, PRIMITIVE_ID, sameWord } from "../abi/vertex-layout.ts";

const PER_VERTEX_BUILT_INS = ["Position", "PointSize", "ClipDistance", "CullDistance"];

/** The words at locations that a shader's code refers to: those of a patch, or else those of a vertex. */
export function usedWords(slots: readonly InterfaceSlot[], ofPatch: boolean): OutputWord[] {
  return slots
    .filter(({ used, perPatch = false }) => used && perPatch === ofPatch)
    .flatMap(({ location, component, components }) =>
      Array.from({ length: components }, (_, i) => ({ location, component: component + i })),
    );
}

/** All that a shader reads, or writes, of a vertex. */
export function vertexWords(slots: readonly InterfaceSlot[], builtIns: ReadonlyMap<string, number>): OutputWord[] {
  return [
    ...PER_VERTEX_BUILT_INS.flatMap((name) => builtInWords(name, builtIns.get(name))),
    ...usedWords(slots, false),
  ];
}

/** One record in each lane. A word that such records lack reads as zero, and is not written. */
export interface WordRecord {
  read(word: OutputWord): Int;
  write?(word: OutputWord, value: Int): void;
}

/**
 * The record with a number. `shared` is for one that no longer changes and that a quad's lanes mostly agree on,
 * `gathered` for one that no longer changes, and `written` for one that the shader is making.
 */
export function recordAt(
  scratch: Int,
  { words, offset, bytes }: WordRecords,
  number: Int,
  access: "shared" | "gathered" | "written",
): WordRecord {
  const address = scratch.add(number.mul(bytes));
  const placeOf = (word: OutputWord) => words.findIndex((each) => sameWord(each, word));
  const read = (word: OutputWord) => {
    const place = placeOf(word);
    if (place < 0) return int(0);
    if (access === "gathered") return loadConstant.four(address, offset + 4 * (place & -QUAD))[place % QUAD];
    return (access === "shared" ? loadConstant : load).word(address, offset + 4 * place);
  };
  const write = (word: OutputWord, value: Int) => {
    if (placeOf(word) >= 0) store.word(address, value, offset + 4 * placeOf(word));
  };
  return access === "written" ? { read, write } : { read };
}

/** The registers of a variable whose words lie in a record. */
export function registersIn({ read, write }: WordRecord, leaves: readonly InterfaceLeaf[]): Register[] {
  return leaves.map((leaf) => ({
    get: () => fromInterfaceWords(leaf.scalar, wordPlaces(leaf).map(read)),
    set(value) {
      if (!write) malformed(`a store to the input ${leaf.name}`);
      // What is loaded from memory is taken for copied, so a computed NaN must get its bits here.
      const words = outputWords(leaf, value instanceof Float ? value.canonical() : value);
      wordPlaces(leaf).forEach((word, i) => write(word, words[i]));
    },
  }));
}

/** Points at a variable that has an element for each of so many vertices. */
export function pointToVertices(
  variable: GlobalVariable,
  count: number,
  recordOf: (vertex: Int) => WordRecord,
): Pointer {
  const leaves = interfaceLeaves(elementOf(variable));
  return new VertexArrayPointer((vertex) => registersIn(recordOf(vertex), leaves), count);
}

/** The record at a corner of each lane's primitive. */
export function cornerOf(scratch: Int, { corners, vertices }: ShaderInput, primitive: Int, corner: Int): WordRecord {
  const slot = loadConstant.word(scratch.add(corner.mul(corners.listBytes)).add(primitive.shl(2)), corners.offset);
  return recordAt(scratch, vertices, slot, "gathered");
}

/** What a shader that takes whole primitives of so many corners asks of the stage before it. */
export function primitiveNeeds({ reflection }: Shader, corners: number): Omit<InputNeeds, `max${string}`> {
  return {
    corners,
    vertexWords: vertexWords(reflection.inputs, reflection.builtInInputs),
    primitiveWords: [PRIMITIVE_ID],
  };
}
