import { defineRecord, type Float, type Int, QUAD } from "../../../jit/build/mod.ts";
import { BARYCENTRIC_WORDS, RAY_LIMITS } from "../constants.ts";
import { endOf, LaneWords } from "./lane-words.ts";
import { InstanceRecord, MAX_DEPTH } from "./tree.ts";

export const AXES = [0, 1, 2];

/** As a ray query gives the type of its committed hit. */
export const HIT_TYPE = { none: 0, triangle: 1, box: 2 } as const;

/** The offsets in what a ray leaves for later: a link, and the distance at which it enters that box. */
export const StackEntry = { link: 0, distance: 4, bytes: 8 } as const;

/** Each node of two trees leaves at most three children for later. Below them lie `done` and `leave`. */
export const STACK_WORDS = ((2 * MAX_DEPTH * (QUAD - 1) + 2) * StackEntry.bytes) / 4;

/** What the traversal keeps for a quad of rays. Their `rayState` follows it. */
export const TraversalRecord = defineRecord({
  /** Since the last look at the clock. It may start as anything. */
  steps: "int",
  // The rest is memory only so that a vector's lanes, or an axis, can be picked by number.
  origin: ["float", 3],
  direction: ["float", 3],
  distances: ["float", QUAD],
  barycentrics: ["float", BARYCENTRIC_WORDS * QUAD],
  stacks: ["int", QUAD * STACK_WORDS],
});

function hitState({ int, float }: LaneWords) {
  return {
    type: int(),
    t: float(),
    /** The address of its record. */
    instance: int(),
    primitive: int(),
    /** With `OPAQUE_BIT` as the flags of the instance and the ray leave it. */
    geometry: int(),
    kind: int(),
    /** The address of a triangle's first coordinate, plus one less than the triangles of its leaf. 0 for a box. */
    corners: int(),
    attributes: Array.from({ length: RAY_LIMITS.maxRayHitAttributeSize / 4 }, int),
  };
}

function rayState(words: LaneWords) {
  const { int, float } = words;
  return {
    structure: int(),
    flags: int(),
    cullMask: int(),
    origin: AXES.map(float),
    direction: AXES.map(float),
    tMin: float(),
    /** The link to go on from, the triangles of it that are dealt with, and the instance that it lies in, if any. */
    next: int(),
    passed: int(),
    instance: int(),
    /** In bytes, above the entry at the bottom. */
    stackHeight: int(),
    candidate: hitState(words),
    /** Until there is a hit, its `t` is the ray's tMax. */
    committed: hitState(words),
  };
}

export type HitState = ReturnType<typeof hitState>;
export type RayState = ReturnType<typeof rayState>;

/** The memory of a quad of rays. */
export const RAYS_BYTES = endOf(rayState, TraversalRecord.bytes);

/** The state of all four rays at an address, or with `lane` of one. */
export function rayStateAt(rays: Int, lane?: Int): RayState {
  return rayState(new LaneWords(lane ? rays.add(lane.shl(2)) : rays, !lane, TraversalRecord.bytes));
}

/** A ray without its range of t. */
export interface Line {
  readonly origin: readonly Float[];
  readonly direction: readonly Float[];
}

/** A ray as its shader gave it. */
export const worldRay = ({ origin, direction }: RayState): Line => ({
  origin: origin.map((each) => each.get()),
  direction: direction.map((each) => each.get()),
});

/** A ray in the space of an instance. Its direction is not normalized, so t means the same in both spaces. */
export function objectRay({ origin, direction }: Line, instance: Int): Line {
  const { worldToObject } = InstanceRecord.constantAt(instance);
  const turn = (vector: readonly Float[], row: number) =>
    vector.map((each, column) => each.mul(worldToObject.get(4 * row + column))).reduce((a, b) => a.add(b));
  return {
    origin: AXES.map((row) => turn(origin, row).add(worldToObject.get(4 * row + 3))),
    direction: AXES.map((row) => turn(direction, row)),
  };
}
