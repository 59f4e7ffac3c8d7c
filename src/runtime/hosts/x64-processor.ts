// Whether machine code can run here, and which.
import { type InstructionSet, OWN, SHARED } from "../../jit/targets/x64/convention.ts";
import { cpuidStub, entryStub, selfTestKernel, xgetbvStub } from "../../jit/targets/x64/stubs.ts";
import { foreign } from "./foreign.ts";
import { Pages } from "./pages.ts";

export interface Processor {
  readonly pages: Pages;
  /** The address of the entry stub. */
  readonly entry: number;
  /** Those that it has, the widest first. */
  readonly instructionSets: readonly InstructionSet[];
}

const bits = (...numbers: number[]) => numbers.reduce((mask, bit) => mask | (1 << bit), 0);
const has = (word: number, mask: number) => (word & mask) === mask;

/** By leaf and register of `cpuid`. */
const BASIC_ECX = { popcntXgetbvAvx: bits(23, 27, 28) };
const EXTENDED_ECX = { lzcnt: bits(5) };
const STRUCTURED_EBX = { bmi1Avx2Bmi2: bits(3, 5, 8), avx512FDqBwVl: bits(16, 17, 30, 31) };
/** What the system must save when it switches threads. */
const SAVED = { avx2: bits(1, 2), avx512: bits(1, 2, 5, 6, 7) };

const STUB_BYTES = 256;
const PAGE_BYTES = 4096;

let found: Processor | Error | undefined;

/** The processor, or why it cannot be used. It is examined once. */
export function x64Processor(): Processor | Error {
  try {
    found ??= examine();
  } catch (error) {
    found = error instanceof Error ? error : new Error(String(error));
  }
  return found;
}

function examine(): Processor {
  if (process.arch !== "x64") throw new Error(`this processor is ${process.arch}`);
  if (process.platform !== "linux") throw new Error(`it runs on Linux only, and this is ${process.platform}`);
  const pages = new Pages(foreign());
  const stubs = [entryStub(), cpuidStub(), xgetbvStub(), selfTestKernel("avx2"), selfTestKernel("avx512")];
  const code = new Uint8Array(stubs.length * STUB_BYTES);
  stubs.forEach((stub, i) => code.set(stub, i * STUB_BYTES));
  const { address } = pages.mapCode(code);
  const [entry, cpuid, xgetbv, avx2, avx512] = stubs.map((_, i) => address + i * STUB_BYTES);

  // Room for a kernel table of one entry, and a page each for the thread and for the memory.
  const room = pages.map(-SHARED.kernels + PAGE_BYTES);
  try {
    const memory = room.address - SHARED.kernels;
    const view = new DataView(pages.foreign.bufferAt(room.address, room.bytes));
    const words = new Int32Array(view.buffer, -SHARED.kernels, 64);
    const thread = memory + PAGE_BYTES / 2;
    view.setBigUint64(thread + OWN.memory - room.address, BigInt(memory), true);

    const leaf = pages.foreign.functionAt(cpuid, memory);
    const query = (number: number) => {
      leaf(number, 0, 0, 0, 0);
      return [...words.subarray(0, 4)];
    };
    const claimed = instructionSetsOf(query, () => pages.foreign.functionAt(xgetbv, memory)(0, 0, 0, 0, 0));
    if (claimed.length === 0) throw new Error("this processor, or its system, lacks AVX2");

    const enter = pages.foreign.functionAt(entry, thread);
    const instructionSets = claimed.filter((set) => {
      view.setBigUint64(0, BigInt({ avx2, avx512 }[set]), true);
      return passesSelfTest(new Float32Array(words.buffer, words.byteOffset, 8), () => enter(0, 0, 0, 0, 0));
    });
    if (instructionSets.length === 0) throw new Error("this processor failed a test of its arithmetic");
    return { pages, entry, instructionSets };
  } finally {
    pages.unmap(room);
  }
}

/** `query` gives the four words of a leaf of `cpuid`. `saved` may be asked only where that says so. */
export function instructionSetsOf(query: (leaf: number) => readonly number[], saved: () => number): InstructionSet[] {
  if (query(0)[0] < 7 || !has(query(1)[2], BASIC_ECX.popcntXgetbvAvx)) return [];
  const [features, registers] = [query(7)[1], saved()];
  const hasAvx2 = has(features, STRUCTURED_EBX.bmi1Avx2Bmi2) && has(query(0x80000001)[2], EXTENDED_ECX.lzcnt);
  if (!hasAvx2 || !has(registers, SAVED.avx2)) return [];
  return has(features, STRUCTURED_EBX.avx512FDqBwVl) && has(registers, SAVED.avx512) ? ["avx512", "avx2"] : ["avx2"];
}

/** The kernel squares floats. These show whether it rounds to the nearest, and whether it keeps denormals. */
function passesSelfTest(floats: Float32Array, run: () => void): boolean {
  const samples = Float32Array.of(1 / 3, 0.1, 1e-20, 3, 0.7, 1e20, 1.1, 2e-22);
  floats.set(samples);
  run();
  return samples.every((sample, i) => floats[i] === Math.fround(sample * sample));
}
