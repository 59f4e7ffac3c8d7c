import { InputError } from "../base/errors.ts";
import { mapAll } from "../base/problems.ts";
import { suggest } from "../base/suggest.ts";
import type { BlockValue } from "../scene/decode/block-value.ts";
import type { Numbers } from "../scene/decode/numbers.ts";
import { type StorableCheck, storable, storeInteger64 } from "../scene/decode/storable.ts";
import type { Moment, Staged } from "../scene/staged.ts";
import { blockExtent } from "../shader/reflect/block-extent.ts";
import type { BlockStruct, BlockType, ScalarType } from "../shader/shader.ts";
import { splitAddress } from "../vulkan/device-address.ts";
import { type Format, formatNamed } from "../vulkan/formats.ts";
import { writeChannel } from "../vulkan/texel.ts";

/** Where one number goes. */
interface Slot {
  readonly offset: number;
  readonly format: Format;
  readonly check: StorableCheck;
}

interface Write {
  readonly numbers: Staged<Numbers>;
  readonly slots: readonly Slot[];
}

/** Values matched to a block's layout once, and then written as often as they change. */
export class BlockWriter {
  readonly #writes: Write[] = [];
  /** The moment whose values tell how much of each array is given. */
  readonly #planned: Moment;
  /** One past the last byte that is written. */
  end = 0;

  /** Several stages may each declare a part of one block. Every member must be in at least one. */
  constructor(blocks: readonly BlockStruct[], value: BlockValue, moment: Moment) {
    this.#planned = moment;
    this.#planMembers(blocks, value, 0);
  }

  writeTo(view: DataView, moment: Moment): void {
    for (const { numbers, slots } of this.#writes) {
      const given = numbers.get(moment);
      if (given.values.length !== slots.length) {
        throw new InputError(`expected ${slots.length} numbers, found ${given.values.length}`, { at: given.at });
      }
      for (let i = 0; i < slots.length; i++) store(view, slots[i], given, i);
    }
  }

  #planMembers(structs: readonly BlockStruct[], value: BlockValue, base: number, name?: string): void {
    if (value.kind !== "members") {
      const only = soleMember(structs[0]);
      if (!only) throw new InputError(`expected the members of ${structs[0].name}`, { at: value.at });
      this.#plan(only.type, value, base + only.offset, name ?? only.name);
      return;
    }
    mapAll(value.members, ({ key, value: memberValue, at }) => {
      const matches = structs.flatMap((struct) => reachableMembers(struct).find(({ name }) => name === key) ?? []);
      if (matches.length === 0) {
        const help = suggest(key, new Set(structs.flatMap(reachableMembers).map(({ name }) => name)));
        throw new InputError(`the shader's ${structs[0].name} has no member "${key}"`, { at, help });
      }
      for (const { type, offset } of matches) this.#plan(type, memberValue, base + offset, key);
    });
  }

  #plan(type: BlockType, value: BlockValue, offset: number, name: string): void {
    const { at } = value;
    if (value.kind === "numbers" && !soleMember(type)) this.#planNumbers(type, value.numbers, offset, name);
    else if (type.kind === "struct") this.#planMembers([type], value, offset, name);
    else if (type.kind !== "array" || value.kind !== "items") {
      throw new InputError(`"${name}" takes ${type.kind === "array" ? "a list" : "numbers"}, not a map`, { at });
    } else if (type.length !== undefined && value.items.length > type.length) {
      throw new InputError(`"${name}" has ${type.length} elements, but ${value.items.length} are given`, { at });
    } else {
      mapAll(value.items, (item, i) => this.#plan(type.element, item, offset + i * type.stride, name));
      this.end = Math.max(this.end, offset + (value.items.length - 1) * type.stride + blockExtent(type.element));
    }
  }

  /** An array may be given in part, by whole elements. */
  #planNumbers(type: BlockType, numbers: Staged<Numbers>, offset: number, name: string): void {
    const { values, at } = numbers.get(this.#planned);
    if (values.length === 1 && isWordPair(type) && splitAddress(values[0]).number > 0) {
      this.#planNumbers({ kind: "uint", bits: 64 }, numbers, offset, name);
      return;
    }
    const step = countOf(type.kind === "array" ? type.element : type);
    const most = type.kind === "array" ? (type.length ?? Number.POSITIVE_INFINITY) * step : step;
    if (values.length > most || (type.kind === "array" ? values.length % step !== 0 : values.length !== step)) {
      const wanted = type.kind === "array" ? `${step} for each of its ${type.length ?? "given"} elements` : step;
      throw new InputError(`"${name}" is given ${values.length} numbers, but takes ${wanted}`, { at });
    }
    const slots: Slot[] = [];
    addSlots(type.kind === "array" ? { ...type, length: values.length / step } : type, offset, slots);
    for (const slot of slots) this.end = Math.max(this.end, slot.offset + slot.format.bytes);
    this.#writes.push({ numbers, slots });
  }
}

type Member = BlockStruct["members"][number];

/** HLSL and Slang wrap much in a struct of one member. A scene may leave that level out. */
const soleMember = (type: BlockType): Member | undefined =>
  type.kind === "struct" && type.members.length === 1 ? type.members[0] : undefined;

function reachableMembers(struct: BlockStruct): readonly Member[] {
  const only = soleMember(struct);
  if (only?.type.kind !== "struct") return struct.members;
  return [only, ...reachableMembers(only.type).map((inner) => ({ ...inner, offset: only.offset + inner.offset }))];
}

/** A `uvec2`, which is how a shader without 64-bit integers takes a device address. */
const isWordPair = (type: BlockType) =>
  type.kind === "vector" && type.length === 2 && type.scalar.kind === "uint" && type.scalar.bits === 32;

function countOf(type: BlockType): number {
  switch (type.kind) {
    case "vector":
      return type.length;
    case "matrix":
      return type.columns * type.rows;
    case "array":
      return (type.length ?? 0) * countOf(type.element);
    case "struct":
      return type.members.reduce((sum, member) => sum + countOf(member.type), 0);
    default:
      return 1;
  }
}

const scalarFormats = new Map<string, Omit<Slot, "offset">>();

function slotOf({ kind, bits }: ScalarType, offset: number): Slot {
  const name = kind === "bool" ? "r32_uint" : `r${bits}_${kind === "float" ? "sfloat" : kind}`;
  const known = scalarFormats.get(name) ?? {
    format: formatNamed(name),
    check: storable(formatNamed(name), `a ${bits}-bit ${kind}`),
  };
  scalarFormats.set(name, known);
  return { offset, format: known.format, check: known.check };
}

/** In the order that a scene gives the numbers: matrices by column, however they are stored. */
function addSlots(type: BlockType, offset: number, slots: Slot[]): void {
  switch (type.kind) {
    case "vector":
      for (let i = 0; i < type.length; i++) slots.push(slotOf(type.scalar, offset + (i * type.scalar.bits) / 8));
      return;
    case "matrix": {
      const bytes = type.scalar.bits / 8;
      const [columnStep, rowStep] = type.rowMajor ? [bytes, type.stride] : [type.stride, bytes];
      for (let column = 0; column < type.columns; column++) {
        for (let row = 0; row < type.rows; row++)
          slots.push(slotOf(type.scalar, offset + column * columnStep + row * rowStep));
      }
      return;
    }
    case "array":
      for (let i = 0; i < (type.length ?? 0); i++) addSlots(type.element, offset + i * type.stride, slots);
      return;
    case "struct":
      for (const member of type.members) addSlots(member.type, offset + member.offset, slots);
      return;
    default:
      slots.push(slotOf(type, offset));
  }
}

function store(view: DataView, { offset, format, check }: Slot, given: Numbers, index: number): void {
  const origin = given.origins[index];
  const value = given.values[index];
  // A NaN in a matrix draws nothing and says nothing. One that is meant can be written as `.nan`.
  if (!Number.isFinite(value) && origin.kind === "scalar" && typeof origin.value === "string") {
    throw new InputError(`this expression gives ${value}`, { at: origin.at });
  }
  if (format.bytes === 8 && format.numeric !== "sfloat")
    storeInteger64(view, offset, given, index, format.numeric === "sint");
  else writeChannel(format, format.channels[0], view, offset, check(given, index, 0));
}
