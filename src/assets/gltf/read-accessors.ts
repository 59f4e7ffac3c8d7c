import { type Accessor, type GLTF, type JSONDocument, Logger, WebIO } from "@gltf-transform/core";
import { checkLimit } from "../limits.ts";
import { dracoCounts } from "./draco-counts.ts";
import type { Field } from "./field.ts";
import type { GltfFile } from "./gltf-file.ts";

const DRACO = "KHR_draco_mesh_compression";
const INDEX_BYTES = { 5121: 1, 5123: 2, 5125: 4 };
const COMPONENT_BYTES = { 5120: 1, 5122: 2, 5126: 4, ...INDEX_BYTES };
const COMPONENTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
/** What a normalised integer is divided by. */
const FULL_SCALE: Partial<Record<number, number>> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };

/** An accessor's elements, packed. */
export interface Tuples {
  readonly values: ArrayLike<number>;
  readonly width: number;
  readonly count: number;
}

/** The elements of the accessor that an index refers to, which must have one of these numbers of components. */
export type Accessors = (index: Field, ...widths: number[]) => Tuples;

/**
 * Decodes the accessors with glTF-Transform: interleaved, sparse or compressed. The library trusts every count and
 * offset, so it is given only what has been checked, with each buffer view as a buffer of its own, and opens nothing.
 */
export async function readAccessors(file: GltfFile): Promise<Accessors> {
  const { root, model } = file;
  const [views, accessors] = [root.get("bufferViews").items(), root.get("accessors").items()];
  const sizes = [
    ...views.map(meshoptOf).map((meshopt) => meshopt.get("count").count(0) * meshopt.get("byteStride").count(0)),
    ...accessors.map((accessor) => accessor.get("count").count() * elementBytes(accessor)),
  ];
  const totalBytes = sizes.reduce((sum, size) => sum + size, 0);
  checkLimit(model.path, totalBytes, "bytes of glTF data");

  const bytes: Uint8Array[] = [];
  for (const view of views) bytes.push(meshoptOf(view).exists ? await decodeMeshopt(file, view) : file.range(view));
  const compressed = root
    .get("meshes")
    .items()
    .flatMap((mesh) => mesh.get("primitives").items())
    .filter((primitive) => primitive.extension(DRACO).exists);
  checkDracoSize(file, compressed, bytes);
  const json = {
    asset: { version: "2.0" },
    extensionsUsed: compressed.length > 0 ? [DRACO] : [],
    buffers: bytes.map(({ byteLength }, i) => ({ uri: `${i}`, byteLength })),
    bufferViews: bytes.map(({ byteLength }, i) => ({ buffer: i, byteLength, byteStride: strideOf(views[i]) })),
    accessors: accessors.map((accessor) => checkedAccessor(accessor, bytes)),
    meshes: [{ primitives: compressed.map(dracoPrimitive) }],
  };

  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  if (compressed.length > 0) await addDraco(io);
  const resources = Object.fromEntries(bytes.entries()) as JSONDocument["resources"];
  const document = await io.readJSON({ json, resources }).catch((error: unknown) => {
    throw compressed[0]?.root.get("meshes").error("have Draco data that cannot be decoded") ?? error;
  });

  const decoded = document.getRoot().listAccessors();
  const cache: Tuples[] = [];
  return (index, ...widths) => {
    const accessor = index.follow("accessors");
    cache[accessor.index] ??= toTuples(decoded[accessor.index]);
    const tuples = cache[accessor.index];
    if (widths.includes(tuples.width)) return tuples;
    throw index.error(`needs ${widths.join(" or ")} components, but its accessor has ${tuples.width}`);
  };
}

function toTuples(accessor: Accessor): Tuples {
  const [stored, width] = [accessor.getArray() ?? new Float32Array(), accessor.getElementSize()];
  const count = Math.floor(stored.length / width);
  const fullScale = accessor.getNormalized() && FULL_SCALE[accessor.getComponentType()];
  const values = fullScale ? new Float32Array(stored).map((value) => Math.max(value / fullScale, -1)) : stored;
  return { values, width, count };
}

function elementBytes(accessor: Field): number {
  return accessor.get("componentType").oneOf(COMPONENT_BYTES) * accessor.get("type").oneOf(COMPONENTS);
}

function strideOf(view: Field): number | undefined {
  return view.get("byteStride").count(0) || undefined;
}

function checkedAccessor(accessor: Field, views: readonly Uint8Array[]): GLTF.IAccessor {
  // The offset is always given, or the library would take the accessor's for its sparse parts too.
  const placed = (field: Field, count: number, size: number) => {
    const view = field.get("bufferView").follow("bufferViews");
    const [byteOffset, stride] = [field.get("byteOffset").count(0), strideOf(view) ?? size];
    const [end, { length }] = [byteOffset + (count - 1) * stride + size, views[view.index]];
    if (stride < size) throw view.get("byteStride").error(`is less than the ${size} bytes of an element`);
    if (end > length) throw field.error(`ends at byte ${end}, but its buffer view has ${length}`);
    return { bufferView: view.index, byteOffset };
  };
  const componentType = (field: Field) => field.get("componentType").count() as GLTF.AccessorComponentType;
  const [count, size, sparse] = [accessor.get("count").count(), elementBytes(accessor), accessor.get("sparse")];
  const [sparseCount, indices] = [sparse.get("count").count(0), sparse.get("indices")];
  if (sparseCount > count) throw sparse.get("count").error(`is more than the accessor's ${count}`);
  return {
    type: accessor.get("type").string() as GLTF.AccessorType,
    componentType: componentType(accessor),
    normalized: accessor.get("normalized").value === true,
    count,
    ...(accessor.get("bufferView").exists && placed(accessor, count, size)),
    ...(sparseCount > 0 && {
      sparse: {
        count: sparseCount,
        indices: {
          ...placed(indices, sparseCount, indices.get("componentType").oneOf(INDEX_BYTES)),
          componentType: componentType(indices),
        },
        values: placed(sparse.get("values"), sparseCount, size),
      },
    }),
  };
}

function meshoptOf(view: Field): Field {
  const ratified = view.extension("KHR_meshopt_compression");
  return ratified.exists ? ratified : view.extension("EXT_meshopt_compression");
}

async function decodeMeshopt(file: GltfFile, view: Field): Promise<Uint8Array> {
  const { MeshoptDecoder } = await import("meshoptimizer/decoder");
  await MeshoptDecoder.ready;
  const meshopt = meshoptOf(view);
  const [count, stride] = [meshopt.get("count").count(), meshopt.get("byteStride").count()];
  const [source, mode, filter] = [file.range(meshopt), meshopt.get("mode").string(), meshopt.get("filter").string("")];
  const decoded = new Uint8Array(count * stride);
  try {
    MeshoptDecoder.decodeGltfBuffer(decoded, count, stride, source, mode, filter);
  } catch {
    throw meshopt.error("cannot be decoded");
  }
  return decoded;
}

/** The accessors' counts bind no decoder: it allocates by those in the stream. */
function checkDracoSize({ model }: GltfFile, primitives: readonly Field[], views: readonly Uint8Array[]): void {
  let [vertices, triangles] = [0, 0];
  for (const primitive of primitives) {
    const view = primitive.extension(DRACO).get("bufferView");
    const counts = dracoCounts(views[view.follow("bufferViews").index]);
    if (!counts) throw view.error("cannot be decoded: it is not Draco data of version 2.2");
    vertices += counts.vertices;
    triangles += counts.triangles;
  }
  checkLimit(model.path, vertices, "vertices");
  checkLimit(model.path, triangles, "triangles");
}

function dracoPrimitive(primitive: Field): GLTF.IMeshPrimitive {
  const draco = primitive.extension(DRACO);
  const [ids, indices] = [draco.get("attributes"), primitive.get("indices")];
  const eachAttribute = (read: (name: string) => number) =>
    Object.fromEntries(Object.keys(ids.value ?? {}).map((name) => [name, read(name)]));
  const bufferView = draco.get("bufferView").follow("bufferViews").index;
  return {
    attributes: eachAttribute((name) => primitive.get("attributes").get(name).follow("accessors").index),
    indices: indices.exists ? indices.follow("accessors").index : undefined,
    extensions: { [DRACO]: { bufferView, attributes: eachAttribute((name) => ids.get(name).count()) } },
  };
}

async function addDraco(io: WebIO): Promise<void> {
  const [extensions, draco] = await Promise.all([import("@gltf-transform/extensions"), import("draco3dgltf")]);
  io.registerExtensions([extensions.KHRDracoMeshCompression]);
  io.registerDependencies({ "draco3d.decoder": await draco.default.createDecoderModule() });
}
