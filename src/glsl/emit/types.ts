import { IMAGE_FORMATS, isBasicFormat } from "../built-ins/layout-table.ts";
import type { Language } from "../language/language.ts";
import { type Arrangement, arrangementOf, extentOf, layOut } from "../language/layout.ts";
import type { Expression, SpecializedLength } from "../language/tree.ts";
import {
  type ArrayType,
  contains,
  type Image,
  innermost,
  isMatrix,
  type Numeric,
  numeric,
  type Reference,
  SCALARS,
  type Scalar,
  type Struct,
  type Type,
  UINT,
  withScalar,
} from "../language/types.ts";
import { decoratePrecision, decorateQualified } from "./decorations.ts";
import { enumerant, type Id, type Module } from "./module.ts";

/** What makes several types of SPIR-V out of one of GLSL. */
export interface Form {
  /** In the memory of a block, where there are offsets and strides, and a bool is a uint. */
  readonly arrangement?: Arrangement;
  /** Of a storage image. */
  readonly format?: string;
}

const PLAIN: Form = {};

/** The capabilities that a kind of image needs: as a texture, and as a storage image. */
const IMAGE_CAPABILITIES: Readonly<Record<string, readonly [string | undefined, string]>> = {
  "1D": ["Sampled1D", "Image1D"],
  "1D array": ["Sampled1D", "Image1D"],
  "Cube array": ["SampledCubeArray", "ImageCubeArray"],
  Rect: ["SampledRect", "ImageRect"],
  Buffer: ["SampledBuffer", "ImageBuffer"],
  SubpassData: [undefined, "InputAttachment"],
};

/** The form of a block where it lies. */
export const formOfBlock = ({ packing }: Struct): Form =>
  packing ? { arrangement: { packing, rowMajor: false } } : PLAIN;

/** Writes each type once. */
export class Types {
  readonly #module: Module;
  readonly #language: Language;
  readonly #evaluate: (length: Expression) => Id;
  /** By type, and then by form. */
  readonly #known = new Map<Type, Map<string, Id>>();
  /** References that only a forward declaration has so far. A block may hold one to itself. */
  readonly #pending: [Reference, Id][] = [];
  /** By the id of what they point at, and then by storage class. */
  readonly #pointers: Map<string, Id>[] = [];
  readonly #narrow = new Set<Scalar>();
  #depth = 0;

  constructor(module: Module, language: Language, evaluate: (length: Expression) => Id) {
    this.#module = module;
    this.#language = language;
    this.#evaluate = evaluate;
  }

  id(type: Type, form = PLAIN): Id {
    const { arrangement } = form;
    let key = form.format ?? "";
    if (arrangement && type.kind === "numeric" && type.scalar === SCALARS.bool)
      return this.id(withScalar(type, SCALARS.uint));
    if (arrangement && (type.kind === "struct" || type.kind === "array")) {
      key = `${arrangement.packing} ${arrangement.rowMajor && contains(type, "matrix")}`;
    }
    return this.#known.get(type)?.get(key) ?? this.#add(type, form, key);
  }

  #add(type: Type, form: Form, key: string): Id {
    this.#depth++;
    const id = this.#make(type, form);
    this.#known.set(type, (this.#known.get(type) ?? new Map()).set(key, id));
    if (this.#depth === 1) for (let next = this.#pending.pop(); next; next = this.#pending.pop()) this.#finish(...next);
    this.#depth--;
    return id;
  }

  pointer(storage: string, pointee: Id): Id {
    const known = this.#pointers[pointee] ?? new Map<string, Id>();
    const id =
      known.get(storage) ??
      this.#module.define("TypePointer", undefined, [enumerant("StorageClass", storage), pointee]);
    this.#pointers[pointee] = known.set(storage, id);
    return id;
  }

  /** For the instructions that give several results. */
  tuple(types: readonly Type[]): Id {
    return this.#module.intern(
      "TypeStruct",
      undefined,
      types.map((type) => this.id(type)),
    );
  }

  /** An image without its sampler. */
  image({ use, scalar, dim, arrayed, multisampled, shadow }: Image, format?: string): Id {
    const { capabilities } = this.#module;
    const isStorage = use === "image" || use === "subpassInput";
    const capability = IMAGE_CAPABILITIES[arrayed ? `${dim} array` : dim]?.[Number(isStorage)];
    if (capability) capabilities.add(capability);
    if (use === "image" && multisampled) capabilities.add("StorageImageMultisample");
    if (use === "image" && multisampled && arrayed) capabilities.add("ImageMSArray");
    if (scalar.bits === 64) capabilities.add("Int64ImageEXT");
    else if (format && !isBasicFormat(format)) capabilities.add("StorageImageExtendedFormats");
    const flags = [shadow, arrayed, multisampled].map(Number);
    const operands = [enumerant("Dim", dim), ...flags, isStorage ? 2 : 1, IMAGE_FORMATS.indexOf(format ?? "") + 1];
    return this.#module.intern("TypeImage", undefined, [this.id(numeric(scalar)), ...operands]);
  }

  /** Declares the capability to compute with a scalar. The narrow ones can be stored and converted without it. */
  allowArithmetic({ family, bits }: Scalar): void {
    if (bits !== 32) this.#module.capabilities.add(`${family === "float" ? "Float" : "Int"}${bits}`);
  }

  /** A narrow type that nothing stores needs the capability to compute with it, just to be declared. */
  allowUnstored(): void {
    const declared = [...this.#module.capabilities];
    for (const scalar of this.#narrow) {
      if (!declared.some((name) => /Storage|Explicit/.test(name) && name.includes(String(scalar.bits))))
        this.allowArithmetic(scalar);
    }
  }

  #make(type: Type, form: Form): Id {
    const module = this.#module;
    switch (type.kind) {
      case "numeric":
        return this.#numeric(type);
      case "array":
        return this.#array(type, form);
      case "struct":
        return this.#struct(type, form.arrangement);
      case "image": {
        const image = this.image(type, form.format);
        return hasSampler(type) ? module.intern("TypeSampledImage", undefined, [image]) : image;
      }
      case "reference": {
        const id = module.newId();
        module.capabilities.add("PhysicalStorageBufferAddresses");
        module.write(module.sections.globals, "TypeForwardPointer", [
          id,
          enumerant("StorageClass", "PhysicalStorageBuffer"),
        ]);
        this.#pending.push([type, id]);
        return id;
      }
      case "sampler":
        return module.intern("TypeSampler", undefined, []);
      case "accelerationStructure":
        if (!module.capabilities.has("RayTracingKHR") && !module.capabilities.has("RayTracingNV"))
          module.capabilities.add("RayQueryKHR");
        return module.intern("TypeAccelerationStructureKHR", undefined, []);
      case "rayQuery":
        module.capabilities.add("RayQueryKHR");
        return module.intern("TypeRayQueryKHR", undefined, []);
      default:
        return module.intern("TypeVoid", undefined, []);
    }
  }

  #numeric({ scalar, rows, columns }: Numeric): Id {
    const module = this.#module;
    const { family, bits, arithmetic } = scalar;
    if (columns > 1) return module.intern("TypeMatrix", undefined, [this.id(numeric(scalar, rows)), columns]);
    if (rows > 1) return module.intern("TypeVector", undefined, [this.id(numeric(scalar)), rows]);
    if (bits < 32) this.#narrow.add(scalar);
    if (bits === 64 || this.#language.extensionsUsed.has(arithmetic)) this.allowArithmetic(scalar);
    if (family === "bool") return module.intern("TypeBool", undefined, []);
    if (family === "float") return module.intern("TypeFloat", undefined, [bits]);
    return module.intern("TypeInt", undefined, [bits, Number(family === "int")]);
  }

  #array(type: ArrayType, form: Form): Id {
    const module = this.#module;
    const inner = innermost(type);
    const element = this.id(type.element, form);
    const isOfBlocks = inner.kind === "struct" && inner.isBlock;
    const stride = form.arrangement && !isOfBlocks ? extentOf(type, form.arrangement).stride : 0;
    const specialized = (type.specialized as SpecializedLength | undefined)?.expression;
    const length = specialized
      ? this.#evaluate(specialized)
      : type.length && module.intern("Constant", this.id(UINT), [type.length]);
    if (!length && !stride) module.capabilities.add("RuntimeDescriptorArray");
    return module.once(`array ${element} ${length} ${stride}`, () => {
      const id = length
        ? module.define("TypeArray", undefined, [element, length])
        : module.define("TypeRuntimeArray", undefined, [element]);
      if (stride) module.decorate([id], "ArrayStride", this.#checkBytes(stride));
      return id;
    });
  }

  #struct(type: Struct, arrangement: Arrangement | undefined): Id {
    const module = this.#module;
    const arrangements = type.members.map((member) => arrangement && arrangementOf(member, arrangement));
    const members = type.members.map((member, i) => this.id(member.type, { arrangement: arrangements[i] }));
    const id = module.define("TypeStruct", undefined, members);
    // The value of a block that has a packing is a plain struct.
    const isBlock = type.isBlock && Boolean(arrangement) === Boolean(type.packing);
    module.name([id], type.name);
    if (isBlock) module.decorate([id], "Block");
    const offsets = arrangement && layOut(type, arrangement).offsets;
    type.members.forEach((member, i) => {
      const [target, own, inner] = [[id, i], arrangements[i], innermost(member.type)];
      module.name(target, member.name);
      // Of the built-in members, only this one needs its capability even if it is never used.
      if (member.builtIn?.name === "PrimitiveShadingRateKHR") module.capabilities.add("FragmentShadingRateKHR");
      if (isBlock) decorateQualified(module, this.#language, target, member);
      else decoratePrecision(module, target, member.qualifiers);
      if (offsets) module.decorate(target, "Offset", this.#checkBytes(offsets[i]));
      if (!own || !isMatrix(inner)) return;
      module.decorate(target, own.rowMajor ? "RowMajor" : "ColMajor");
      module.decorate(target, "MatrixStride", extentOf(inner, own).stride);
    });
    return id;
  }

  #checkBytes(bytes: number): number {
    const { report, at } = this.#module;
    return bytes < 2 ** 32 ? bytes : report.exceed(at, "this has an offset or a stride beyond", 2 ** 32 - 1);
  }

  #finish({ name, block }: Reference, id: Id): void {
    const { report, at } = this.#module;
    const struct = block ?? report.fail(at, `the members of "${name}" are never declared`);
    const operands = [enumerant("StorageClass", "PhysicalStorageBuffer"), this.id(struct, formOfBlock(struct))];
    this.#module.define("TypePointer", undefined, operands, id);
  }
}

/** SPIR-V has no sampled images of buffers. */
export const hasSampler = ({ use, dim }: Image): boolean => use === "sampler" && dim !== "Buffer";
