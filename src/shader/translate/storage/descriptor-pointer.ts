import { type Int, int } from "../../../jit/build/mod.ts";
import type { DescriptorRef, ResourceEnvironment } from "../../environment.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { type CompositeType, leafCount, leafTypes, type Type } from "../../spirv/types.ts";
import { Compound } from "../values/compound.ts";
import type { Leaf } from "../values/leaves.ts";
import { MemoryPointer } from "./memory-pointer.ts";
import { Pointer } from "./pointer.ts";

/** An image, a sampler, or both. An acceleration structure takes the place of the image. */
export class Handle extends Compound {
  readonly image?: DescriptorRef;
  readonly sampler?: DescriptorRef;

  constructor(image?: DescriptorRef, sampler?: DescriptorRef) {
    super();
    this.image = image;
    this.sampler = sampler;
  }

  get words(): readonly Int[] {
    return [this.image?.element ?? int(0), this.sampler?.element ?? int(0)];
  }

  withWords([imageElement, samplerElement]: readonly Int[]): Handle {
    const { image, sampler } = this;
    return new Handle(image && { ...image, element: imageElement }, sampler && { ...sampler, element: samplerElement });
  }

  override resembles(other: Compound): boolean {
    return (
      other instanceof Handle && other.image?.slot === this.image?.slot && other.sampler?.slot === this.sampler?.slot
    );
  }
}

/** Points at a descriptor of a type, or at an array of them. A block is followed into its buffer at once. */
export function pointToDescriptor(environment: ResourceEnvironment, descriptor: DescriptorRef, type: Type): Pointer {
  if (type.kind !== "struct") return new DescriptorPointer(environment, descriptor);
  return MemoryPointer.to(environment.buffer(descriptor), { explicit: true });
}

class DescriptorPointer extends Pointer {
  readonly #environment: ResourceEnvironment;
  readonly #descriptor: DescriptorRef;

  constructor(environment: ResourceEnvironment, descriptor: DescriptorRef) {
    super();
    this.#environment = environment;
    this.#descriptor = descriptor;
  }

  get words(): readonly Int[] {
    return [this.#descriptor.element];
  }

  withWords([element]: readonly Int[]): Pointer {
    return new DescriptorPointer(this.#environment, { ...this.#descriptor, element });
  }

  step(type: CompositeType, index: Int | number): Pointer {
    if (type.kind !== "array") malformed("a descriptor has no parts to index");
    const { slot, element } = this.#descriptor;
    return pointToDescriptor(this.#environment, { slot, element: element.mul(type.length).add(index) }, type.element);
  }

  load(type: Type): Leaf[] {
    const { slot, element } = this.#descriptor;
    if (slot.block) malformed("an array of buffers is loaded as a whole");
    return leafTypes(type).map(({ kind }, i) => {
      const descriptor = { slot, element: element.mul(leafCount(type)).add(i) };
      return new Handle(kind === "sampler" ? undefined : descriptor, kind === "image" ? undefined : descriptor);
    });
  }
}
