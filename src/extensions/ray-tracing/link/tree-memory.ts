import { QUAD } from "../../../jit/ir/constants.ts";
import type { Heap } from "../../../runtime/heap.ts";
import { InstanceRecord, LEAF_ROWS, LINK, NodeRecord, StructureRecord, TAG } from "../kernels/tree.ts";
import type { AccelerationStructure } from "../record/operations.ts";

/**
 * How many primitives a leaf can have, the bytes that each takes, and the tag of a leaf with one. A triangle's 11
 * words are padded to 12, so that every leaf's address has room for the tag.
 */
const LEAVES = {
  triangles: { size: QUAD, bytes: 48, tag: 1 },
  boxes: { size: 1, bytes: 4 * LEAF_ROWS.coordinates, tag: TAG.box },
  instances: { size: 1, bytes: InstanceRecord.bytes, tag: TAG.instance },
};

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

  get nodeCount(): number {
    return this.#read("nodeCount");
  }

  /** Its part of a `BuildRecord`. */
  get layout() {
    const { size, bytes, tag } = this.#leaf;
    const places = { structure: this.address, order: this.#order, leaves: this.#leaves, nodes: this.#nodes };
    return { ...places, leafShift: 31 - Math.clz32(size), leafTag: tag, leafBytes: bytes };
  }

  /** Begins a tree over so many primitives, and says whether it needs nodes. A box is tested only as the child of one. */
  restart(primitiveCount: number): boolean {
    const { ints } = this.#heap;
    const { size, tag } = this.#leaf;
    for (let i = 0, first = this.#order >>> 2; i < primitiveCount; i++) ints[first + i] = i;
    const needsNodes = primitiveCount > (this.structure.holds === "boxes" ? 0 : size);
    const root = needsNodes || primitiveCount === 0 ? LINK.empty : this.#leaves + tag + primitiveCount - 1;
    StructureRecord.write(this.#heap, this.address, { root, primitiveCount, nodeCount: 0 });
    return needsNodes;
  }

  /** Ends a build, once the bounds are known. */
  noteReach(): void {
    const bounds = [0, 1, 2, 3, 4, 5].map((i) => StructureRecord.read(this.#heap, this.address, "bounds", i));
    const reach = bounds[0] <= bounds[3] ? Math.max(...bounds.map(Math.abs)) : 0;
    StructureRecord.write(this.#heap, this.address, { reach });
  }

  /** The source holds the same kind of primitive, and no more than there is room for. */
  copyFrom(source: TreeMemory): void {
    const { ints, bytes } = this.#heap;
    const { primitiveCount: count, nodeCount } = source;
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
