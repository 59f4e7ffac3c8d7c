import { QUAD } from "../../../jit/ir/constants.ts";
import type { Heap } from "../../../runtime/heap.ts";
import { RAY_LIMITS } from "../constants.ts";
import { InstanceRecord, LEAF_ROWS, LINK, MAX_DEPTH, NodeRecord, StructureRecord, TAG } from "../kernels/tree.ts";
import type { AccelerationStructure } from "../record/operations.ts";
import { BOX_WORDS, clearBox, growBox } from "./box.ts";
import { halve, Splitter, type Stretch } from "./splitter.ts";

/** What a tree is built over. One that is inactive has an empty box. */
export interface Primitives {
  readonly boxes: Float32Array;
  /** Writes one primitive of a leaf of `count`. The leaf's place is in words. */
  write(primitive: number, leaf: number, lane: number, count: number): void;
}

/**
 * How many primitives a leaf can have, the bytes that each takes, and the tag of a leaf with one. A triangle's 11
 * words are padded to 12, so that every leaf's address has room for the tag.
 */
const LEAVES = {
  triangles: { size: QUAD, bytes: 48, tag: 1 },
  boxes: { size: 1, bytes: 4 * LEAF_ROWS.coordinates, tag: TAG.box },
  instances: { size: 1, bytes: InstanceRecord.bytes, tag: TAG.instance },
};

/** From here on spans are quartered whatever their shape, which brings the largest down to leaves in time. */
const LAST_FREE_DEPTH = MAX_DEPTH - Math.ceil((32 - Math.clz32(RAY_LIMITS.maxPrimitiveCount)) / 2);

const aligned = (bytes: number) => Math.ceil(bytes / NodeRecord.bytes) * NodeRecord.bytes;

/** An acceleration structure's memory: its record, the order of its primitives, their leaves, and the nodes. */
export class TreeMemory {
  readonly structure: AccelerationStructure;
  readonly address: number;
  readonly #heap: Heap;
  readonly #leaf: (typeof LEAVES)[keyof typeof LEAVES];
  readonly #order: number;
  readonly #leaves: number;
  readonly #nodes: number;

  constructor(heap: Heap, structure: AccelerationStructure) {
    const { capacity, holds } = structure;
    this.structure = structure;
    this.#heap = heap;
    this.#leaf = LEAVES[holds];
    // A node with a child to spare has only leaves, and more primitives than one can take. The others have four children.
    const mostNodes = 1 + Math.ceil(holds === "triangles" ? capacity / 3 : (2 * capacity) / 3);
    this.address = heap.allocate(StructureRecord.bytes);
    this.#order = heap.reserve(4 * capacity);
    this.#leaves = heap.allocate(aligned(capacity * this.#leaf.bytes));
    this.#nodes = heap.reserve(mostNodes * NodeRecord.bytes, NodeRecord.bytes);
  }

  /** A ray can start only in a top-level structure. */
  get deviceAddress(): number | undefined {
    return this.structure.holds === "instances" ? this.structure.reference : undefined;
  }

  get isBuilt(): boolean {
    return this.#read("root") !== 0;
  }

  get primitiveCount(): number {
    return this.#read("primitiveCount");
  }

  get bounds(): Float32Array {
    const first = (this.address + StructureRecord.offsets.bounds) >>> 2;
    return this.#heap.floats.subarray(first, first + BOX_WORDS);
  }

  /** Decides the shape of the tree, for `fit` to fill in. `watchClock` may throw, and then it is left empty. */
  arrange(boxes: Float32Array, watchClock: () => void): void {
    const { ints } = this.#heap;
    const { size, bytes, tag } = this.#leaf;
    const primitiveCount = boxes.length / BOX_WORDS;
    const order = ints.subarray(this.#order >>> 2, (this.#order >>> 2) + primitiveCount);
    for (let i = 0; i < primitiveCount; i++) order[i] = i;
    const splitter = new Splitter(boxes, order, size);
    StructureRecord.write(this.#heap, this.address, { root: LINK.empty, primitiveCount: 0, nodeCount: 0 });
    let nodeCount = 0;

    const sizeOf = ({ start, end }: Stretch) => end - start;
    const linkTo = (span: Stretch, depth: number): number =>
      sizeOf(span) > size ? nodeOver(span, depth) : this.#leaves + span.start * bytes + tag + sizeOf(span) - 1;
    const nodeOver = (whole: Stretch, depth: number): number => {
      if (nodeCount % 1024 === 0) watchClock();
      const node = this.#nodes + nodeCount++ * NodeRecord.bytes;
      const isFree = depth < LAST_FREE_DEPTH;
      const weight = (span: Stretch) => (sizeOf(span) <= size ? -1 : isFree ? span.area : sizeOf(span));
      const spans = [whole];
      while (spans.length < QUAD) {
        const heaviest = spans.reduce((a, b) => (weight(b) > weight(a) ? b : a));
        if (weight(heaviest) < 0) break;
        spans.splice(spans.indexOf(heaviest), 1, ...(isFree ? splitter.split(heaviest) : halve(heaviest)));
      }
      for (let lane = 0; lane < QUAD; lane++) {
        ints[childWord(node, lane)] = lane < spans.length ? linkTo(spans[lane], depth + 1) : LINK.empty;
      }
      return node;
    };

    // A box is tested only as the child of a node.
    const linkToRoot = this.structure.holds === "boxes" ? nodeOver : linkTo;
    const root = primitiveCount > 0 ? linkToRoot({ start: 0, end: primitiveCount, area: 0 }, 0) : LINK.empty;
    StructureRecord.write(this.#heap, this.address, { root, primitiveCount, nodeCount });
  }

  /** Writes the primitives into the leaves, and the box of every child into its node. */
  fit(primitives: Primitives): void {
    const { ints, floats } = this.#heap;
    const { bytes, tag } = this.#leaf;
    const path = new Float32Array((MAX_DEPTH + 2) * BOX_WORDS);
    const measure = (link: number, box: number): void => {
      clearBox(path, box);
      if (link === LINK.empty) return;
      const address = link - (link & TAG.mask);
      if (address !== link) {
        const count = link - address - tag + 1;
        const first = (this.#order >>> 2) + (address - this.#leaves) / bytes;
        for (let lane = 0; lane < count; lane++) {
          primitives.write(ints[first + lane], address >>> 2, lane, count);
          growBox(path, box, primitives.boxes, ints[first + lane] * BOX_WORDS);
        }
        return;
      }
      const child = box + BOX_WORDS;
      for (let lane = 0; lane < QUAD; lane++) {
        measure(ints[childWord(address, lane)] >>> 0, child);
        growBox(path, box, path, child);
        const planes = (address >>> 2) + NodeRecord.wordOffsets.planes + lane;
        for (let axis = 0; axis < 3; axis++) {
          floats[planes + 2 * axis * QUAD] = path[child + axis];
          floats[planes + (2 * axis + 1) * QUAD] = path[child + axis + 3];
        }
      }
    };
    measure(this.#read("root"), 0);
    const bounds = path.subarray(0, BOX_WORDS);
    const reach = bounds[0] <= bounds[3] ? Math.max(...bounds.map(Math.abs)) : 0;
    StructureRecord.write(this.#heap, this.address, { bounds, reach });
  }

  /** The source holds the same kind of primitive, and no more than there is room for. */
  copyFrom(source: TreeMemory): void {
    const { ints, bytes } = this.#heap;
    const [count, nodeCount] = [source.primitiveCount, source.#read("nodeCount")];
    const copy = (to: number, from: number, length: number) => bytes.copyWithin(to, from, from + length);
    copy(this.address, source.address, StructureRecord.bytes);
    copy(this.#order, source.#order, 4 * count);
    copy(this.#leaves, source.#leaves, count * this.#leaf.bytes);
    copy(this.#nodes, source.#nodes, nodeCount * NodeRecord.bytes);
    const move = (word: number) => {
      if (ints[word] === LINK.empty) return;
      ints[word] += (ints[word] & TAG.mask) === TAG.node ? this.#nodes - source.#nodes : this.#leaves - source.#leaves;
    };
    move((this.address >>> 2) + StructureRecord.wordOffsets.root);
    for (let node = 0; node < nodeCount; node++) {
      for (let lane = 0; lane < QUAD; lane++) move(childWord(this.#nodes + node * NodeRecord.bytes, lane));
    }
  }

  #read(field: "root" | "primitiveCount" | "nodeCount"): number {
    return StructureRecord.read(this.#heap, this.address, field);
  }
}

function childWord(node: number, lane: number): number {
  return (node >>> 2) + NodeRecord.wordOffsets.children + lane;
}
