// A device address is virtual: the number of a buffer in its high word, and an offset in its low word.
const SPAN = 2 ** 32;

export const firstAddress = (number: number): number => number * SPAN;

export const splitAddress = (address: number): { number: number; offset: number } => ({
  number: Math.floor(address / SPAN),
  offset: address % SPAN,
});

/** Whether a buffer's usage, if it has any, lets it be reached by address. */
export const isAddressable = ({ usage }: { readonly usage?: readonly string[] }): boolean =>
  usage?.includes("shader_device_address") ?? true;
