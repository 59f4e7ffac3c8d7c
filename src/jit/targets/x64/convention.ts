// What generated code and its host agree on.

/** AVX2 comes with BMI 1 and 2, and AVX-512 is its parts F, DQ, BW and VL. */
export type InstructionSet = "avx2" | "avx512";

export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15] = Array(16).keys();

/** A kernel keeps these three and may overwrite any other register. Its result is in `RAX`. */
export const [MEMORY, THREAD, FRAME] = [R15, R14, RBP];
export const ARGUMENTS = [RDI, RSI, RDX, RCX];

/**
 * No address is checked. The host maps all that a 32-bit address, plus a 32-bit offset or count, plus the size of a
 * vector can reach from `MEMORY`. What lies below it is out of their reach.
 */
export const REACH_BYTES = 2 ** 33 + 2 ** 16;

export const MOST_KERNELS = 1 << 20;

/** Displacements from `MEMORY`, of what all threads read. */
export const SHARED = {
  /** In nanoseconds since 1970. */
  deadline: -8,
  /** Each kernel's entry, or zero, and a last zero for every index beyond. */
  kernels: -8 * (MOST_KERNELS + 2),
} as const;

export const MOST_PASSAGES = 1 << 14;

/** Displacements from `THREAD`, of what each has to itself. */
export const OWN = {
  /** What `MEMORY` is to hold. */
  memory: -8,
  /** Why a kernel has returned `STOPPED`, unless the time limit has passed. */
  fault: -16,
  /** Where the system writes seconds and nanoseconds. */
  time: -32,
  /** From here downwards, the vectors that go to subroutines and come back. */
  passages: -128,
  end: -128 - 64 * MOST_PASSAGES,
} as const;

export const FAULT = { none: 0, framesFull: 1, noSuchKernel: 2 } as const;

/**
 * Frames lie above `THREAD`, and grow down towards it. The native stack holds return addresses alone, and since no
 * frame is smaller than the least, at most 256 KiB of them. Engines look at the stack pointer when a signal comes.
 */
export const FRAMES_BYTES = 32 << 20;
export const LEAST_FRAME_BYTES = 1 << 10;

/** A module ends in two words: where its entry is, and where the address of its tables is to be written. */
export const TRAILER_BYTES = 8;
