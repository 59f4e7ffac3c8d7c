import { printKernel } from "../jit/ir/print.ts";
import { flatten } from "../jit/passes/pipeline.ts";
import type { LoadedKernel } from "../runtime/kernel-table.ts";

/** A kernel that a frame uses, numbered from 0 in the order in which it is first needed. */
export interface KernelEntry {
  readonly number: number;
  readonly name: string;
}

export interface KernelListing extends KernelEntry {
  readonly lines: readonly string[];
}

const shortName = ({ name }: LoadedKernel) => name.replace(/Kernel$/, "");

export const listKernels = (kernels: readonly LoadedKernel[]): KernelEntry[] =>
  kernels.map((kernel, number) => ({ number, name: shortName(kernel) }));

export const kernelsText = (entries: readonly KernelEntry[]): string[] =>
  entries.length === 0
    ? ["The frame needs no kernel."]
    : entries.map(({ number, name }) => `${String(number).padStart(3)}  ${name}`);

/** A kernel's IR as it has been optimised, or as flat as a target is handed it. */
export function inspectKernel(kernels: readonly LoadedKernel[], number: number, isFlat: boolean): KernelListing {
  const name = shortName(kernels[number]);
  return { number, name, lines: printKernel(kernels[number].generate(), name, isFlat ? flatten : undefined) };
}
