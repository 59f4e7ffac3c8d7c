import {
  type Bool,
  ballot,
  block,
  boundedLoop,
  choose,
  defineKernel,
  type Float,
  float,
  type Int,
  int,
  type Kernel,
  load,
  perLane,
  pollTimeLimit,
  QUAD,
  type Scope,
  store,
  type Variable,
  type ViewOf,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import { RAY_FLAGS } from "../constants.ts";
import { type BoxHits, boxTest } from "./box-test.ts";
import { hasFlag, judge } from "./culling.ts";
import {
  HIT_TYPE,
  type HitState,
  type Line,
  objectRay,
  type RayState,
  rayStateAt,
  STACK_WORDS,
  StackEntry,
  TraversalRecord,
  worldRay,
} from "./ray-state.ts";
import { InstanceRecord, LEAF_ROWS, LINK, NodeRecord, StructureRecord, TAG } from "./tree.ts";
import { type TriangleHits, triangleTest } from "./triangle-test.ts";

const STEPS_BETWEEN_POLLS = 1 << 16;
/** As the distance of a stack entry: nearer than any hit. */
const ALWAYS = 1 << 31;

const withoutLowest = (bits: Int) => bits.and(bits.sub(1));

function forEachBit(bits: Int, visit: (bit: Int) => void): void {
  const left = variable(bits);
  boundedLoop(({ exitIf }) => {
    exitIf(left.get().eq(0));
    visit(left.get().trailingZeros());
    left.update(withoutLowest);
  });
}

/**
 * One ray's walk, from where it last stopped to its end or to a candidate that a shader must judge. All control flow is
 * uniform: the lanes hold the children of a node, or the triangles of a leaf.
 */
class Walk {
  readonly #ray: RayState;
  readonly #memory: ViewOf<typeof TraversalRecord>;
  readonly #bottom: Int;
  /** The address of the stack's topmost entry. */
  readonly #top: Variable<Int>;
  readonly #next: Variable<Int>;
  readonly #tMax: Variable<Float>;
  readonly #steps: Variable<Int>;

  constructor(rays: Int, lane: Int) {
    this.#ray = rayStateAt(rays, lane);
    this.#memory = TraversalRecord.at(rays);
    this.#bottom = this.#memory.stacks.address(lane.mul(STACK_WORDS));
    this.#top = variable(this.#bottom.sub(StackEntry.bytes));
    this.#push(int(LINK.done), int(ALWAYS));
    this.#top.update((bottom) => bottom.add(this.#ray.stackHeight.get()));
    this.#next = variable(this.#ray.next.get());
    this.#tMax = variable(this.#ray.committed.t.get());
    this.#steps = variable(this.#memory.steps.get());
  }

  write(): void {
    boundedLoop((stop) =>
      block((changeSpace) => {
        this.#watchClock();
        stop.exitIf(this.#next.get().eq(LINK.done));
        this.#crossInstances(changeSpace);
        this.#walkSpace(stop);
      }),
    );
    this.#ray.next.set(this.#next.get());
    this.#ray.stackHeight.set(this.#top.get().sub(this.#bottom));
    this.#memory.steps.set(this.#steps.get());
  }

  #watchClock(): void {
    this.#steps.update((steps) => steps.add(1));
    when(this.#steps.get().gtUnsigned(STEPS_BETWEEN_POLLS), () => {
      pollTimeLimit();
      this.#steps.set(int(0));
    });
  }

  #push(link: Int, distance: Int): void {
    this.#top.update((top) => top.add(StackEntry.bytes));
    store.word(this.#top.get(), link, StackEntry.link);
    store.word(this.#top.get(), distance, StackEntry.distance);
  }

  /** Takes the topmost link that is not behind the closest hit. Floats from zero on are in the order of their bits. */
  #pop(): void {
    boundedLoop(({ exitIf }) => {
      const top = this.#top.get();
      this.#next.set(load.word(top, StackEntry.link));
      this.#top.set(top.sub(StackEntry.bytes));
      exitIf(load.word(top, StackEntry.distance).le(this.#tMax.get().bits.and(0x7fffffff)));
    });
  }

  /** Enters or leaves an instance, if the next link says so. */
  #crossInstances(again: Scope): void {
    const next = this.#next.get();
    when(next.and(TAG.mask).ge(TAG.instance), () => {
      // `leave` reads as an instance of zeros, whose mask lets no ray in.
      const address = next.and(~TAG.mask);
      const instance = InstanceRecord.at(address);
      when(hasFlag(instance.mask.get(), this.#ray.cullMask.get()).not(), () => {
        this.#ray.instance.set(0);
        this.#pop();
        again.exit();
      });
      this.#ray.instance.set(address);
      this.#push(int(LINK.leave), int(ALWAYS));
      this.#next.set(StructureRecord.at(instance.structure.get()).root.get());
    });
  }

  /** Walks one tree, until a link leads into another or out of it. */
  #walkSpace(stop: Scope): void {
    const ray = this.#ray;
    const instance = ray.instance.get();
    const describe = ({ origin, direction }: Line, structure: Int) => [
      StructureRecord.at(structure).reach.get(),
      ...origin,
      ...direction,
    ];
    const [reach, ...words] = choose(
      instance.eq(0),
      () => describe(worldRay(ray), ray.structure.get()),
      () => describe(objectRay(worldRay(ray), instance), InstanceRecord.at(instance).structure.get()),
    );
    const line = { origin: words.slice(0, 3), direction: words.slice(3) };
    const [testBoxes, testTriangles] = [boxTest(line, reach), triangleTest(line, this.#memory)];
    const tMin = ray.tMin.get();

    boundedLoop((space) => {
      boundedLoop(({ exitIf }) => {
        const node = this.#next.get();
        exitIf(node.and(TAG.mask).ne(TAG.node));
        this.#steps.update((steps) => steps.add(1));
        this.#descend(node, testBoxes(node, tMin, this.#tMax.get()));
      });
      const tag = this.#next.get().and(TAG.mask);
      const leaf = this.#next.get().sub(tag);
      space.exitIf(tag.ge(TAG.instance));
      when(
        tag.eq(TAG.box),
        () => this.#meetBox(leaf, stop),
        () => {
          const wanted = int(1).shl(tag).sub(1).andNot(ray.passed.get());
          ray.passed.set(0);
          testTriangles(leaf, tag, wanted, (hits) => this.#meetTriangles(leaf, tag, hits, stop));
        },
      );
      this.#pop();
    });
  }

  /** Goes to the nearest child that is hit, and leaves the others on the stack, the farthest lowest. */
  #descend(node: Int, { lanes, distances }: BoxHits): void {
    const child = (lane: Int) => NodeRecord.at(node).children.get(lane);
    block(({ exit }) => {
      const lastly = (rest: Int, write: () => void) =>
        when(rest.eq(0), () => {
          write();
          exit();
        });
      lastly(lanes, () => this.#pop());
      let rest = withoutLowest(lanes);
      lastly(rest, () => this.#next.set(child(lanes.trailingZeros())));

      // A key is a distance with the child's lane in its last bits, so sorting needs no branches.
      const keys = distances.bits.and(-QUAD).or(perLane([0, 1, 2, 3]));
      this.#memory.distances.setQuad(keys.asFloat);
      const keyOfLowest = (bits: Int) => this.#memory.distances.get(bits.trailingZeros()).bits;
      const sorted = [keyOfLowest(lanes)];
      while (sorted.length < QUAD) {
        let key = keyOfLowest(rest);
        for (const [i, other] of sorted.entries()) [sorted[i], key] = [other.max(key), other.min(key)];
        rest = sorted.length === QUAD - 1 ? int(0) : withoutLowest(rest);
        lastly(rest, () => {
          for (const farther of sorted) this.#push(child(farther.and(QUAD - 1)), farther.and(-QUAD));
          this.#next.set(child(key.and(QUAD - 1)));
        });
        sorted.push(key);
      }
    });
  }

  /** Judges a primitive by the flags, and gives a function that makes it one of the ray's hits. */
  #identify(word: (row: number) => Int, isFront?: Bool) {
    const instance = this.#ray.instance.get();
    const instanceFlags = InstanceRecord.at(instance).flags.get();
    const judged = judge(this.#ray.flags.get(), instanceFlags, word(LEAF_ROWS.geometry), isFront);
    const record = (hit: HitState, t: Float, barycentrics: readonly Float[], corners = int(0)) => {
      hit.type.set(isFront ? HIT_TYPE.triangle : HIT_TYPE.box);
      hit.t.set(t);
      hit.instance.set(instance);
      hit.primitive.set(word(LEAF_ROWS.primitive));
      hit.geometry.set(judged.geometry);
      hit.kind.set(judged.kind);
      hit.corners.set(corners);
      for (const [i, { bits }] of barycentrics.entries()) hit.attributes[i].set(bits);
    };
    return { ...judged, record };
  }

  #meetBox(leaf: Int, stop: Scope): void {
    const { isCulled, record } = this.#identify((row) => load.word(leaf, 4 * row));
    when(isCulled.not(), () => {
      record(this.#ray.candidate, float(0), [float(0), float(0)]);
      this.#next.set(int(LINK.empty));
      this.#ray.passed.set(1);
      stop.exit();
    });
  }

  #meetTriangles(leaf: Int, count: Int, hits: TriangleHits, stop: Scope): void {
    const [ray, memory] = [this.#ray, this.#memory];
    memory.distances.setQuad(hits.t);
    for (const [i, weight] of hits.barycentrics.entries()) memory.barycentrics.setQuad(weight, i * QUAD);
    const inRange = ballot(hits.t.gt(ray.tMin.get()).and(hits.t.lt(this.#tMax.get())));
    const front = ballot(hits.isFront);
    forEachBit(hits.lanes.and(inRange), (lane) =>
      block(({ exitIf }) => {
        const t = memory.distances.get(lane);
        const placeOf = (row: number) => leaf.add(count.mul(row).add(lane).shl(2));
        const word = (row: number) => load.word(placeOf(row));
        const corners = placeOf(LEAF_ROWS.coordinates).add(count.sub(1));
        const { isCulled, isOpaque, record } = this.#identify(word, hasFlag(front.shr(lane), 1));
        exitIf(isCulled.or(t.ge(this.#tMax.get())));
        const barycentrics = [0, QUAD].map((first) => memory.barycentrics.get(lane.add(first)));
        when(isOpaque.not(), () => {
          record(ray.candidate, t, barycentrics, corners);
          // The leaf is tested again when the ray goes on.
          ray.passed.set(int(2).shl(lane).sub(1));
          stop.exit();
        });
        record(ray.committed, t, barycentrics, corners);
        this.#tMax.set(t);
        when(hasFlag(ray.flags.get(), RAY_FLAGS.terminateOnFirstHit), () => {
          this.#next.set(int(LINK.done));
          stop.exit();
        });
      }),
    );
  }
}

let kernel: Kernel | undefined;

/** `(rays, lanes)`: takes some of a quad's rays, one after another, each to its next candidate or to its end. */
export function traversalKernel(): Kernel {
  kernel ??= defineKernel(QUAD, (rays, lanes) => forEachBit(lanes, (lane) => new Walk(rays, lane).write()));
  return kernel;
}
