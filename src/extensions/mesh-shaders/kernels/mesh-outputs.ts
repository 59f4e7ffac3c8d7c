import { forRange, type Int, int, laneInQuad, load, store } from "../../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import { type OutputWord, sameWord } from "../../../kernels/abi/vertex-layout.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { parsedShader } from "../../../shader/create-shader.ts";
import { builtInOf, elementOf, interfaceLeaves, wordPlaces } from "../../../shader/reflect/interface-leaves.ts";
import type { Shader } from "../../../shader/shader.ts";
import type { GlobalVariable } from "../../../shader/spirv/module.ts";
import { blamingShader, malformed, unsupported } from "../../../shader/spirv/spirv-errors.ts";
import { wordCount } from "../../../shader/spirv/types.ts";
import { TOPOLOGY_RULES } from "../../../vulkan/topology.ts";
import type { MeshInterface } from "../mesh-interface.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";
import { type OutputArray, planeBytes } from "./output-array.ts";
import { ownCorners } from "./records.ts";

/** The output by which a shader drops one of its primitives. */
export const CULL_PRIMITIVE: OutputWord = { builtIn: "CullPrimitiveEXT", index: 0 };

interface Plane {
  readonly word: OutputWord;
  readonly perPrimitive: boolean;
  readonly offset: number;
}

const readPlane = (scratch: Int, plane: Plane | undefined, first: Int) =>
  plane && load.quad(scratch.add(first.shl(2)), plane.offset);

/** Where a mesh workgroup's outputs lie in the scratch memory, until they become screen vertices and corner lists. */
export class MeshOutputs {
  /** By variable. */
  readonly arrays = new Map<number, OutputArray>();
  readonly indices: OutputArray;
  /** How many corners of each primitive take a slot of their own. */
  readonly copiedCorners: number;
  readonly #mesh: MeshInterface;
  readonly #memory: ScratchLayout;
  readonly #corners: number;
  readonly #planes: Plane[] = [];

  constructor(shader: Shader, wanted: readonly OutputWord[], memory: ScratchLayout) {
    const mesh = meshInterfaceOf(shader);
    this.#mesh = mesh;
    this.#memory = memory;
    this.#corners = TOPOLOGY_RULES[mesh.topology].corners.length;
    const [length, words] =
      mesh.form === "NV" ? [mesh.maxPrimitives * this.#corners, 1] : [mesh.maxPrimitives, this.#corners];
    this.indices = this.#reserve(length, Array(words).fill(true));

    const { module, usage } = parsedShader(shader);
    const readsBack = usage.instructions.some(({ name, operands }) => {
      const source =
        name === "Load" || name === "CopyMemory" ? module.typeOf(operands[Number(name !== "Load")]) : undefined;
      return source?.kind === "pointer" && source.storage === "Output";
    });

    const isWritten = (word: OutputWord) => "location" in word || shader.reflection.builtInOutputs.has(word.builtIn);
    const isWanted = (word: OutputWord) =>
      readsBack || [CULL_PRIMITIVE, ...wanted].some((each) => sameWord(each, word));
    blamingShader(shader, () => {
      for (const variable of usage.variables) {
        if (variable.type.storage !== "Output") continue;
        if (variable.initializer && module.constant(variable.initializer).bits.some(Boolean))
          unsupported("an output of a mesh shader that starts as other than zeros");
        if (variable.type.pointee.kind === "array") this.#add(variable, (word) => isWritten(word) && isWanted(word));
      }
    });
    this.copiedCorners = wanted.some((word) => this.#planeOf(word, true)) ? ownCorners(shader) : 0;
  }

  /** A word of four consecutive vertices, if the shader writes it for each vertex. */
  ofVertices(scratch: Int, word: OutputWord, first: Int): Int | undefined {
    return readPlane(scratch, this.#planeOf(word, false), first);
  }

  /** The same, of the vertex that each lane names. */
  ofAnyVertices(scratch: Int, word: OutputWord, vertices: Int): Int | undefined {
    const plane = this.#planeOf(word, false);
    return plane && load.word(scratch.add(vertices.shl(2)), plane.offset);
  }

  ofPrimitives(scratch: Int, word: OutputWord, first: Int): Int | undefined {
    return readPlane(scratch, this.#planeOf(word, true), first);
  }

  /** The vertices at the corners of four consecutive primitives. */
  corners(scratch: Int, first: Int): Int[] {
    const { offset, length } = this.indices;
    const interleaved = first.add(laneInQuad()).mul(this.#corners);
    return Array.from({ length: this.#corners }, (_, corner) =>
      this.#mesh.form === "NV"
        ? load.word(scratch.add(interleaved.add(corner).min(length).shl(2)), offset)
        : load.quad(scratch.add(first.shl(2)), offset + corner * planeBytes(length)),
    );
  }

  /** What a workgroup does not write is zero, and not what the one before it on this thread wrote. */
  clear(scratch: Int): void {
    for (const { offset, length, isRead } of new Set([this.indices, ...this.arrays.values()])) {
      forRange(0, planeBytes(length), VECTOR_BYTES, (at) => {
        for (const [word, read] of isRead.entries())
          if (read) store.quad(scratch.add(at), int(0), offset + word * planeBytes(length));
      });
    }
  }

  #planeOf(word: OutputWord, perPrimitive: boolean): Plane | undefined {
    return this.#planes.find((plane) => plane.perPrimitive === perPrimitive && sameWord(plane.word, word));
  }

  #reserve(length: number, isRead: readonly boolean[]): OutputArray {
    return { offset: this.#memory.reserve(isRead.length * planeBytes(length)), length, isRead };
  }

  #add(variable: GlobalVariable, isRead: (word: OutputWord) => boolean): void {
    const element = elementOf(variable);
    if (/^Primitive\w*Indices/.test(builtInOf(variable) ?? "")) {
      if (wordCount(element.type.pointee) !== this.indices.isRead.length)
        malformed(`${variable.name} does not suit the primitives of a ${this.#mesh.topology}`);
      this.arrays.set(variable.id, this.indices);
      return;
    }
    const leaves = interfaceLeaves(element);
    const words = leaves.flatMap(wordPlaces);
    const perPrimitive = leaves.some((leaf) => leaf.perPrimitive);
    const array = this.#reserve(perPrimitive ? this.#mesh.maxPrimitives : this.#mesh.maxVertices, words.map(isRead));
    this.arrays.set(variable.id, array);
    for (const [i, word] of words.entries())
      if (array.isRead[i])
        this.#planes.push({ word, perPrimitive, offset: array.offset + i * planeBytes(array.length) });
  }
}
