import { bool, forRange, int, store } from "../../../jit/build/mod.ts";
import type { ParsedShader } from "../../create-shader.ts";
import { isWorkgroupBlock, workgroupLayout } from "../../reflect/block-layout.ts";
import { isDescriptor } from "../../reflect/descriptor-slot.ts";
import { interfaceLeaves } from "../../reflect/interface-leaves.ts";
import type { DescriptorSlot, Reflection } from "../../shader.ts";
import type { GlobalVariable, SpirvModule } from "../../spirv/module.ts";
import { checkLimit, malformed, unsupported } from "../../spirv/spirv-errors.ts";
import { expectShape, isScalar, leafTypes, type Type, wordCount } from "../../spirv/types.ts";
import { Cell } from "../values/cell.ts";
import { constantLeaf, type Leaf } from "../values/leaves.ts";
import { Handle, pointToDescriptor } from "./descriptor-pointer.ts";
import { MemoryPointer } from "./memory-pointer.ts";
import { localsEscape, type Placement, planPlacement } from "./placement.ts";
import type { Pointer } from "./pointer.ts";
import { RegisterPointer } from "./register-pointer.ts";
import { type InputSource, inputRegister } from "./stage-interface.ts";
import { placeConstant, type TableContents, TablePointer } from "./table-pointer.ts";

const MAX_PRIVATE_BYTES = 1 << 18;

/** Takes over some of a shader's variables. */
export interface Placer {
  /** Undefined for a global variable that it leaves to others. An output that it places is no part of the result. */
  place?(variable: GlobalVariable, variables: Variables): Pointer | undefined;
  /** The variables, global or not, that it has given their memory already, by id. */
  readonly placed?: ReadonlyMap<number, Pointer>;
}

/** Gives every constant and variable of a shader its place. It must be made outside the shader's control flow. */
export class Variables {
  readonly #module: SpirvModule;
  readonly #globals = new Map<number, Pointer>();
  readonly #spilled = new Map<number, MemoryPointer>();
  readonly #placed: Map<number, Pointer>;
  readonly #tables: Placement["tables"];
  readonly #tableContents = new Map<number, TableContents>();
  readonly #constants = new Map<number, readonly Leaf[]>();
  readonly #explicitWorkgroup: boolean;
  readonly #localsEscape: boolean;

  constructor(
    { module, usage }: ParsedShader,
    { descriptors }: Reflection,
    source: InputSource,
    placers: readonly Placer[],
  ) {
    this.#module = module;
    this.#placed = new Map(placers.flatMap(({ placed = [] }) => [...placed]));
    this.#explicitWorkgroup = usage.variables.some((v) => v.type.storage === "Workgroup" && isWorkgroupBlock(v));
    this.#localsEscape = localsEscape(module, usage);
    let privateBytes = 0;
    const { tables, spilled } = planPlacement(module, usage);
    this.#tables = tables;
    for (const id of new Set([...tables.values()].flat())) {
      this.#tableContents.set(id, { value: this.#constant(id), address: placeConstant(module.constant(id)) });
    }
    for (const id of spilled) {
      const bytes = 4 * wordCount(this.#pointee(id));
      privateBytes += bytes;
      checkLimit("the size in bytes of an invocation's dynamically indexed arrays", privateBytes, MAX_PRIVATE_BYTES);
      const shadow = source.environment.shadowsArrays ? bytes : 0;
      const address = source.environment.privateMemory(bytes + shadow);
      const range = { address, size: int(bytes), constant: false, shadow };
      this.#spilled.set(id, MemoryPointer.to(range, { explicit: false, clamped: true }));
    }
    const declared = [...module.variables.values()].filter(isDescriptor);
    const slots = new Map(declared.map(({ id }, i) => [id, descriptors[i]]));
    const { offsets } = workgroupLayout(usage.variables);
    for (const variable of usage.variables) {
      const { id } = variable;
      const own = placers.reduce<Pointer | undefined>(
        (found, placer) => found ?? placer.place?.(variable, this),
        undefined,
      );
      if (own) this.#placed.set(id, own);
      this.#globals.set(id, own ?? this.#place(variable, source, slots.get(id), offsets.get(id)));
    }
  }

  /** Whether a variable lies in a dialect's memory. */
  isPlaced(id: number): boolean {
    return this.#placed.has(id);
  }

  /** Whether a function's variable must start its life at the top, and not just before its uses. */
  staysAtTop(id: number): boolean {
    return this.#localsEscape || this.#spilled.has(id);
  }

  /** Undefined for a global variable that the code never refers to. */
  pointerTo(id: number): Pointer | undefined {
    return this.#globals.get(id);
  }

  /** A constant, or a pointer to a variable declared outside functions. */
  global(id: number): readonly Leaf[] {
    const pointer = this.#globals.get(id);
    if (pointer) return [pointer];
    return this.#module.constants.has(id) ? this.#constant(id) : malformed(`%${id} is used before it has a value`);
  }

  #constant(id: number): readonly Leaf[] {
    const { type, bits } = this.#module.constant(id);
    const value = this.#constants.get(id) ?? this.#leaves(type, bits);
    this.#constants.set(id, value);
    return value;
  }

  /** What a global variable holds now. */
  contents({ id, type }: GlobalVariable): Leaf[] {
    return this.#globals.get(id)?.load(type.pointee) ?? this.#leaves(type.pointee, []);
  }

  /** Cells for a value of a type, all zero. */
  cells(type: Type, make = (leaf: Leaf) => new Cell(leaf)): Cell[] {
    return this.#leaves(type, []).map((leaf) => make(leaf));
  }

  /** Starts the life of a variable of the invocation. Without an initializer it is zero. */
  declare(id: number, initializer: number | undefined): Pointer {
    const type = this.#pointee(id);
    const placed = this.#placed.get(id);
    if (placed) return placed;
    const spilled = this.#spilled.get(id);
    const pointer = spilled ?? this.#table(id) ?? new RegisterPointer(this.cells(type));
    if (initializer !== undefined) {
      expectShape(this.#module.typeOf(initializer), type);
      pointer.store(type, this.global(initializer), bool(true));
    } else if (spilled) forRange(0, 4 * wordCount(type), 4, (offset) => store.word(spilled.address.add(offset), 0));
    return pointer;
  }

  #table(id: number): TablePointer | undefined {
    const constants = this.#tables.get(id);
    if (!constants) return undefined;
    const type = this.#pointee(id);
    for (const constant of constants) expectShape(this.#module.typeOf(constant), type);
    return TablePointer.to(
      type,
      constants.flatMap((constant) => this.#tableContents.get(constant) ?? []),
    );
  }

  #place(variable: GlobalVariable, source: InputSource, slot?: DescriptorSlot, workgroupOffset = 0): Pointer {
    const { environment } = source;
    const { storage, pointee } = variable.type;
    if (slot) return pointToDescriptor(environment, { slot, element: int(0) }, pointee);

    switch (storage) {
      case "Private":
      case "Output":
        return this.declare(variable.id, variable.initializer);
      case "Input":
        return new RegisterPointer(interfaceLeaves(variable).map((leaf) => inputRegister(leaf, source)));

      case "PushConstant":
        return MemoryPointer.to(environment.pushConstants(), { explicit: true });
      case "Workgroup": {
        const memory =
          environment.workgroupMemory?.() ?? malformed("only compute, task and mesh shaders have workgroup memory");
        const range = {
          address: memory.add(workgroupOffset),
          size: int(workgroupLayout([variable]).bytes),
          constant: false,
        };
        const explicit = isWorkgroupBlock(variable);
        return MemoryPointer.to(range, { explicit, clamped: !explicit });
      }
      default:
        return unsupported(`a global variable of the storage class ${storage}`);
    }
  }

  #pointee(variable: number): Type {
    const type = this.#module.typeOf(variable);
    return type.kind === "pointer" ? type.pointee : malformed(`the type of the variable %${variable} is not a pointer`);
  }

  #leaves(type: Type, bits: readonly bigint[]): Leaf[] {
    return leafTypes(type).map((leaf, i) => {
      if (isScalar(leaf)) return constantLeaf(leaf, bits[i] ?? 0n);
      if (leaf.kind !== "pointer") return new Handle();
      const explicit = leaf.storage !== "Workgroup" || this.#explicitWorkgroup;
      return MemoryPointer.to({ address: int(0), size: int(0), constant: false }, { explicit });
    });
  }
}
