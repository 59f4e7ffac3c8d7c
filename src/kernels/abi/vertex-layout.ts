import { defineRecord } from "../../jit/build/record.ts";
import type { CapturedWord, InterfaceSlot, Reflection } from "../../shader/shader.ts";
import { VECTOR_BYTES } from "./screen.ts";

/** One word of a shader's output. */
export type OutputWord = CapturedWord["from"];

export const PRIMITIVE_ID: OutputWord = { builtIn: "PrimitiveId", index: 0 };

/** Captured like a built-in, it shows what the shader was given: word `4 × location + component` of its inputs. */
export const FETCHED_INPUT = "FetchedInput";

export interface Varying {
  readonly from: OutputWord;
  readonly interpolation: InterfaceSlot["interpolation"];
}

/** What tiles need of a vertex. It lies in the arena. */
export const ScreenVertexRecord = defineRecord({
  /** In sub-pixels. */
  x: "int",
  y: "int",
  z: "float",
  /** If the sign is set, the vertex must be clipped, and the other bits tell which planes it is outside of. */
  inverseW: "float",
  varyings: ["int", 4],
});

/** What only the geometry stage needs of a vertex. It lies in scratch memory. */
export const ClipVertexRecord = defineRecord({ position: ["float", 4], extras: ["int", 4] });

/** Which of the last stage's outputs are kept, and where. */
export interface VertexLayout {
  /** The words that the fragment shader reads. */
  readonly varyings: readonly Varying[];
  readonly extras: readonly OutputWord[];
  /** Where each kind starts among the extras. */
  readonly extrasAt: {
    readonly distances: number;
    readonly captures: number;
    readonly pointSize: number;
    readonly layer?: number;
  };
  /** The number among the varyings of the viewport's index, if the shader picks one. */
  readonly viewportAt?: number;
  readonly clipDistances: number;
  readonly cullDistances: number;
  readonly screenBytes: number;
  readonly clipBytes: number;
}

const INTERPOLATED_BUILT_INS = ["ClipDistance", "CullDistance", "PointCoord"];

export const builtInWords = (builtIn: string, count = 0): OutputWord[] =>
  Array.from({ length: count }, (_, index) => ({ builtIn, index }));
const recordBytes = (words: number) => VECTOR_BYTES * (1 + Math.ceil(words / 4));

export function layOutVertices(
  vertex: Reflection,
  fragment: Reflection | undefined,
  needs: { pointSize: boolean; primitiveId: boolean; captures: readonly OutputWord[] },
): VertexLayout {
  const varyings: Varying[] = [];
  for (const { used, location, component, components, interpolation, scalar } of fragment?.inputs ?? []) {
    const isFlat = scalar.kind !== "float" || scalar.bits === 64;
    for (let i = 0; used && i < components; i++) {
      varyings.push({ from: { location, component: component + i }, interpolation: isFlat ? "flat" : interpolation });
    }
  }
  for (const name of INTERPOLATED_BUILT_INS) {
    for (const from of builtInWords(name, fragment?.builtInInputs.get(name)))
      varyings.push({ from, interpolation: "smooth" });
  }
  const addFlat = (builtIn: string) => varyings.push({ from: { builtIn, index: 0 }, interpolation: "flat" }) - 1;
  if (needs.primitiveId && fragment?.builtInInputs.has("PrimitiveId")) addFlat("PrimitiveId");
  const viewportAt = vertex.builtInOutputs.has("ViewportIndex") ? addFlat("ViewportIndex") : undefined;
  const [clip, cull] = ["ClipDistance", "CullDistance"].map((name) =>
    builtInWords(name, vertex.builtInOutputs.get(name)),
  );
  const extras = [...clip, ...cull, ...needs.captures, ...builtInWords("PointSize", Number(needs.pointSize))];
  const layer = vertex.builtInOutputs.has("Layer") ? extras.push(...builtInWords("Layer", 1)) - 1 : undefined;
  const captures = clip.length + cull.length;
  return {
    varyings,
    extras,
    extrasAt: { distances: 0, captures, pointSize: captures + needs.captures.length, layer },
    viewportAt,
    clipDistances: clip.length,
    cullDistances: cull.length,
    screenBytes: recordBytes(varyings.length),
    clipBytes: recordBytes(extras.length),
  };
}

export function sameWord(a: OutputWord, b: OutputWord): boolean {
  if ("builtIn" in a) return "builtIn" in b && a.builtIn === b.builtIn && a.index === b.index;
  return "location" in b && a.location === b.location && a.component === b.component;
}

/** The numbers of the varyings that start a vector. */
export const varyingVectors = ({ varyings }: VertexLayout): number[] =>
  varyings.map((_, word) => word).filter((word) => word % 4 === 0);
