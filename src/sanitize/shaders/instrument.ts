import { ballot, bool, Float, type Int, int, isActive, variable } from "../../jit/build/mod.ts";
import type { Instrument, Observer, Result, Subject } from "../../shader/debug/instrument.ts";
import { LogSourceRecord } from "../../shader/debug/log-records.ts";
import type { ShaderEnvironment } from "../../shader/environment.ts";
import { type Instruction, idOperands } from "../../shader/spirv/instructions.ts";
import type { SpirvModule } from "../../shader/spirv/module.ts";
import { isComposite, leafCount, partCount, partOf, type Type } from "../../shader/spirv/types.ts";
import type { Frame } from "../../shader/translate/frame.ts";
import type { Invocation } from "../../shader/translate/invocation.ts";
import { Operation } from "../../shader/translate/operation.ts";
import { Pointer } from "../../shader/translate/storage/pointer.ts";
import type { Leaf } from "../../shader/translate/values/leaves.ts";
import { grammarTable, SUBGROUP_SCOPE } from "../../vulkan/spirv/grammar.ts";
import { BLANK, cause, outputLeaves, Sites } from "./causes.ts";
import { type Current, checkedImages } from "./images.ts";
import { MemoryChecks, mayRaceOnBuffers, type Target, WORKGROUP_PLANES } from "./memory.ts";
import { indexTaint, propagate } from "./propagate.ts";
import { CheckRecord, type Checks, OUTPUT_WORDS } from "./records.ts";
import { ShadowedCell, Shadows, strongest } from "./shadows.ts";
import { Tally } from "./tally.ts";
import { VariableShadows } from "./variables.ts";
import { WrittenBytes } from "./written-bytes.ts";

const WHOLE_QUAD = 0b1111;
const DERIVES = /^(DPd|Fwidth)|(Implicit|Query)Lod$/;
/** The built-in outputs that are taken whenever the shader has them in its code. */
const TAKEN_BUILT_INS = /^(FragDepth|SampleMask|ClipDistance|CullDistance|Layer|ViewportIndex)$/;

/** Gives each value of a shader a taint, and counts the taints that reach memory, an output or a branch. */
export const SANITIZER: Instrument = {
  key: "sanitizer",
  isOrdered: false,
  adapt: (shader) => ({
    workgroupBytes: WORKGROUP_PLANES * shader.reflection.workgroupBytes,
    // Which access of a race is the second depends on their order.
    orderSensitive: shader.reflection.orderSensitive || mayRaceOnBuffers(shader),
  }),
  observe: (subject) => new Sanitizing(subject),
};

/** The name of an instruction, or that of its function in GLSL.std.450. Undefined for one that only debugs. */
export function nameOf(module: SpirvModule, { name, operands: [set, number] }: Instruction): string | undefined {
  if (!name.startsWith("ExtInst")) return name;
  return module.imports.get(set) === "GLSL.std.450"
    ? grammarTable("GLSL.std.450").byValue.get(number)?.name
    : undefined;
}

class Sanitizing implements Observer {
  readonly #subject: Subject;
  readonly #sites: Sites;
  readonly #checks: Checks;
  readonly #shadows = new Shadows();
  readonly #variables: VariableShadows;
  readonly #written: WrittenBytes;
  readonly #memory: MemoryChecks;
  readonly #tally: Tally;
  /** Unlike a demoted invocation, one that is killed gives its neighbours no derivatives. */
  readonly #isKilled = variable(bool(false));
  #current: Current = { site: 0, added: [] };

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#sites = new Sites(subject.parsed);
    this.#checks = CheckRecord.constantAt(LogSourceRecord.constantAt(subject.environment.logSource()).own.get());
    this.#variables = new VariableShadows(subject.parsed);
    this.#written = new WrittenBytes(this.#checks);
    this.#memory = new MemoryChecks(subject, this.#checks, this.#written);
    this.#tally = new Tally(subject, this.#checks);
  }

  wrap(environment: ShaderEnvironment): ShaderEnvironment {
    const images = checkedImages(environment.images, this.#checks, this.#written, () => this.#current);
    return { ...environment, images, shadowsArrays: true };
  }

  begin(invocation: Invocation): void {
    invocation.carrier = (initial) => new ShadowedCell(initial, this.#shadows);
    this.#variables.declareGlobals(invocation.variables);
  }

  declared(frame: Frame, { id, operands }: Instruction): void {
    const [pointer] = frame.value(id);
    if (pointer instanceof Pointer && !frame.invocation.variables.isPlaced(id))
      this.#variables.declare(pointer, operands.length > 1);
  }

  instruction(frame: Frame, instruction: Instruction, write: () => Result): Result {
    const { invocation } = frame;
    const name = nameOf(invocation.module, instruction);
    if (!name || name === "FunctionCall") return write();
    const operation = new Operation(frame, name, instruction.operands, { kind: "void" });
    const site = this.#sites.numberOf(instruction);
    this.#current = { site, added: [] };
    if (name === "Load" || name === "AtomicLoad")
      return this.#withTaints(this.#load(operation, instruction, 0), write());
    if (name.startsWith("Atomic")) return this.#atomic(operation, instruction, write);
    if (name === "Store" || name === "CopyMemory") return this.#store(operation, instruction, write);
    if (name.endsWith("AccessChain")) return this.#withTaints([this.#chain(operation, site)], write());
    if (name === "ControlBarrier" && operation.constant(0) < SUBGROUP_SCOPE) this.#memory.races.passBarrier();
    if (/^Emit(Stream)?Vertex$/.test(name)) this.#useOutputs(invocation);
    if (name === "Modf" || name === "Frexp") {
      const { pointer, type } = operation.pointer(3);
      this.#variables.store(
        pointer,
        type.pointee,
        operation.value(2).map((leaf) => this.#shadows.taintOf(leaf)),
      );
    }

    const operands = valueIds(frame, instruction).map((id) => this.#operand(frame.value(id), id));
    const { added } = this.#current;
    // What an image write adds belongs to a branch of its own, and is noted there.
    this.#current = { site, added, use: instruction.type ? undefined : (taint) => this.#use(invocation, [taint]) };
    const result = write();
    if (DERIVES.test(name)) added.push(this.#divergence(site));
    if (result?.length) return propagate(this.#shadows, { name, site, operands, added }, result);
    this.#use(invocation, this.#shadows.taintsOf(operands.flat()));
    return result;
  }

  terminator(frame: Frame, { name, operands }: Instruction): void {
    this.#variables.block++;
    if (name === "Kill" || name === "TerminateInvocation") this.#isKilled.set(bool(true));
    const used = name === "EmitMeshTasksEXT" ? 3 : Number(name === "BranchConditional" || name === "Switch");
    this.#use(frame.invocation, this.#shadows.taintsOf(operands.slice(0, used).flatMap((id) => frame.value(id))));
  }

  end(invocation: Invocation): void {
    if (invocation.stage !== "geometry") this.#useOutputs(invocation);
    this.#tally.flush();
  }

  #use(invocation: Invocation, taints: readonly Int[]): void {
    this.#tally.note(strongest(taints), () => invocation.isHelper());
  }

  /** A constant NaN is what the compiler has made of something like `sqrt(-1.0)`, and arises where it is used. */
  #operand(value: readonly Leaf[], id: number): readonly Leaf[] {
    if (!this.#subject.parsed.module.constants.has(id)) return value;
    const taints = [cause("notFinite", this.#current.site, 1)];
    const isNan = (leaf: Leaf) => leaf instanceof Float && Number.isNaN(leaf.constant);
    return value.map((leaf) => (isNan(leaf) ? this.#shadows.tainted(leaf, taints) : leaf));
  }

  #withTaints(taints: readonly Int[], result: Result): Result {
    return result?.map((leaf, i) => this.#shadows.tainted(leaf, [taints[i]]));
  }

  #target(operation: Operation, instruction: Instruction, position: number): Target | undefined {
    const { pointer, type } = operation.pointer(position);
    const { pointee, storage } = type;
    if (!MemoryChecks.covers(storage) || !("range" in pointer || "resolve" in pointer)) return undefined;
    const [site, access] = [this.#sites.numberOf(instruction), this.#sites.accessNumberOf(instruction)];
    const accessor = { site, access, isAtomic: operation.name.startsWith("Atomic") };
    return { pointer: operation.memory(position), type: pointee, storage, instruction, accessor };
  }

  /** The taint of each leaf that a pointer leads to. */
  #load(operation: Operation, instruction: Instruction, position: number): Int[] {
    const { pointer, type } = operation.pointer(position);
    const target = this.#target(operation, instruction, position);
    const held = target ? this.#memory.load(target) : this.#variables.load(pointer, type.pointee, this.#current.site);
    const [ofPointer] = this.#shadows.taintsOf(operation.value(position));
    return Array.from({ length: leafCount(type.pointee) }, (_, i) => strongest([ofPointer, held?.[i] ?? int(0)]));
  }

  #store(operation: Operation, instruction: Instruction, write: () => Result): Result {
    const { invocation, name } = operation;
    const { pointer, type } = operation.pointer(0);
    const value =
      name === "Store"
        ? this.#operand(operation.value(1), operation.literal(1))
        : operation.pointer(1).pointer.load(type.pointee);
    const taints =
      name === "Store" ? value.map((leaf) => this.#shadows.taintOf(leaf)) : this.#load(operation, instruction, 1);
    const target = this.#target(operation, instruction, 0);
    const found = this.#shadows.taintsOf(operation.value(0));
    if (target) found.push(...this.#memory.store(target, invocation.mayWrite(type.storage), write, value, taints));
    else {
      write();
      if (!this.#variables.store(pointer, type.pointee, taints)) found.push(...taints);
    }
    this.#use(invocation, found);
    return undefined;
  }

  #atomic(operation: Operation, instruction: Instruction, write: () => Result): Result {
    const { invocation, name, operands } = operation;
    const target = this.#target(operation, instruction, 0);
    const found = this.#shadows.taintsOf(operands.flatMap((_, i) => operation.value(i)));
    let result: Result;
    const change = () => {
      result = write();
    };
    if (target && !/Atomic(Store|Exchange)/.test(name)) found.push(this.#memory.beforeAtomic(target));
    if (target) found.push(...this.#memory.store(target, invocation.mayWrite(target.storage), change));
    else change();
    this.#use(invocation, found);
    return result;
  }

  /** The taint of the pointer that an access chain makes. */
  #chain(operation: Operation, site: number): Int {
    const { operands, name, invocation } = operation;
    const { pointee, storage } = operation.pointer(0).type;
    const taints = this.#shadows.taintsOf(operands.flatMap((_, i) => operation.value(i)));
    let type: Type = pointee;
    for (let i = name.includes("Ptr") ? 2 : 1; i < operands.length && isComposite(type); i++) {
      // An array of one element is an old way to end a block with one of any length.
      const isOpen =
        partCount(type) <= Number(type.kind === "array" && storage !== "Workgroup" && MemoryChecks.covers(storage));
      if (type.kind !== "struct" && !isOpen) taints.push(indexTaint(int(operation.index(i)), partCount(type), site));
      type = type.kind === "struct" ? partOf(type, invocation.module.integer(operands[i])).type : type.element;
    }
    return strongest(taints);
  }

  #divergence(site: number): Int {
    const { isMipmapped = bool(true) } = this.#current;
    const hasLost = this.#subject.shader.reflection.discards
      ? ballot(this.#isKilled.get()).ne(0).and(isMipmapped)
      : bool(false);
    const afterDiscard = hasLost.select(cause("afterDiscard", site), int(0));
    return ballot(isActive()).eq(WHOLE_QUAD).select(afterDiscard, cause("divergent", site));
  }

  #useOutputs(invocation: Invocation): void {
    const { shader, parsed } = this.#subject;
    const isUsed = (word: number, bit: number) => this.#checks.usedOutputs.get(word).shr(bit).and(1).neg();
    const byVariable = new Map<number, Int[]>();
    for (const [number, [{ id }, { place }, i]] of outputLeaves(shader.stage, parsed).entries()) {
      if (invocation.variables.isPlaced(id)) continue;
      const held = this.#variables.output(id, i);
      const taint = held.eq(BLANK).select(cause("unwrittenOutput", number - i), held);
      const taints = byVariable.get(id) ?? [];
      byVariable.set(id, taints);
      if ("location" in place) {
        const bit = 4 * place.location + place.component;
        if (bit < 32 * OUTPUT_WORDS) taints.push(taint.and(isUsed(bit >> 5, bit & 31)));
      } else if (place.builtIn === "Position") taints.push(taint.and(isUsed(OUTPUT_WORDS, 0)));
      else if (TAKEN_BUILT_INS.test(place.builtIn) && shader.reflection.builtInOutputs.has(place.builtIn))
        taints.push(taint);
    }
    for (const taints of byVariable.values()) this.#use(invocation, taints);
  }
}

/** The operands that are values, unlike labels, types and the sets of extended instructions. */
function valueIds({ invocation }: Frame, instruction: Instruction): number[] {
  return idOperands(instruction).filter((id) => invocation.module.definitions.get(id)?.type);
}
