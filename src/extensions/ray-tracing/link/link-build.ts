import { InputError } from "../../../base/errors.ts";
import type { Origin } from "../../../commands/command-buffer.ts";
import type { LinkContext } from "../../../device/link-context.ts";
import type { Step } from "../../../device/linker.ts";
import { QUAD } from "../../../jit/ir/constants.ts";
import type { LoadedKernel } from "../../../runtime/kernel-table.ts";
import { arrangeTreeKernel } from "../build/arrange.ts";
import { fitLeavesKernel, fitNodesKernel } from "../build/fit.ts";
import { readInstancesKernel } from "../build/read-instances.ts";
import { readBoxesKernel, readTrianglesKernel } from "../build/read-primitives.ts";
import {
  BuildRecord,
  ExtentRecord,
  LARGEST_SUBTREE,
  NODES_PER_JOB,
  PRIMITIVES_PER_JOB,
  SourceRecord,
  SpanRecord,
} from "../build/records.ts";
import { INSTANCE_LAYOUT } from "../constants.ts";
import { OPAQUE_BIT, StructureRecord } from "../kernels/tree.ts";
import type { BoxGeometry, BuildInput, TriangleGeometry } from "../record/operations.ts";
import type { TreeMemory } from "./tree-memory.ts";

/** A session's structures, by their references. */
export type Trees = ReadonlyMap<number, TreeMemory>;

/** A build as it is linked. `record` is the address of its `BuildRecord`. */
interface Build {
  readonly context: LinkContext;
  readonly origin: Origin;
  readonly record: number;
}

const NO_INSTANCE = 0xffffffff;

type SourceContents = Parameters<typeof SourceRecord.write>[2] & { readonly count: number };

/** Gives what reads one source, and then tells what its `fault` has become. */
function linkSource({ context, record }: Build, kernel: LoadedKernel, contents: SourceContents): () => number {
  const { heap } = context;
  const source = heap.allocate(SourceRecord.bytes, 16);
  SourceRecord.write(heap, source, { ...contents, build: record });
  const { count, fault = 0 } = contents;
  return () => {
    SourceRecord.write(heap, source, { fault });
    context.parallel(kernel, source, Math.ceil(count / PRIMITIVES_PER_JOB));
    return SourceRecord.read(heap, source, "fault");
  };
}

function linkGeometries(build: Build, geometries: readonly (BoxGeometry | TriangleGeometry)[]): Step {
  const { context, origin } = build;
  let first = 0;
  const sources = geometries.map((geometry, index) => {
    const { count, stride, opaque } = geometry;
    const data = context.addressOf(geometry.data);
    const common = { first, count, stride, data, geometry: opaque ? index | OPAQUE_BIT : index };
    first += count;
    if (!("format" in geometry)) return linkSource(build, context.kernel(readBoxesKernel, undefined), common);
    const { format, vertexCount, indices, transform } = geometry;
    const form = { format, indexBytes: indices?.bytes ?? 0, isTransformed: transform !== undefined };
    return linkSource(build, context.kernel(readTrianglesKernel, form), {
      ...common,
      vertexCount,
      indices: indices && context.addressOf(indices.data),
      transform: transform && context.addressOf(transform),
    });
  });
  return () => {
    const strays = sources.reduce((sum, read) => sum + read(), 0);
    const message = `indices are past the last vertex (${strays} in all), so their triangles are left out`;
    if (strays > 0) context.frame.warnings.push({ severity: "warning", message, at: origin.at });
  };
}

function linkInstances(build: Build, trees: Trees, input: BuildInput & { holds: "instances" }): Step {
  const { context, origin } = build;
  const { heap } = context;
  const data = input.data instanceof Uint8Array ? heap.allocate(input.data.length) : context.addressOf(input.data);
  if (input.data instanceof Uint8Array) heap.bytes.set(input.data, data);
  const referenceCount = trees.size + 1;
  const references = heap.allocate(4 * referenceCount);
  for (const [reference, { structure, address }] of trees) {
    if (structure.holds !== "instances") heap.ints[references / 4 + reference] = address;
  }
  const contents = { count: input.count, data, references, referenceCount, fault: NO_INSTANCE };
  const read = linkSource(build, context.kernel(readInstancesKernel, undefined), contents);
  return () => {
    const instance = read();
    if (instance === NO_INSTANCE) return;
    const place = data + instance * INSTANCE_LAYOUT.bytes + INSTANCE_LAYOUT.reference;
    const reference = new DataView(heap.bytes.buffer).getBigUint64(place, true);
    const name = trees.get(Number(reference))?.structure.name;
    const what = name === undefined ? reference : `"${name}"`;
    throw new InputError(
      `instance ${instance} refers to ${what}, which is not a bottom-level structure that has been built`,
      {
        at: origin.at,
        help: "a reference is the value NAME.reference, or 0 for an inactive instance",
        rule: "VUID-vkCmdBuildAccelerationStructureNV-accelerationStructureReference-03786",
      },
    );
  };
}

/** Each round makes one level of the large nodes, and all that lies below the small ones. */
function linkArrangement({ context, record }: Build, target: TreeMemory, count: number): Step {
  const { heap } = context;
  const kernel = context.kernel(arrangeTreeKernel, undefined);
  const listBytes = QUAD * Math.ceil(count / LARGEST_SUBTREE) * SpanRecord.bytes;
  return () => {
    if (!target.restart(count)) return;
    let [spans, nextSpans] = [heap.allocate(listBytes), heap.allocate(listBytes)];
    SpanRecord.write(heap, spans, { end: count, link: target.address + StructureRecord.offsets.root });
    BuildRecord.write(heap, record, { bins: heap.reserve(4 * count), isArranged: 1 });
    for (let jobs = 1; jobs > 0; [spans, nextSpans] = [nextSpans, spans]) {
      BuildRecord.write(heap, record, { spans, nextSpans, nextSpanCount: 0 });
      context.parallel(kernel, record, jobs);
      jobs = BuildRecord.read(heap, record, "nextSpanCount");
    }
  };
}

/** Links a build into `target`. An update keeps the shape that its tree has when the step runs. */
export function linkBuild(
  context: LinkContext,
  trees: Trees,
  { origin, target, input, isUpdate }: { origin: Origin; target: TreeMemory; input: BuildInput; isUpdate: boolean },
): Step {
  const { heap } = context;
  const { count } = input;
  const build = { context, origin, record: heap.allocate(BuildRecord.bytes) };
  BuildRecord.write(heap, build.record, target.layout);
  const read =
    input.holds === "instances" ? linkInstances(build, trees, input) : linkGeometries(build, input.geometries);
  const arrange = isUpdate ? undefined : linkArrangement(build, target, count);
  const [fitLeaves, fitNodes] = [fitLeavesKernel, fitNodesKernel].map((kernel) => context.kernel(kernel, undefined));
  return () => {
    const free = heap.mark();
    try {
      const [extents, contents] = [ExtentRecord.bytes, target.layout.leafBytes].map((each) =>
        heap.reserve(count * each),
      );
      BuildRecord.write(heap, build.record, { extents, contents });
      read();
      arrange?.();
      context.parallel(fitLeaves, build.record, Math.ceil(target.nodeCount / NODES_PER_JOB));
      context.parallel(fitNodes, build.record, 1);
      target.noteReach();
    } finally {
      free();
    }
  };
}
