import {
  broadcast,
  choose,
  defineKernel,
  type Float,
  forRange,
  type Int,
  type Kernel,
  laneInQuad,
  load,
  loadConstant,
  perLane,
  QUAD,
  store,
  when,
} from "../../../jit/build/mod.ts";
import { LEAF_ROWS, LINK, NodeRecord, StructureRecord, TAG } from "../kernels/tree.ts";
import { type Box, emptyBox, loadBox, union } from "./box.ts";
import { BuildRecord, type BuildView, ExtentRecord, NODES_PER_JOB } from "./records.ts";

const axisOfLane = () => perLane([0, 1, 2, 2]);
const isNode = (link: Int) => link.and(TAG.mask).eq(TAG.node);
const nodeAt = (build: BuildView, number: Int) => NodeRecord.at(build.nodes.get().add(number.mul(NodeRecord.bytes)));
const vectorsOf = ({ lower, upper }: Box) => [lower, upper];

function copyWords(to: Int, from: Int, bytes: Int): void {
  const whole = bytes.andNot(15);
  forRange(0, whole, 16, (offset) => store.quad(to.add(offset), load.quad(from.add(offset))));
  forRange(whole, bytes, 4, (offset) => store.word(to.add(offset), load.word(from.add(offset))));
}

/** Each row is stored as a whole vector. What is too much lands on the next row, or on the padding of two triangles. */
function interleaveTriangles(leaf: Int, from: Int, count: Int): void {
  const rows = [0, 16, 32].flatMap((offset) => load.four(from, offset)).slice(0, LEAF_ROWS.coordinates + 9);
  for (const [row, words] of rows.entries()) store.quad(leaf.add(count.mul(4 * row)), words);
}

/** Writes the primitives of a leaf into it, and gives their box. */
function fillLeaf(build: BuildView, link: Int): Box {
  const write = () => {
    const [address, bytes] = [link.andNot(TAG.mask), build.leafBytes.get()];
    const last = link.and(TAG.mask).sub(build.leafTag.get());
    // Lanes that a small leaf does not need repeat its last primitive.
    const lanes = laneInQuad().min(last);
    const places = address.sub(build.leaves.get()).divUnsigned(bytes).add(lanes);
    const primitives = load.word(build.order.get().add(places.shl(2)));
    const from = build.contents.get().add(primitives.mul(bytes));
    when(
      last.eq(0),
      () => copyWords(address, broadcast(from, 0), bytes),
      () => interleaveTriangles(address, from, last.add(1)),
    );
    const numbers = build.isArranged.get().ne(0).select(places, primitives);
    const extents = build.extents.get().add(numbers.mul(ExtentRecord.bytes));
    return vectorsOf([0, 1, 2, 3].map((lane) => loadBox(loadConstant, broadcast(extents, lane))).reduce(union));
  };
  const [lower, upper] = choose(link.eq(LINK.empty), () => vectorsOf(emptyBox()), write);
  return { lower, upper };
}

/** The box round a node's children. */
function measureNode(link: Int): Box {
  const side = (row: number): Float[] =>
    load.four(NodeRecord.at(link).planes.address(axisOfLane().mul(2 * QUAD)), 4 * QUAD * row).map((x) => x.asFloat);
  return { lower: side(0).reduce((a, b) => a.min(b)), upper: side(1).reduce((a, b) => a.max(b)) };
}

/** Visits the children of a node that are nodes, or those that are not, and gives each the box that it is measured at. */
function fitChildren(node: ReturnType<typeof nodeAt>, areNodes: boolean, measure: (link: Int) => Box): void {
  forRange(0, QUAD, 1, (child) => {
    const link = node.children.get(child);
    when(areNodes ? isNode(link) : isNode(link).not(), () => {
      const place = axisOfLane()
        .mul(2 * QUAD)
        .add(child);
      for (const [row, planes] of vectorsOf(measure(link)).entries()) node.planes.set(planes, place.add(QUAD * row));
    });
  });
}

/** `(scratch, build, job)`: fills the leaves of a job's nodes, and fits their boxes. */
export function fitLeavesKernel(): Kernel {
  return defineKernel(QUAD, (_, buildAddress, job) => {
    const build = BuildRecord.constantAt(buildAddress);
    const first = job.mul(NODES_PER_JOB);
    const end = first.add(NODES_PER_JOB).min(StructureRecord.constantAt(build.structure.get()).nodeCount.get());
    forRange(first, end, 1, (number) => fitChildren(nodeAt(build, number), false, (link) => fillLeaf(build, link)));
  });
}

/** `(scratch, build)`: then fits the other boxes, from the last node back to the root. It is little work. */
export function fitNodesKernel(): Kernel {
  return defineKernel(QUAD, (_, buildAddress) => {
    const build = BuildRecord.constantAt(buildAddress);
    const { root, nodeCount, bounds } = StructureRecord.at(build.structure.get());
    const count = nodeCount.get();
    forRange(0, count, 1, (step) => fitChildren(nodeAt(build, count.sub(step).sub(1)), true, measureNode));
    const link = root.get();
    const corners = choose(
      isNode(link),
      () => vectorsOf(measureNode(link)),
      () => vectorsOf(fillLeaf(build, link)),
    );
    for (const [i, corner] of corners.entries()) bounds.set(corner, axisOfLane().add(3 * i));
  });
}
