import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import type { ImageType, ScalarType } from "../shader.ts";
import type { Instruction } from "./instructions.ts";
import type { SpirvModule } from "./module.ts";
import { checkLimit, malformed, unsupported } from "./spirv-errors.ts";
import { describeType, isAddress, isScalar, type Type } from "./types.ts";

const MAX_NESTING = 255;
const MAX_PARTS = 1 << 14;

const DIMENSIONS: Readonly<Record<string, ImageType["dimension"]>> = {
  "1D": "1d",
  "2D": "2d",
  Rect: "2d",
  "3D": "3d",
  Cube: "cube",
  Buffer: "buffer",
  SubpassData: "subpass",
};

const PACKED_FORMATS: Readonly<Record<string, string>> = {
  R11fG11fB10f: "b10g11r11_ufloat_pack32",
  Rgb10A2: "a2b10g10r10_unorm_pack32",
  Rgb10a2ui: "a2b10g10r10_uint_pack32",
};

const NUMERIC_SUFFIXES: Readonly<Record<string, string>> = { f: "sfloat", i: "sint", ui: "uint", Snorm: "snorm" };

/** How deep and how large each type is when written out in full: the bounds of every walk over one. */
const complexity = new WeakMap<Type, { depth: number; parts: number }>();

const PHYSICAL = "PhysicalStorageBuffer";

/** The type of a device address, which others may refer to before its pointee is known. */
export function declareAddress({ types }: SpirvModule, id: number): Type {
  const type = types.get(id) ?? { kind: "pointer", storage: PHYSICAL, pointee: { kind: "void" } };
  types.set(id, type);
  return isAddress(type) ? type : malformed(`%${id} is declared ahead, but is not a device address`);
}

/** Reads an `OpType…` instruction. */
export function readType(module: SpirvModule, instruction: Instruction): Type {
  if (instruction.name === "TypePointer" && enumerantName("StorageClass", instruction.operands[0]) === PHYSICAL) {
    const stride = module.annotations.decorationsOf(instruction.id).get("ArrayStride");
    return Object.assign(declareAddress(module, instruction.id), {
      pointee: module.type(instruction.operands[1]),
      stride,
    });
  }
  let depth = 0;
  let parts = 1;
  const type = declare(module, instruction, (id) => {
    const part = module.type(id);
    if (part.kind === "void" || part.kind === "function")
      malformed(`%${instruction.id} has a part of type ${part.kind}`);
    depth = Math.max(depth, 1 + (complexity.get(part)?.depth ?? 0));
    parts += complexity.get(part)?.parts ?? 0;
    return part;
  });
  checkLimit("the nesting of a type", depth, MAX_NESTING);
  checkLimit("the number of members in a type, nested ones included,", parts, MAX_PARTS);
  complexity.set(type, { depth, parts });
  return type;
}

function declare(module: SpirvModule, { name, id, operands }: Instruction, part: (id: number) => Type): Type {
  const decorations = module.annotations.decorationsOf(id);
  const stride = decorations.get("ArrayStride");
  const [first, second] = operands;
  switch (name) {
    case "TypeVoid":
      return { kind: "void" };
    case "TypeFunction":
      return { kind: "function" };
    case "TypeSampler":
      return { kind: "sampler" };
    case "TypeAccelerationStructureNV":
      return { kind: "accelerationStructure" };
    case "TypeRayQueryKHR":
      return { kind: "rayQuery" };
    case "TypeBool":
      return { kind: "bool", bits: 1 };
    case "TypeInt":
      return number(second ? "sint" : "uint", first, [8, 16, 32, 64]);
    case "TypeFloat":
      return number("float", first, [16, 32, 64]);
    case "TypeVector": {
      const element = part(first);
      if (!isScalar(element) || second < 2 || second > 4) malformed(`%${id} is not a vector of 2 to 4 scalars`);
      return { kind: "vector", element, length: second };
    }
    case "TypeMatrix": {
      const element = part(first);
      if (element.kind !== "vector" || element.element.kind !== "float" || second < 2 || second > 4) {
        malformed(`%${id} is not a matrix of 2 to 4 floating-point columns`);
      }
      return { kind: "matrix", element, length: second, transposed: module.hasRowVectors };
    }
    case "TypeArray": {
      const length = module.integer(second);
      if (length < 1 || length >= 2 ** 32) malformed(`the array %${id} has a length of ${length}`);
      return { kind: "array", element: part(first), length, stride };
    }
    case "TypeRuntimeArray":
      return { kind: "array", element: part(first), length: 0, stride };
    case "TypeStruct": {
      const members = operands.map((member, i) => ({
        name: module.annotations.nameOf(id, i),
        type: part(member),
        decorations: module.annotations.decorationsOf(id, i),
      }));
      return { kind: "struct", name: module.annotations.nameOf(id), members, decorations };
    }
    case "TypePointer":
      return { kind: "pointer", storage: enumerantName("StorageClass", first), pointee: part(second), stride };
    case "TypeImage":
      return { kind: "image", image: imageType(part(first), operands), storage: operands[5] === 2 };
    case "TypeSampledImage": {
      const image = part(first);
      return image.kind === "image" ? { ...image, kind: "sampledImage" } : malformed(`%${first} is not an image type`);
    }
    default:
      return unsupported(`Op${name}`);
  }
}

function number(kind: ScalarType["kind"], bits: number, widths: readonly number[]): ScalarType {
  return widths.includes(bits) ? { kind, bits } : malformed(`a number cannot have ${bits} bits`);
}

function imageType(sampled: Type, [, dim, , arrayed, multisampled, , format]: readonly number[]): ImageType {
  if (
    !isScalar(sampled) ||
    sampled.kind === "bool" ||
    sampled.bits < 32 ||
    (sampled.kind === "float" && sampled.bits > 32)
  ) {
    unsupported(`an image of ${describeType(sampled)}`);
  }
  const dimName = enumerantName("Dim", dim);
  const dimension = DIMENSIONS[dimName] ?? unsupported(`the image dimension ${dimName}`);
  if (arrayed && !/^(1d|2d|cube)$/.test(dimension)) malformed(`a ${dimName} image cannot be arrayed`);
  if (multisampled && !/^(2d|subpass)$/.test(dimension)) malformed(`a ${dimName} image cannot be multisampled`);
  return {
    dimension,
    arrayed: arrayed !== 0,
    multisampled: multisampled !== 0,
    sampledType: sampled.kind,
    inTexels: dimName === "Rect" || undefined,
    wide: sampled.bits === 64 || undefined,
    format: format === 0 ? undefined : vulkanFormat(enumerantName("ImageFormat", format)),
  };
}

/** `Rg16f` is `r16g16_sfloat`, and so on. */
function vulkanFormat(name: string): string {
  const match = /^(R|Rg|Rgba)(8|16|32|64)(f|i|ui|Snorm)?$/.exec(name);
  if (!match) return PACKED_FORMATS[name] ?? unsupported(`the image format ${name}`);
  const [, channels, bits, suffix] = match;
  return `${channels.toLowerCase().replace(/./g, `$&${bits}`)}_${NUMERIC_SUFFIXES[suffix] ?? "unorm"}`;
}
