import {
  type Bool,
  ballot,
  broadcast,
  call,
  type Float,
  type Int,
  int,
  isActive,
  laneInQuad,
  load,
  QUAD,
  quadByQuad,
  when,
} from "../../../jit/build/mod.ts";
import type { ResourceEnvironment } from "../../../shader/environment.ts";
import type { DialectFactory } from "../../../shader/translate/dialect.ts";
import { BARYCENTRIC_WORDS, HIT_KINDS, RAY_FLAGS } from "../constants.ts";
import type { Intersection, LaneWord, Ray, RayProperty, RayQuery } from "../translate/environment.ts";
import { QUERY_INSTRUCTIONS } from "../translate/query-instructions.ts";
import { placeQueries } from "../translate/query-pointer.ts";
import { hasFlag } from "./culling.ts";
import {
  AXES,
  HIT_TYPE,
  type HitState,
  objectRay,
  RAYS_BYTES,
  type RayState,
  rayStateAt,
  worldRay,
} from "./ray-state.ts";
import { traversalKernel } from "./traverse.ts";
import { InstanceRecord, LINK, OPAQUE_BIT, StructureRecord } from "./tree.ts";

const bitsOf = (values: readonly Float[]) => values.map((value) => value.canonical().bits);

/** Lanes that are not active load too, and their memory may hold anything. */
export const addressIn = (word: LaneWord): Int => isActive().select(word.get(), int(0));

/** A triangle's three positions, from the `corners` of a hit. */
function cornersAt(place: Int): Int[] {
  const [first, rowBytes] = [place.andNot(3), place.and(3).add(1).shl(2)];
  return AXES.flatMap((corner) => AXES.map((axis) => load.word(first.add(rowBytes.mul(3 * axis + corner)))));
}

/** A ray in each lane, as a shader drives it. */
export class TracedRay implements RayQuery {
  readonly state: RayState;
  readonly #rays: Int;
  readonly #attributeWords: number;
  readonly #scattered: boolean;

  /** `rays` is the address of the quad's memory. If `scattered`, the lanes of a quad may each name another. */
  constructor(rays: Int, attributeWords = BARYCENTRIC_WORDS, scattered = false) {
    this.state = rayStateAt(rays, scattered ? laneInQuad() : undefined);
    this.#rays = rays;
    this.#attributeWords = attributeWords;
    this.#scattered = scattered;
  }

  /** Makes it a ray that has ended, with zeros for all that can be read. */
  clear(): void {
    const { flags, origin, direction, tMin, candidate, committed } = this.state;
    const hits = [candidate, committed].flatMap((hit) => [hit.t, ...this.#identity(hit)]);
    for (const word of [flags, tMin, ...origin, ...direction, ...hits]) word.set(0);
    this.terminate();
  }

  initialize(ray: Ray): void {
    const { state } = this;
    const { structure, origin, direction, tMin, tMax } = ray;
    for (const axis of AXES) {
      state.origin[axis].set(origin[axis].canonical());
      state.direction[axis].set(direction[axis].canonical());
    }
    state.structure.set(structure);
    state.flags.set(ray.flags);
    state.cullMask.set(ray.cullMask.and(0xff));
    state.tMin.set(tMin.canonical());
    state.committed.t.set(tMax.canonical());
    for (const word of [state.passed, state.instance, state.stackHeight]) word.set(0);
    for (const { type, attributes } of [state.candidate, state.committed]) {
      for (const word of [type, ...attributes.slice(BARYCENTRIC_WORDS, this.#attributeWords)]) word.set(0);
    }

    const longest = (vector: readonly Float[]) => vector.map((each) => each.abs().bits).reduce((a, b) => a.max(b));
    const isSane = longest([...origin, ...direction]).asFloat.lt(Number.POSITIVE_INFINITY);
    const root = StructureRecord.constantAt(structure).root.get();
    const canHit = isSane.and(longest(direction).ne(0)).and(tMin.le(tMax)).and(root.ne(0));
    state.next.set(canHit.select(root, int(LINK.done)));
  }

  isUnderWay(): Bool {
    return this.state.next.get().ne(LINK.done);
  }

  proceed(): Bool {
    const lanes = ballot(isActive().and(this.isUnderWay()));
    const traverse = (first: number, mask: number) =>
      call(traversalKernel(), broadcast(this.#rays, first), lanes.and(mask));
    quadByQuad(() => {
      if (!this.#scattered) traverse(0, -1);
      else for (let lane = 0; lane < QUAD; lane++) traverse(lane, 1 << lane);
    });
    return this.isUnderWay();
  }

  confirm(): void {
    when(this.#awaits(HIT_TYPE.triangle), () => this.commit());
  }

  generate(t: Float): void {
    when(this.#awaits(HIT_TYPE.box).and(this.reaches(t)), () => {
      this.state.candidate.t.set(t);
      this.commit();
    });
  }

  terminate(): void {
    this.state.next.set(LINK.done);
  }

  /** Whether a hit that a shader has found counts. */
  reaches(t: Float): Bool {
    return t.ge(this.state.tMin.get()).and(t.le(this.state.committed.t.get()));
  }

  /** Makes the candidate the closest hit. */
  commit(): void {
    const { candidate, committed, flags } = this.state;
    const targets = this.#identity(committed);
    for (const [i, word] of this.#identity(candidate).entries()) targets[i].set(word.get());
    committed.t.set(candidate.t.get());
    when(hasFlag(flags.get(), RAY_FLAGS.terminateOnFirstHit), () => this.terminate());
  }

  read(property: RayProperty, of: Intersection): readonly Int[] {
    const { state } = this;
    const hit = state[of];
    const instance = () => InstanceRecord.constantAt(addressIn(hit.instance));
    const inObject = () => objectRay(worldRay(state), addressIn(hit.instance));
    const byColumn = (matrix: "objectToWorld" | "worldToObject") => {
      const { get } = instance()[matrix];
      return [0, 1, 2, 3].flatMap((column) => AXES.map((row) => get(4 * row + column).bits));
    };
    const readers: Record<RayProperty, () => readonly Int[]> = {
      RayTMin: () => [state.tMin.get().bits],
      RayFlags: () => [state.flags.get()],
      WorldRayOrigin: () => bitsOf(worldRay(state).origin),
      WorldRayDirection: () => bitsOf(worldRay(state).direction),
      // A candidate's types count from the triangle.
      IntersectionType: () => [of === "committed" ? hit.type.get() : hit.type.get().sub(HIT_TYPE.triangle).max(0)],
      IntersectionT: () => [hit.t.get().bits],
      IntersectionInstanceCustomIndex: () => [instance().customIndex.get()],
      IntersectionInstanceId: () => [instance().index.get()],
      IntersectionInstanceShaderBindingTableRecordOffset: () => [instance().recordOffset.get()],
      IntersectionGeometryIndex: () => [hit.geometry.get().and(~OPAQUE_BIT)],
      IntersectionPrimitiveIndex: () => [hit.primitive.get()],
      IntersectionBarycentrics: () => hit.attributes.slice(0, BARYCENTRIC_WORDS).map((word) => word.get()),
      IntersectionFrontFace: () => [hit.kind.get().eq(HIT_KINDS.frontFacing).mask],
      IntersectionCandidateAABBOpaque: () => [hit.geometry.get().and(OPAQUE_BIT)],
      IntersectionObjectRayOrigin: () => bitsOf(inObject().origin),
      IntersectionObjectRayDirection: () => bitsOf(inObject().direction),
      IntersectionObjectToWorld: () => byColumn("objectToWorld"),
      IntersectionWorldToObject: () => byColumn("worldToObject"),
      IntersectionTriangleVertexPositions: () => cornersAt(addressIn(hit.corners)),
    };
    return readers[property]();
  }

  #awaits(type: number): Bool {
    return this.isUnderWay().and(this.state.candidate.type.get().eq(type));
  }

  /** All the words of a hit but its t. */
  #identity({ type, instance, primitive, geometry, kind, corners, attributes }: HitState): LaneWord[] {
    return [type, instance, primitive, geometry, kind, corners, ...attributes.slice(0, this.#attributeWords)];
  }
}

/** Gives an invocation `count` ray queries, by index. */
function rayQueries(privateMemory: ResourceEnvironment["privateMemory"], count: number) {
  const first = broadcast(privateMemory((count * RAYS_BYTES) / QUAD), 0);
  const query = (index: Int) =>
    new TracedRay(first.add(index.mul(RAYS_BYTES)), BARYCENTRIC_WORDS, index.constant === undefined);
  for (let i = 0; i < count; i++) query(int(i)).clear();
  return query;
}

/** Ray queries, for a shader of any stage. */
export const rayQueryDialect: DialectFactory = (shader, { privateMemory }) => ({
  placed: placeQueries(shader, (count) => rayQueries(privateMemory, count)),
  handlers: QUERY_INSTRUCTIONS,
});
