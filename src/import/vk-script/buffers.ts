import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { LIMITS, MOST_UPDATE_BYTES } from "../../vulkan/limits.ts";
import { BYTE_TYPE, type DataType } from "../script/data-type.ts";
import { bind } from "../script/pipeline.ts";
import { readInteger } from "../script/scalars.ts";
import type { Scanner, Word } from "../script/scanner.ts";
import type { SceneWriter } from "../script/scene-writer.ts";
import type { Statements } from "../script/statements.ts";
import type { Store } from "../script/store.ts";
import { checkPushSize, endOf, extentOf, isAligned, runsOf, typedList, type Value } from "../script/values.ts";
import { type BufferLayout, layOut, readValues } from "./numbers.ts";
import type { TestState } from "./test-state.ts";

type Kind = "push" | "ubo" | "ssbo";

function readBinding(scanner: Scanner) {
  const [, set = "0", binding] = /^(?:(\d+):)?(\d{1,9})$/.exec(scanner.peek()?.text ?? "") ?? [];
  if (binding === undefined || Number(set) >= LIMITS.maxBoundDescriptorSets) {
    throw scanner.unexpected("a binding such as 3, or a set and a binding such as 1:3");
  }
  return { set: Number(set), binding: Number(binding), at: scanner.word("a binding").at };
}

/** What `updateBuffer` cannot write is copied from a buffer of its own. */
function update(scene: SceneWriter, store: Store, values: readonly Value[], fillsGaps: boolean, at: Span): unknown[] {
  const dstBuffer = scene.resources.buffer(store);
  return runsOf(values, fillsGaps).map((run) => {
    const { offset, type, numbers } = run;
    if (isAligned(run) && endOf(run) - offset <= MOST_UPDATE_BYTES) {
      return { updateBuffer: { dstBuffer, dstOffset: offset || undefined, ...typedList(run) } };
    }
    const staged = numbers.map((value, i) => ({ offset: (i * type.bits) / 8, type, value }));
    const srcBuffer = scene.resources.buffer(scene.constant("staging", staged, at));
    return { copyBuffer: { srcBuffer, dstBuffer, regions: { dstOffset: offset } } };
  });
}

/** The buffers of a test. Each is made by the first command that names it, and is as large as the largest needs it. */
export class Buffers {
  readonly #test: TestState;
  readonly #layouts: Record<Kind, BufferLayout> = {
    push: { layout: "std430", isRowMajor: false },
    ubo: { layout: "std140", isRowMajor: false },
    ssbo: { layout: "std430", isRowMajor: false },
  };
  /** Amber counts a size in elements of the type that the buffer is first used with. */
  readonly #elements = new Map<Store, { count: number; stride?: number }>();

  constructor(test: TestState) {
    this.#test = test;
  }

  #readStore(kind?: Kind): Store {
    const { scanner, pipeline } = this.#test;
    const { set, binding, at } = readBinding(scanner);
    const known = pipeline.bindings.get(`${set}:${binding}`)?.elements[0].buffer;
    if (known) return known;
    if (!kind) throw new InputError(`no buffer has been made at binding ${set}:${binding}`, { at });
    const buffer = { name: `${kind}.${set}.${binding}`, at, type: BYTE_TYPE, count: 0 };
    bind(pipeline, { set, binding, elements: [{ buffer }], at });
    return buffer;
  }

  #grow(store: Store, { count = 0, stride }: { count?: number; stride?: number }): void {
    const before = this.#elements.get(store);
    const elements = { count: Math.max(count, before?.count ?? 0), stride: before?.stride ?? stride };
    this.#elements.set(store, elements);
    store.count = Math.max(store.count, elements.count * ((this.#test.tool === "amber" && elements.stride) || 1));
  }

  #layOut(word: Word, kind: Kind): DataType {
    return layOut(word, this.#layouts[kind], this.#test.tool);
  }

  /** The `type binding` of a probe. */
  readProbed(): { type: DataType; store: Store } {
    const type = this.#layOut(this.#test.scanner.word("a type"), "ssbo");
    const store = this.#readStore();
    this.#grow(store, { stride: type.stride });
    return { type, store };
  }

  #readData(kind: Kind) {
    const { scanner } = this.#test;
    const type = this.#layOut(scanner.word("a type"), kind);
    const start = readInteger(scanner, "an offset");
    const values = readValues(scanner, type, start);
    return { type, values, end: start + (values.length / type.slots.length) * type.stride };
  }

  /** The write takes effect at once, so it overtakes what VkRunner has yet to submit. */
  #readWrite(store: Store, kind: Kind, at: Span): void {
    const { steps, tool } = this.#test;
    const { type, values, end } = this.#readData(kind);
    this.#grow(store, { stride: type.stride });
    store.count = Math.max(store.count, tool === "amber" ? end : extentOf(values));
    steps.push({ at, commands: (scene) => update(scene, store, values, tool === "amber", at) });
  }

  #readPush(at: Span): void {
    const { values } = this.#readData("push");
    checkPushSize(extentOf(values), at);
    const isOverwritten = ({ offset, type }: Value) =>
      values.some((each) => each.offset === offset && each.type.bits >= type.bits);
    this.#test.pushed = [...this.#test.pushed.filter((value) => !isOverwritten(value)), ...values];
  }

  /** Tells whether the command was `layout`. */
  #acceptLayout(kind: Kind): boolean {
    const { scanner } = this.#test;
    if (!scanner.accept("layout")) return false;
    const words = [];
    while (scanner.peek()) words.push(scanner.choice("a layout", ["std140", "std430", "row_major", "column_major"]));
    const isStd140 = words.includes("std140") || (kind === "ubo" && !words.includes("std430"));
    this.#layouts[kind] = { layout: isStd140 ? "std140" : "std430", isRowMajor: words.includes("row_major") };
    return true;
  }

  #readBufferCommand(kind: Kind, at: Span): void {
    const { scanner } = this.#test;
    if (this.#acceptLayout(kind)) return;
    const store = this.#readStore(kind);
    if (scanner.accept("subdata")) this.#readWrite(store, kind, at);
    else this.#grow(store, { count: readInteger(scanner, "a size, or subdata", 1) });
  }

  statements(): Statements {
    const { scanner } = this.#test;
    return {
      ssbo: (at) => this.#readBufferCommand("ssbo", at),
      ubo: (at) => this.#readBufferCommand("ubo", at),
      push: (at) => this.#acceptLayout("push") || this.#readPush(at),
      uniform: (at) =>
        scanner.accept("ubo") ? this.#readWrite(this.#readStore("ubo"), "ubo", at) : this.#readPush(at),
    };
  }
}
