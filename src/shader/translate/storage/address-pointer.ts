import { type Bool, type Int, int } from "../../../jit/build/mod.ts";
import type { ResourceEnvironment } from "../../environment.ts";
import type { CompositeType, Type } from "../../spirv/types.ts";
import type { Leaf } from "../values/leaves.ts";
import { Long, long } from "../values/long.ts";
import { type Layout, locatePart } from "./layout.ts";
import { MemoryPointer } from "./memory-pointer.ts";
import { Pointer } from "./pointer.ts";

/** No buffer has this offset. From it on, an address is taken to lie just before the next buffer. */
const BEFORE_NEXT = 0xe0000000;

/**
 * A device address that an access chain has made. As a value it is its 64 bits: the number of a buffer above an offset
 * into it. It remembers the buffer that the chain began in, so that no index can lead into another.
 */
export class Address extends Long {
  readonly owner: Int;
  readonly layout: Layout;

  constructor({ low, high }: Long, layout: Layout, owner = high.sub(low.geUnsigned(BEFORE_NEXT).mask)) {
    super(low, high);
    this.owner = owner;
    this.layout = layout;
  }

  override withWords([low, high]: readonly Int[]): Address {
    return new Address(new Long(low, high), this.layout);
  }
}

/** Points into whichever buffer a device address names. */
export class AddressPointer extends Pointer {
  readonly #environment: ResourceEnvironment;
  readonly #address: Address;

  constructor(environment: ResourceEnvironment, address: Long) {
    super();
    this.#environment = environment;
    this.#address = address instanceof Address ? address : new Address(address, { explicit: true });
  }

  get words(): readonly Int[] {
    return this.#address.words;
  }

  withWords(words: readonly Int[]): AddressPointer {
    return new AddressPointer(this.#environment, this.#address.withWords(words));
  }

  override get value(): Leaf {
    return this.#address;
  }

  /** Moves by a signed number of elements. */
  displace(count: Long, stride: number, layout = this.#address.layout): AddressPointer {
    const isPowerOfTwo = (stride & (stride - 1)) === 0;
    const bytes = isPowerOfTwo ? count.shl(31 - Math.clz32(stride)) : count.mul(long(BigInt(stride)));
    return new AddressPointer(this.#environment, new Address(this.#address.add(bytes), layout, this.#address.owner));
  }

  step(type: CompositeType, index: Int | number): AddressPointer {
    const { count, stride, layout } = locatePart(this.#address.layout, type, index);
    return this.displace(new Long(int(count), int(count).sar(31)), stride, layout);
  }

  /** The same place, as a pointer into its buffer. */
  resolve(): MemoryPointer {
    const { low, high, owner, layout } = this.#address;
    const offset = high.eq(owner).select(low, int(-1));
    return new MemoryPointer({ range: this.#environment.addressedBuffer(owner), layout, dynamic: offset, fixed: 0 });
  }

  load(type: Type): Leaf[] {
    return this.resolve().load(type);
  }

  override store(type: Type, value: readonly Leaf[], allowed: Bool): void {
    this.resolve().store(type, value, allowed);
  }
}
