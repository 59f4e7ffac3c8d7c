import { type Bool, Float, type Int, int, laneInQuad, perLane, QUAD } from "../../../jit/build/mod.ts";
import type { InterpolationPoint, ShaderEnvironment } from "../../environment.ts";
import { type InterfaceLeaf, wordPlaces } from "../../reflect/interface-leaves.ts";
import type { InterfaceSlot, ScalarType } from "../../shader.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { fit, fromBits, isIntegral, type Leaf, lowWord, signExtend, toBits } from "../values/leaves.ts";
import type { Register } from "./register-pointer.ts";

const POINTS = { center: "center", centroid: "centroid", sample: "ownSample" } as const;

/** For each lane of a subgroup, the lanes that a mask names. */
const SUBGROUP_MASKS: Readonly<Record<string, readonly number[]>> = {
  SubgroupEqMask: [0b0001, 0b0010, 0b0100, 0b1000],
  SubgroupGeMask: [0b1111, 0b1110, 0b1100, 0b1000],
  SubgroupGtMask: [0b1110, 0b1100, 0b1000, 0b0000],
  SubgroupLeMask: [0b0001, 0b0011, 0b0111, 0b1111],
  SubgroupLtMask: [0b0000, 0b0001, 0b0011, 0b0111],
};

/** Where a shader's inputs come from. */
export interface InputSource {
  readonly environment: ShaderEnvironment;
  readonly slots: readonly InterfaceSlot[];
  isHelper(): Bool;
}

/** An input that is fetched, or interpolated, where it is read. */
export function inputRegister(leaf: InterfaceLeaf, source: InputSource): Register {
  const { scalar } = leaf;
  const word = (place: InterfaceLeaf["place"], at: InterpolationPoint) => {
    if ("builtIn" in place) return builtIn(place.builtIn, place.index, source);
    const { location, component } = place;
    const slot = source.slots.find((candidate) => {
      const within = component - candidate.component;
      return candidate.location === location && within >= 0 && within < candidate.components;
    });
    return source.environment.input(slot ?? malformed(`${leaf.name} is not an input`), component, at);
  };
  return {
    get(at = POINTS[leaf.sampling]) {
      return fromInterfaceWords(
        scalar,
        wordPlaces(leaf).map((place) => word(place, at)),
      );
    },
    set: () => malformed(`a store to the input ${leaf.name}`),
  };
}

function builtIn(name: string, index: number, source: InputSource): Int {
  if (name === "HelperInvocation") return source.isHelper().mask;
  if (name === "SubgroupSize") return int(QUAD);
  if (name === "SubgroupLocalInvocationId") return laneInQuad();
  if (name in SUBGROUP_MASKS) return index === 0 ? perLane(SUBGROUP_MASKS[name]) : int(0);
  if (name === "ShadingRateKHR") {
    // A fragment is 1, 2 or 4 pixels wide and high, and half of that is its logarithm.
    const [width, height] = [0, 1].map((axis) => source.environment.builtIn("FragSizeEXT", axis).shr(1));
    return width.shl(2).or(height);
  }
  return source.environment.builtIn(name, index);
}

/** The inverse of `outputWords`. */
export function fromInterfaceWords(scalar: ScalarType, words: readonly Int[]): Leaf {
  return scalar.bits >= 32 ? fromBits(scalar, words) : fit(scalar, fromBits({ ...scalar, bits: 32 }, words));
}

/** An output's words as the next stage takes them: a narrow number is widened to 32 bits. */
export function outputWords({ scalar }: Pick<InterfaceLeaf, "scalar">, value: Leaf): readonly Int[] {
  if (value instanceof Float) return [value.bits];
  if (isIntegral(value) && scalar.kind === "sint" && scalar.bits < 32) return [lowWord(signExtend(value, scalar.bits))];
  return toBits(scalar, value);
}
