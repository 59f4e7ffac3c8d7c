import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { firstAddress, isAddressable, splitAddress } from "../../vulkan/device-address.ts";
import { type Decoder, either, mapped, optional, or } from "../decode/decoder.ts";
import { flags } from "../decode/enums.ts";
import { byteCount } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { bufferName } from "../decode/text.ts";
import type { Value } from "../expression/value.ts";
import type { Scope } from "../scope.ts";
import { type Staged, settled } from "../staged.ts";
import { type Entry, type Tree, textOf } from "../tree.ts";
import { bufferUsage } from "./resources.ts";

/** The value `NAME.address` of each buffer. Whether its usage allows one is checked where it is used. */
export function bufferAddresses(
  numbers: ReadonlyMap<string, number>,
  declarations: readonly Entry[],
  scope: Scope,
): [name: string, address: Staged<Value>][] {
  const trees = new Map(declarations.map(({ key, value }) => [key, value]));
  return [...numbers].map(([name, number]) => {
    const get = () => {
      const tree = trees.get(name);
      const given = tree?.kind === "mapping" ? tree.entries.find(({ key }) => key === "usage") : undefined;
      const usage = given && settled(optional(flags(bufferUsage)).compile(given.value, scope));
      if (isAddressable({ usage })) return firstAddress(number);
      throw new InputError(`buffer "${name}" lacks the usage shader_device_address`, {
        help: "add it, or leave usage out",
        rule: "VUID-VkBufferDeviceAddressInfo-buffer-02601",
      });
    };
    return [`${name}.address`, { varies: false, get }];
  });
}

export interface Place {
  readonly buffer: string;
  readonly offset: number;
  at(): Span;
}

/**
 * `VkDeviceAddress`: a value such as `NAME.address + 16`, a buffer's name, or `{ buffer, offset }`. 0 gives undefined.
 * `rule` is the one that an address in no buffer breaks.
 */
export function deviceAddress(rule?: string): Decoder<Place | undefined> {
  const computed = mapped(byteCount, (address, at, { names }): Place | undefined => {
    const { number, offset } = splitAddress(address);
    const buffer = [...(names.get("buffers") ?? [])][number - 1];
    if (buffer !== undefined) return { buffer, offset, at: () => at };
    if (address === 0) return undefined;
    const help = "an address is 0, or NAME.address plus an offset";
    throw new InputError(`${address} is not an address in any buffer`, { at, help, rule: rule && `VUID-${rule}` });
  });
  const named = struct({ buffer: bufferName, offset: or(byteCount, 0) }, { shorthand: true });
  const isComputed = (tree: Tree, { names, variables }: Scope) => {
    const text = textOf(tree);
    return (
      text !== undefined &&
      !names.get("buffers")?.has(text) &&
      (variables.has(text) || /^\d|\.address\b|[+*[]/.test(text))
    );
  };
  return {
    ...either(() => true, computed, named),
    compile: (tree, scope): Staged<Place | undefined> =>
      (isComputed(tree, scope) ? computed : named).compile(tree, scope),
  };
}
