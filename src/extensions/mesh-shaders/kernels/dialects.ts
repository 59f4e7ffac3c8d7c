// What the translator needs to know of task and mesh shaders: where their variables lie, and three instructions.

import { type Int, int, store } from "../../../jit/build/mod.ts";
import type { Rehearsal } from "../../../kernels/rehearse.ts";
import { builtInOf, isPayload } from "../../../shader/reflect/interface-leaves.ts";
import type { GlobalVariable } from "../../../shader/spirv/module.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import type { Dialect } from "../../../shader/translate/dialect.ts";
import type { Handler } from "../../../shader/translate/operation.ts";
import { MemoryPointer } from "../../../shader/translate/storage/memory-pointer.ts";
import type { Pointer } from "../../../shader/translate/storage/pointer.ts";
import { meshInterfaceOf, payloadBytes } from "../mesh-interface.ts";
import { type OutputArray, OutputPointer } from "./output-array.ts";

function pointToPayload(variable: GlobalVariable, address: Int, constant: boolean): Pointer {
  const explicit = variable.type.storage !== "TaskPayloadWorkgroupEXT";
  return MemoryPointer.to({ address, size: int(payloadBytes(variable)), constant }, { explicit });
}

const pointToWord = (address: Int) => MemoryPointer.to({ address, size: int(4), constant: false }, { explicit: false });

/** Stores an instruction's first operands in consecutive words. */
function storing(address: Int, count: number): Handler {
  return (operation) => {
    for (let i = 0; i < count; i++) store.word(address, operation.word(i), 4 * i);
    return undefined;
  };
}

/** `groupCount` is the address of three words. */
export function taskStage({ groupCount, payload }: { groupCount: Int; payload: Int }): Dialect {
  return {
    place(variable) {
      if (isPayload(variable)) return pointToPayload(variable, payload, false);
      return builtInOf(variable) === "TaskCountNV" ? pointToWord(groupCount) : undefined;
    },
    handlers: { EmitMeshTasksEXT: storing(groupCount, 3) },
  };
}

interface MeshPlaces {
  readonly scratch: Int;
  /** The address of the number of vertices, and after it that of primitives. */
  readonly counts: Int;
  readonly payload: Int;
  /** By variable. */
  readonly arrays: ReadonlyMap<number, OutputArray>;
  /** In the NV form: a word for each corner. */
  readonly indices: OutputArray;
}

/** Puts a mesh shader's payload, counts and outputs in its workgroup's memory. */
export function meshStage({ scratch, counts, payload, arrays, indices }: MeshPlaces): Dialect {
  return {
    place(variable) {
      if (isPayload(variable)) return pointToPayload(variable, payload, true);
      if (variable.type.storage !== "Output") return undefined;
      if (builtInOf(variable) === "PrimitiveCountNV") return pointToWord(counts.add(4));
      return new OutputPointer(scratch, arrays.get(variable.id) ?? malformed(`${variable.name} is not an array`));
    },
    handlers: {
      SetMeshOutputsEXT: storing(counts, 2),
      WritePackedPrimitiveIndices4x8NV(operation) {
        const [first, packed] = [operation.word(0), operation.word(1)];
        for (let i = 0; i < 4; i++) {
          const corner = new OutputPointer(scratch, indices).element(first.minUnsigned(indices.length).add(i));
          corner.store({ kind: "uint", bits: 32 }, [packed.shr(8 * i).and(0xff)]);
        }
        return undefined;
      },
    },
  };
}

export const rehearsal: Rehearsal = (shader, { address }) => {
  if (shader.stage !== "task" && shader.stage !== "mesh") return undefined;
  meshInterfaceOf(shader);
  const { place, handlers } = taskStage({ groupCount: address, payload: address });
  const ofMesh = { SetMeshOutputsEXT: storing(address, 2), WritePackedPrimitiveIndices4x8NV: storing(address, 2) };
  return { place, handlers: shader.stage === "task" ? handlers : ofMesh };
};
