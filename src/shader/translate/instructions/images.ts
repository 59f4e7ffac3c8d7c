import { bool, type Float, float, Int, int, when } from "../../../jit/build/mod.ts";
import type { DescriptorRef, ImageOperations, LevelOfDetail, SampleRequest, TexelRequest } from "../../environment.ts";
import type { ImageType } from "../../shader.ts";
import { imageOperandPositions } from "../../spirv/instructions.ts";
import { malformed, unsupported } from "../../spirv/spirv-errors.ts";
import { expectShape, leafCount, partOf, scalarOf } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { Handle } from "../storage/descriptor-pointer.ts";
import { MemoryPointer } from "../storage/memory-pointer.ts";
import { resize } from "../values/convert.ts";
import type { Leaf } from "../values/leaves.ts";
import { long } from "../values/long.ts";
import { computing } from "./componentwise.ts";

const AXES = { "1d": 1, "2d": 2, "3d": 3, cube: 3, buffer: 1, subpass: 2 } as const;
const WIDE = { kind: "uint", bits: 64 } as const;

interface Image {
  readonly descriptor: DescriptorRef;
  readonly type: ImageType;
}

function imageOf({ image: descriptor }: Handle): Image {
  return descriptor?.slot.image ? { descriptor, type: descriptor.slot.image } : malformed("an operand is not an image");
}

/** Words as the numbers of the result's type. */
function resultOf({ resultType }: Operation, words: readonly Int[]): Leaf[] {
  const { kind, bits } = scalarOf(resultType);
  const convert = (word: Int) => (kind === "float" ? word.asFloat : resize(word, 32, bits, kind === "sint"));
  return words.slice(0, leafCount(resultType)).map(convert);
}

function sampleRequest(operation: Operation): SampleRequest {
  const { name, invocation } = operation;
  const handle = operation.handle(0);
  const { descriptor, type } = imageOf(handle);
  if (type.wide) unsupported("sampling an image of 64-bit integers");
  if (type.multisampled || !/^(.d|cube)$/.test(type.dimension)) malformed("this kind of image cannot be sampled");
  const [compares, gathers, projects] = ["Dref", "Gather", "Proj"].map((part) => name.includes(part));
  if (gathers && type.dimension !== "2d" && type.dimension !== "cube")
    malformed("this kind of image cannot be gathered");
  const optional = imageOperandPositions(operation.operands, compares || gathers ? 3 : 2);
  const scalar = (position?: number) => (position ? operation.float(position) : undefined);
  const axes = AXES[type.dimension];
  const count = axes + Number(type.arrayed && name !== "ImageQueryLod");
  const coordinates = operation.floats(1, count + Number(projects));
  const projection = projects ? float(1).div(coordinates[count]) : float(1);
  const extent = type.inTexels ? invocation.environment.images.size(descriptor) : [];
  const normalize = (x: Float, axis: number) => x.div(extent[axis]?.toFloat() ?? 1);

  let lod: LevelOfDetail = { kind: "explicit", lod: scalar(optional.Lod) ?? float(0) };
  if (optional.Grad) {
    lod = {
      kind: "gradients",
      dx: operation.floats(optional.Grad, axes).map(normalize),
      dy: operation.floats(optional.Grad + 1, axes).map(normalize),
    };
  } else if (/(Implicit|Query)Lod$/.test(name)) {
    invocation.requireQuads("an implicit level of detail");
    lod = { kind: "implicit", bias: scalar(optional.Bias) };
  }
  const offset = optional.ConstOffset ?? optional.Offset;
  const offsets = optional.ConstOffsets ?? optional.Offsets;
  if (type.dimension === "cube" && (offset || offsets)) malformed("a cube cannot be sampled with an offset");
  const gather = gathers && { component: compares ? 0 : operation.constant(2) & 3 };
  return {
    image: descriptor,
    sampler: handle.sampler ?? malformed("an image is sampled without a sampler"),
    coordinates: coordinates.slice(0, count).map((x, axis) => normalize(x.mul(projection), axis)),
    lod,
    minLod: scalar(optional.MinLod),
    offset: offset ? operation.words(offset, axes) : undefined,
    reference: compares ? scalar(2)?.mul(projection) : undefined,
    gather: gather ? { ...gather, offsets: offsets ? fourOffsets(operation, offsets) : undefined } : undefined,
  };
}

function fourOffsets(operation: Operation, position: number): Int[][] {
  const words = operation.value(position).filter((leaf) => leaf instanceof Int);
  if (words.length !== 8) malformed("a gather needs four offsets of two components");
  return [0, 2, 4, 6].map((i) => words.slice(i, i + 2));
}

/** A cube's faces and layers share its third coordinate. */
function texelCoordinates(operation: Operation, { dimension, arrayed }: ImageType): Int[] {
  return operation.words(1, AXES[dimension] + Number(arrayed && dimension !== "cube"));
}

function texelRequest(operation: Operation, maskPosition: number): TexelRequest {
  const { environment } = operation.invocation;
  const { descriptor, type } = imageOf(operation.handle(0));
  const optional = imageOperandPositions(operation.operands, maskPosition);
  const scalar = (position?: number) => (position ? operation.word(position) : undefined);
  const offset = optional.ConstOffset ?? optional.Offset;
  let origin = offset ? operation.words(offset, AXES[type.dimension]) : [];
  if (type.dimension === "subpass") {
    operation.invocation.requireStage("fragment", "an input attachment");
    origin = [0, 1].map((axis) => environment.builtIn("FragCoord", axis).asFloat.toInt());
  }
  const coordinates = texelCoordinates(operation, type).map((x, axis) => x.add(origin[axis] ?? 0));
  // A pass has layers or views, and the number of the other kind is 0.
  if (type.dimension === "subpass")
    coordinates.push(environment.builtIn("Layer", 0).or(environment.builtIn("ViewIndex", 0)));
  return { image: descriptor, coordinates, lod: scalar(optional.Lod), sample: scalar(optional.Sample) };
}

function requireStorage({ slot }: DescriptorRef): void {
  if (!slot.type.startsWith("storage_")) malformed(`${slot.name} is written, but is not a storage image`);
}

/** For an instruction that asks the environment for some words. */
function asking(ask: (images: ImageOperations, operation: Operation) => readonly Int[]): Handler {
  return computing((operation) => resultOf(operation, ask(operation.invocation.environment.images, operation)));
}

const descriptorOf = (operation: Operation) => imageOf(operation.handle(0)).descriptor;
const sample = asking((images, operation) => images.sample(sampleRequest(operation)));
const readNarrow = asking((images, operation) => images.read(texelRequest(operation, 2)));

/** A texel of one channel, as memory. */
function pointToTexel({ invocation }: Operation, request: TexelRequest): MemoryPointer {
  const { address, inBounds } = invocation.environment.images.locate(request);
  const size = inBounds.mask.and(request.image.slot.image?.wide ? 8 : 4);
  return MemoryPointer.to({ address, size, constant: false }, { explicit: true });
}

const read: Handler = (operation) => {
  if (!imageOf(operation.handle(0)).type.wide) return readNarrow(operation);
  const [red] = pointToTexel(operation, texelRequest(operation, 2)).load(WIDE);
  return [red, long(0), long(0), long(1)].slice(0, leafCount(operation.resultType));
};

/** No image is sparse, so the code that comes before the texel always says that it is resident. */
function sparse(handler: Handler): Handler {
  return (operation) => [int(0), ...(handler(operation.giving(partOf(operation.resultType, 1).type)) ?? [])];
}

export const IMAGES: Handlers = {
  SampledImage: (operation) => [new Handle(operation.handle(0).image, operation.handle(1).sampler)],
  Image: (operation) => [new Handle(operation.handle(0).image)],
  ImageSampleImplicitLod: sample,
  ImageSampleExplicitLod: sample,
  ImageSampleDrefImplicitLod: sample,
  ImageSampleDrefExplicitLod: sample,
  ImageSampleProjImplicitLod: sample,
  ImageSampleProjExplicitLod: sample,
  ImageSampleProjDrefImplicitLod: sample,
  ImageSampleProjDrefExplicitLod: sample,
  ImageGather: sample,
  ImageDrefGather: sample,
  ImageFetch: read,
  ImageRead: read,
  ImageSparseSampleImplicitLod: sparse(sample),
  ImageSparseSampleExplicitLod: sparse(sample),
  ImageSparseSampleDrefImplicitLod: sparse(sample),
  ImageSparseSampleDrefExplicitLod: sparse(sample),
  ImageSparseGather: sparse(sample),
  ImageSparseDrefGather: sparse(sample),
  ImageSparseFetch: sparse(read),
  ImageSparseRead: sparse(read),
  ImageSparseTexelsResident: () => [bool(true)],
  ImageQueryLod: asking((images, operation) => images.queryLod(sampleRequest(operation)).map(({ bits }) => bits)),
  ImageQuerySize: asking((images, operation) => images.size(descriptorOf(operation))),
  ImageQuerySizeLod: asking((images, operation) => images.size(descriptorOf(operation), operation.word(1))),
  ImageQueryLevels: asking((images, operation) => [images.levels(descriptorOf(operation))]),
  ImageQuerySamples: asking((images, operation) => [images.samples(descriptorOf(operation))]),

  ImageWrite(operation) {
    const { invocation } = operation;
    const request = texelRequest(operation, 3);
    requireStorage(request.image);
    if (request.image.slot.image?.wide) {
      expectShape(operation.scalar(2), WIDE);
      pointToTexel(operation, request).store(WIDE, operation.value(2), invocation.mayWrite("Image"));
      return undefined;
    }
    const count = operation.value(2).length;
    const isFloat = operation.scalar(2).kind === "float";
    const words = isFloat ? operation.floats(2, count).map((x) => x.canonical().bits) : operation.words(2, count);
    const texel = [0, 1, 2, 3].map((i) => words[i] ?? int(0));
    when(invocation.mayWrite("Image"), () => invocation.environment.images.write(request, texel));
    return undefined;
  },
  ImageTexelPointer(operation) {
    const { pointer, type } = operation.pointer(0);
    const [handle] = type.pointee.kind === "image" ? pointer.load(type.pointee) : [];
    const { descriptor, type: imageType } = imageOf(handle instanceof Handle ? handle : new Handle());
    requireStorage(descriptor);
    const coordinates = texelCoordinates(operation, imageType);
    const sample = imageType.multisampled ? operation.word(2) : undefined;
    return [pointToTexel(operation, { image: descriptor, coordinates, sample })];
  },
};
