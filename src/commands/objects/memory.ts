import type { Span } from "../../base/diagnostic.ts";
import { checkLimit } from "../../scene/limits.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Placement } from "../../scene/sections/resources.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Allocation } from "../resources.ts";
import { find, type Validator } from "../validator.ts";

const BIND_RULES = {
  buffer: { alignment: "vkBindBufferMemory-memoryOffset-01036", size: "vkBindBufferMemory-size-01037" },
  image: { alignment: "vkBindImageMemory-memoryOffset-01048", size: "vkBindImageMemory-size-01049" },
};

/** Gives resources their memory, and keeps the total within its limit. */
export class Allocator {
  readonly #validator: Validator;
  readonly #shared = new Map<string, Allocation>();
  #total = 0;

  constructor(declared: Scene["memory"], validator: Validator) {
    this.#validator = validator;
    for (const [name, { size, at }] of declared)
      this.#shared.set(name, this.#allocate({ name, size, at: at("size"), isShared: true }));
  }

  /** `wanted` describes the memory that the resource gets unless `placement` aliases it to the scene's. */
  place(kind: keyof typeof BIND_RULES, wanted: Allocation & { readonly at: Span }, placement?: Placement) {
    if (!placement) return { memory: this.#allocate(wanted), memoryOffset: 0 };
    const { name, offset, at } = placement;
    const memory = find(this.#shared, name);
    const rules = BIND_RULES[kind];
    this.#validator.needMultiple(offset, LIMITS.minOffsetAlignment, rules.alignment, at("offset"), "offset");
    if (offset + wanted.size > memory.size) {
      const message = `the ${wanted.size} bytes of ${kind} "${wanted.name}" do not fit memory "${name}" (${memory.size} bytes) at offset ${offset}`;
      this.#validator.refuse(rules.size, at("offset"), message);
    }
    return { memory, memoryOffset: offset };
  }

  #allocate(allocation: Allocation): Allocation {
    this.#total += allocation.size;
    checkLimit(this.#total, "bytes of memory", allocation.at);
    return allocation;
  }
}
