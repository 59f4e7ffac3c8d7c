// The instructions that we use, as the processor manuals give them. The tests hold each row against a disassembler.

/**
 * Where an operand is encoded. `rm` takes a register or memory; `register` and `memory` are the same field where only
 * one of the two will do.
 */
export type Field = "reg" | "vvvv" | "is4" | "rm" | "register" | "memory";

export interface Form {
  readonly mnemonic: string;
  /** `either` is VEX where that can say it, since it is shorter, and otherwise EVEX. */
  readonly encoding: "legacy" | "vex" | "evex" | "either";
  /** As VEX numbers them: none, 66, F3, F2. */
  readonly prefix: number;
  /** As VEX numbers them: none, 0F, 0F 38, 0F 3A. */
  readonly map: number;
  readonly opcode: number;
  readonly result?: Field;
  readonly inputs: readonly Field[];
  /** What stands in the `reg` field if no operand does. */
  readonly digit?: number;
  /** The W bit: 64-bit operands or elements. */
  readonly isWide?: boolean;
  /** It names a byte register, which for most takes a REX prefix. */
  readonly isByte?: boolean;
  readonly isLocked?: boolean;
  /** A `short` one has four bytes, or one under the opcode two higher. A `relative` one is a place in the code. */
  readonly immediate?: "byte" | "word" | "short" | "relative";
  /** The vector length in bytes, if it has only one. */
  readonly length?: number;
  /** The size of its memory operand, if that is not a whole vector. EVEX counts displacements in it. */
  readonly memory?: number | "half";
  /** Whether EVEX can fill its memory operand from one word. */
  readonly broadcasts?: boolean;
  readonly commutes?: boolean;
}

const [NP, P66, PF3, PF2] = [0, 1, 2, 3];
const [ONE_BYTE, M0F, M38, M3A] = [0, 1, 2, 3];

type Details = Partial<Form>;

const row =
  (usual: Details) =>
  (mnemonic: string, prefix: number, map: number, opcode: number, details?: Details): Form => ({
    // Every row has every key, so that the engine sees one shape.
    mnemonic,
    encoding: "legacy",
    prefix,
    map,
    opcode,
    result: undefined,
    inputs: [],
    digit: undefined,
    isWide: false,
    isByte: false,
    isLocked: false,
    immediate: undefined,
    length: undefined,
    memory: undefined,
    broadcasts: false,
    commutes: false,
    ...usual,
    ...details,
  });

const bare = row({});
const general = row({ result: "reg", inputs: ["rm"] });
const generalStore = row({ inputs: ["memory", "reg"] });
const inPlace = row({ result: "register" });
const bitManipulation = row({ encoding: "vex", length: 16, result: "reg", inputs: ["rm", "vvvv"] });
const withImmediate = (mnemonic: string, digit: number, isWide = false) =>
  inPlace(mnemonic, NP, ONE_BYTE, 0x81, { digit, immediate: "short", isWide });
const shift = (mnemonic: string, digit: number, isWide = false) =>
  inPlace(mnemonic, NP, ONE_BYTE, 0xc1, { digit, immediate: "byte", isWide });

const COMMUTES = { commutes: true };
const WIDE = { isWide: true };
const BYTE_IMMEDIATE: Details = { immediate: "byte" };

/** On 32 bits, unless the name says 64. Arithmetic overwrites its first operand. */
export const GENERAL = {
  mov: general("mov", NP, ONE_BYTE, 0x8b),
  mov64: general("mov", NP, ONE_BYTE, 0x8b, WIDE),
  movImmediate: inPlace("mov", NP, ONE_BYTE, 0xc7, { digit: 0, immediate: "word" }),
  movzx8: general("movzx", NP, M0F, 0xb6, { isByte: true }),
  movzx16: general("movzx", NP, M0F, 0xb7, { inputs: ["memory"] }),
  store8: generalStore("mov", NP, ONE_BYTE, 0x88, { isByte: true }),
  store16: generalStore("mov", P66, ONE_BYTE, 0x89),
  store32: generalStore("mov", NP, ONE_BYTE, 0x89),
  store64: generalStore("mov", NP, ONE_BYTE, 0x89, WIDE),
  lea: general("lea", NP, ONE_BYTE, 0x8d, { inputs: ["memory"] }),
  lea64: general("lea", NP, ONE_BYTE, 0x8d, { inputs: ["memory"], isWide: true }),
  add: general("add", NP, ONE_BYTE, 0x03, COMMUTES),
  sub: general("sub", NP, ONE_BYTE, 0x2b),
  and: general("and", NP, ONE_BYTE, 0x23, COMMUTES),
  or: general("or", NP, ONE_BYTE, 0x0b, COMMUTES),
  xor: general("xor", NP, ONE_BYTE, 0x33, COMMUTES),
  imul: general("imul", NP, M0F, 0xaf, COMMUTES),
  addImmediate64: withImmediate("add", 0, true),
  andImmediate: withImmediate("and", 4),
  orImmediate: withImmediate("or", 1),
  xorImmediate: withImmediate("xor", 6),
  imulImmediate: general("imul", NP, ONE_BYTE, 0x69, { immediate: "short" }),
  imulImmediate64: general("imul", NP, ONE_BYTE, 0x69, { immediate: "short", isWide: true }),
  neg: inPlace("neg", NP, ONE_BYTE, 0xf7, { digit: 3 }),
  shl: shift("shl", 4),
  shr: shift("shr", 5),
  sar: shift("sar", 7),
  shr64: shift("shr", 5, true),
  shlx: bitManipulation("shlx", P66, M38, 0xf7),
  shrx: bitManipulation("shrx", PF2, M38, 0xf7),
  sarx: bitManipulation("sarx", PF3, M38, 0xf7),
  andn: bitManipulation("andn", NP, M38, 0xf2, { inputs: ["vvvv", "rm"] }),
  blsr: bitManipulation("blsr", NP, M38, 0xf3, { result: "vvvv", inputs: ["rm"], digit: 1 }),
  popcnt: general("popcnt", PF3, M0F, 0xb8),
  lzcnt: general("lzcnt", PF3, M0F, 0xbd),
  tzcnt: general("tzcnt", PF3, M0F, 0xbc),
  cmp: bare("cmp", NP, ONE_BYTE, 0x3b, { inputs: ["reg", "rm"] }),
  cmp64: bare("cmp", NP, ONE_BYTE, 0x3b, { inputs: ["reg", "rm"], isWide: true }),
  cmpImmediate: bare("cmp", NP, ONE_BYTE, 0x81, { inputs: ["rm"], digit: 7, immediate: "short" }),
  cmpImmediate64: bare("cmp", NP, ONE_BYTE, 0x81, { inputs: ["rm"], digit: 7, immediate: "short", isWide: true }),
  xadd: general("xadd", NP, M0F, 0xc1, { inputs: ["memory"], isLocked: true }),
  xchg: general("xchg", NP, ONE_BYTE, 0x87, { inputs: ["memory"] }),
  cmpxchg: generalStore("cmpxchg", NP, M0F, 0xb1, { isLocked: true }),
  prefetch: bare("prefetcht0", NP, M0F, 0x18, { inputs: ["memory"], digit: 1 }),
  repMovsb: bare("rep movs", PF3, ONE_BYTE, 0xa4),
  repStosb: bare("rep stos", PF3, ONE_BYTE, 0xaa),
  push: bare("push", NP, ONE_BYTE, 0xff, { inputs: ["register"], digit: 6 }),
  pop: inPlace("pop", NP, ONE_BYTE, 0x8f, { digit: 0 }),
  call: bare("call", NP, ONE_BYTE, 0xe8, { immediate: "relative" }),
  callIndirect: bare("call", NP, ONE_BYTE, 0xff, { inputs: ["rm"], digit: 2 }),
  jmp: bare("jmp", NP, ONE_BYTE, 0xe9, { immediate: "relative" }),
  ret: bare("ret", NP, ONE_BYTE, 0xc3),
  syscall: bare("syscall", NP, M0F, 0x05),
  cpuid: bare("cpuid", NP, M0F, 0xa2),
  /** Its last byte is written as a register operand's would be. */
  xgetbv: bare("xgetbv", NP, M0F, 0x01, { digit: 2 }),
};

/** By the processor's numbers, in which the lowest bit negates. */
export const CONDITION = { below: 2, equal: 4, notEqual: 5, above: 7, less: 12, greater: 15 } as const;
export const negated = (condition: number): number => condition ^ 1;

const CONDITION_NAMES = "o no b ae e ne be a s ns p np l ge le g".split(" ");
export const JUMP_IF = CONDITION_NAMES.map((name, i) => bare(`j${name}`, NP, M0F, 0x80 + i, { immediate: "relative" }));
export const MOVE_IF = CONDITION_NAMES.map((name, i) => general(`cmov${name}`, NP, M0F, 0x40 + i));
export const SET_IF = CONDITION_NAMES.map((name, i) =>
  inPlace(`set${name}`, NP, M0F, 0x90 + i, { digit: 0, isByte: true }),
);

const unary = row({ encoding: "either", result: "reg", inputs: ["rm"] });
const unaryOnWords = row({ encoding: "either", result: "reg", inputs: ["rm"], broadcasts: true });
const binary = row({ encoding: "either", result: "reg", inputs: ["vvvv", "rm"] });
const onWords = row({ encoding: "either", result: "reg", inputs: ["vvvv", "rm"], broadcasts: true });
const vectorStore = row({ encoding: "either", inputs: ["memory", "reg"] });
const shiftLanes = row({ encoding: "either", result: "vvvv", inputs: ["register"], immediate: "byte" });
const toGeneral = row({ encoding: "either", result: "register", inputs: ["reg"], length: 16 });
const insert = row({ encoding: "either", result: "reg", inputs: ["vvvv", "rm"], length: 16, immediate: "byte" });

/** In AVX2 and in AVX-512 alike. Some have another name under EVEX. */
export const VECTOR = {
  movups: unary("vmovups", NP, M0F, 0x10),
  store: vectorStore("vmovups", NP, M0F, 0x11),
  movd: unary("vmovd", P66, M0F, 0x6e, { length: 16, memory: 4 }),
  movq: unary("vmovq", PF3, M0F, 0x7e, { length: 16, memory: 8, inputs: ["memory"], isWide: true }),
  movhps: binary("vmovhps", NP, M0F, 0x16, { length: 16, memory: 8, inputs: ["vvvv", "memory"] }),
  storeWord: vectorStore("vmovd", P66, M0F, 0x7e, { length: 16, memory: 4 }),
  movdToGeneral: toGeneral("vmovd", P66, M0F, 0x7e),
  pextrd: toGeneral("vpextrd", P66, M3A, 0x16, BYTE_IMMEDIATE),
  pinsrb: insert("vpinsrb", P66, M3A, 0x20, { memory: 1 }),
  pinsrw: insert("vpinsrw", P66, M0F, 0xc4, { memory: 2 }),
  pinsrd: insert("vpinsrd", P66, M3A, 0x22, { memory: 4 }),
  broadcastWord: unary("vbroadcastss", P66, M38, 0x18, { memory: 4 }),
  broadcastQuad: unary("vbroadcastf128", P66, M38, 0x1a, { memory: 16, inputs: ["memory"] }),
  insertQuad: binary("vinsertf128", P66, M3A, 0x18, { memory: 16, immediate: "byte" }),
  extractQuad: unary("vextractf128", P66, M3A, 0x19, { result: "register", inputs: ["reg"], immediate: "byte" }),
  storeQuad: vectorStore("vextractf128", P66, M3A, 0x19, { memory: 16, immediate: "byte" }),
  zeroUpper: bare("vzeroupper", NP, M0F, 0x77, { encoding: "vex", length: 16 }),

  addps: onWords("vaddps", NP, M0F, 0x58, COMMUTES),
  subps: onWords("vsubps", NP, M0F, 0x5c),
  mulps: onWords("vmulps", NP, M0F, 0x59, COMMUTES),
  divps: onWords("vdivps", NP, M0F, 0x5e),
  minps: onWords("vminps", NP, M0F, 0x5d),
  maxps: onWords("vmaxps", NP, M0F, 0x5f),
  sqrtps: unaryOnWords("vsqrtps", NP, M0F, 0x51),
  roundps: unaryOnWords("vroundps", P66, M3A, 0x08, BYTE_IMMEDIATE),
  cvtdq2ps: unaryOnWords("vcvtdq2ps", NP, M0F, 0x5b),
  cvttps2dq: unaryOnWords("vcvttps2dq", PF3, M0F, 0x5b),
  addpd: binary("vaddpd", P66, M0F, 0x58, WIDE),
  subpd: binary("vsubpd", P66, M0F, 0x5c, WIDE),
  mulpd: binary("vmulpd", P66, M0F, 0x59, WIDE),
  divpd: binary("vdivpd", P66, M0F, 0x5e, WIDE),
  sqrtpd: unary("vsqrtpd", P66, M0F, 0x51, WIDE),
  roundpd: unary("vroundpd", P66, M3A, 0x09, { isWide: true, immediate: "byte" }),
  cvtps2pd: unary("vcvtps2pd", NP, M0F, 0x5a, { memory: "half" }),
  cvtpd2ps: unary("vcvtpd2ps", P66, M0F, 0x5a, { isWide: true, inputs: ["register"] }),

  paddd: onWords("vpaddd", P66, M0F, 0xfe, COMMUTES),
  psubd: onWords("vpsubd", P66, M0F, 0xfa),
  pmulld: onWords("vpmulld", P66, M38, 0x40, COMMUTES),
  pmuldq: binary("vpmuldq", P66, M38, 0x28, WIDE),
  pmuludq: binary("vpmuludq", P66, M0F, 0xf4, WIDE),
  pand: onWords("vpand", P66, M0F, 0xdb, COMMUTES),
  pandn: onWords("vpandn", P66, M0F, 0xdf),
  por: onWords("vpor", P66, M0F, 0xeb, COMMUTES),
  pxor: onWords("vpxor", P66, M0F, 0xef, COMMUTES),
  pminsd: onWords("vpminsd", P66, M38, 0x39, COMMUTES),
  pmaxsd: onWords("vpmaxsd", P66, M38, 0x3d, COMMUTES),
  pminud: onWords("vpminud", P66, M38, 0x3b, COMMUTES),
  pmaxud: onWords("vpmaxud", P66, M38, 0x3f, COMMUTES),
  pabsd: unaryOnWords("vpabsd", P66, M38, 0x1e),
  pslld: shiftLanes("vpslld", P66, M0F, 0x72, { digit: 6 }),
  psrld: shiftLanes("vpsrld", P66, M0F, 0x72, { digit: 2 }),
  psrad: shiftLanes("vpsrad", P66, M0F, 0x72, { digit: 4 }),
  psllvd: onWords("vpsllvd", P66, M38, 0x47),
  psrlvd: onWords("vpsrlvd", P66, M38, 0x45),
  psravd: onWords("vpsravd", P66, M38, 0x46),

  paddw: binary("vpaddw", P66, M0F, 0xfd, COMMUTES),
  psubw: binary("vpsubw", P66, M0F, 0xf9),
  psubusw: binary("vpsubusw", P66, M0F, 0xd9),
  pminuw: binary("vpminuw", P66, M38, 0x3a, COMMUTES),
  pmaxuw: binary("vpmaxuw", P66, M38, 0x3e, COMMUTES),
  psrlw: shiftLanes("vpsrlw", P66, M0F, 0x71, { digit: 2 }),
  pmaddwd: binary("vpmaddwd", P66, M0F, 0xf5, COMMUTES),
  pmaddubsw: binary("vpmaddubsw", P66, M38, 0x04),
  paddusb: binary("vpaddusb", P66, M0F, 0xdc, COMMUTES),
  psubb: binary("vpsubb", P66, M0F, 0xf8),
  psubusb: binary("vpsubusb", P66, M0F, 0xd8),
  pminub: binary("vpminub", P66, M0F, 0xda, COMMUTES),

  pshufb: binary("vpshufb", P66, M38, 0x00),
  pshufd: unaryOnWords("vpshufd", P66, M0F, 0x70, BYTE_IMMEDIATE),
  permilps: onWords("vpermilps", P66, M38, 0x0c),
  shufps: onWords("vshufps", NP, M0F, 0xc6, BYTE_IMMEDIATE),
  unpcklps: onWords("vunpcklps", NP, M0F, 0x14),
  unpckhps: onWords("vunpckhps", NP, M0F, 0x15),
};

const vex = row({ encoding: "vex", result: "reg", inputs: ["vvvv", "rm"] });

/** For booleans that lie in vectors. */
export const AVX2 = {
  cmpps: vex("vcmpps", NP, M0F, 0xc2, BYTE_IMMEDIATE),
  cmppd: vex("vcmppd", P66, M0F, 0xc2, BYTE_IMMEDIATE),
  pcmpeqd: vex("vpcmpeqd", P66, M0F, 0x76, COMMUTES),
  pcmpgtd: vex("vpcmpgtd", P66, M0F, 0x66),
  blendvps: vex("vblendvps", P66, M3A, 0x4a, { inputs: ["vvvv", "rm", "is4"] }),
  movmskps: vex("vmovmskps", NP, M0F, 0x50, { inputs: ["register"] }),
  ptest: vex("vptest", P66, M38, 0x17, { result: undefined, inputs: ["reg", "rm"] }),
  testps: vex("vtestps", P66, M38, 0x0e, { result: undefined, inputs: ["reg", "rm"] }),
};

const evex = row({ encoding: "evex", result: "reg", inputs: ["vvvv", "rm"], broadcasts: true });
const evexUnary = row({ encoding: "evex", result: "reg", inputs: ["register"] });
const maskLogic = row({ encoding: "vex", length: 32, result: "reg", inputs: ["vvvv", "register"] });
const maskUnary = row({ encoding: "vex", length: 16, result: "reg", inputs: ["register"] });
const maskTest = row({ encoding: "vex", length: 16, inputs: ["reg", "register"] });

export const AVX512 = {
  cmpps: evex("vcmpps", NP, M0F, 0xc2, BYTE_IMMEDIATE),
  cmppd: evex("vcmppd", P66, M0F, 0xc2, { immediate: "byte", isWide: true, broadcasts: false }),
  pcmpd: evex("vpcmpd", P66, M3A, 0x1f, BYTE_IMMEDIATE),
  pcmpud: evex("vpcmpud", P66, M3A, 0x1e, BYTE_IMMEDIATE),
  ptestmd: evex("vptestmd", P66, M38, 0x27),
  blendmps: evex("vblendmps", P66, M38, 0x65),
  /** Its result is its first operand too. */
  pternlogd: evex("vpternlogd", P66, M3A, 0x25, BYTE_IMMEDIATE),
  shuffleQuads: evex("vshuff32x4", P66, M3A, 0x23, BYTE_IMMEDIATE),
  cvtudq2ps: evex("vcvtudq2ps", PF2, M0F, 0x7a, { inputs: ["rm"] }),
  cvttps2udq: evex("vcvttps2udq", NP, M0F, 0x78, { inputs: ["rm"] }),
  broadcastGeneral: evexUnary("vpbroadcastd", P66, M38, 0x7c),
  pmovm2d: evexUnary("vpmovm2d", PF3, M38, 0x38),
  pmovm2q: evexUnary("vpmovm2q", PF3, M38, 0x38, WIDE),
  pmovd2m: evexUnary("vpmovd2m", PF3, M38, 0x39),
  kmov: maskUnary("kmovw", NP, M0F, 0x90, { inputs: ["rm"] }),
  kstore: maskUnary("kmovw", NP, M0F, 0x91, { result: undefined, inputs: ["memory", "reg"] }),
  kmovToGeneral: maskUnary("kmovw", NP, M0F, 0x93),
  kand: maskLogic("kandw", NP, M0F, 0x41),
  kandn: maskLogic("kandnw", NP, M0F, 0x42),
  kor: maskLogic("korw", NP, M0F, 0x45),
  kxor: maskLogic("kxorw", NP, M0F, 0x47),
  knot: maskUnary("knotw", NP, M0F, 0x44),
  kshiftr: maskUnary("kshiftrw", P66, M3A, 0x30, { isWide: true, immediate: "byte" }),
  kortest: maskTest("kortestw", NP, M0F, 0x98),
  ktest: maskTest("ktestw", NP, M0F, 0x99),
};
