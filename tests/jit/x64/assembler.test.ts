import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { Assembler, CODE_START, Mark } from "../../../src/jit/targets/x64/assembly/assembler.ts";
import { ConstantPool } from "../../../src/jit/targets/x64/assembly/constant-pool.ts";
import * as forms from "../../../src/jit/targets/x64/assembly/forms.ts";
import { dice, ROUNDS, times } from "../../support/dice.ts";

const knowsX64 = spawnSync("objdump", ["--info"], { encoding: "utf8" }).stdout?.includes("x86-64");
const needsObjdump = { skip: !knowsX64 && "there is no objdump for x86-64 on PATH" };

function disassemble(bytes) {
  const folder = mkdtempSync(join(tmpdir(), "rastrum-"));
  try {
    writeFileSync(join(folder, "code"), bytes);
    const flags = ["-D", "-b", "binary", "-m", "i386:x86-64", "-M", "intel", "--no-show-raw-insn", "code"];
    const text = execFileSync("objdump", flags, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
    return [...text.matchAll(/^ *[\da-f]+:\t(.*)$/gm)].map(([, line]) =>
      line.replace(/^rex\S* |^\{evex\} /, "").trim(),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function assemble(instructions) {
  const out = new Assembler();
  for (const instruction of instructions) out.emit(instruction);
  const lines = disassemble(out.bytes);
  assert.equal(lines.length, instructions.length, lines.join("\n"));
  return lines;
}

const { GENERAL, VECTOR, AVX2, AVX512, JUMP_IF, MOVE_IF, SET_IF } = forms;
const FORMS = [GENERAL, VECTOR, AVX2, AVX512, JUMP_IF, MOVE_IF, SET_IF].flatMap(Object.values);
const UNDER_EVEX = {
  ...Object.fromEntries(["vpand", "vpandn", "vpor", "vpxor"].map((name) => [name, `${name}d`])),
  ...Object.fromEntries(["vbroadcast", "vinsert", "vextract"].map((name) => [`${name}f128`, `${name}f32x4`])),
  vroundps: "vrndscaleps",
  vroundpd: "vrndscalepd",
};

const NAMES = {
  r64: ["rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi", ...times(8, (i) => `r${8 + i}`)],
  r32: ["eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi", ...times(8, (i) => `r${8 + i}d`)],
  r16: ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di", ...times(8, (i) => `r${8 + i}w`)],
  r8: ["al", "cl", "dl", "bl", "spl", "bpl", "sil", "dil", ...times(8, (i) => `r${8 + i}b`)],
  k: times(8, (i) => `k${i}`),
  ...Object.fromEntries(["xmm", "ymm", "zmm"].map((kind) => [kind, times(32, (i) => kind + i)])),
};
const kindOf = (name) => Object.keys(NAMES).find((kind) => NAMES[kind].includes(name));
const LENGTHS = { xmm: 16, ymm: 32, zmm: 64 };

function parse(line) {
  const [, mnemonic, rest = ""] = /^(?:lock )?((?:rep )?\w+) *([^#]*)/.exec(line);
  const operands = rest.trim()
    ? rest
        .trim()
        .replace(/\w+ PTR |\w+ (?=BCST)/g, "")
        .split(",")
    : [];
  return { mnemonic, operands };
}

const hex = (value) => `0x${value.toString(16)}`;

function addressText({ base, index, scale = 0, displacement, isBroadcast }) {
  const scaled = index === undefined ? "" : `+${NAMES.r64[index]}*${1 << scale}`;
  const added = displacement === 0 ? "" : `${displacement < 0 ? "-" : "+"}${hex(Math.abs(displacement))}`;
  return `${isBroadcast ? "BCST " : ""}[${NAMES.r64[base]}${scaled}${added}]`;
}

function lengthsOf({ encoding, length, memory, mnemonic }) {
  if (encoding === "legacy" || length) return [length];
  const crossesQuads = memory === 16 || /f128|f32x4/.test(mnemonic);
  return [16, 32, 64].filter((bytes) => (bytes > 16 || !crossesQuads) && (bytes < 64 || encoding !== "vex"));
}

/** An operand in each field, with nothing but zeros in it. */
function plain(form, length) {
  const inputs = form.inputs.map((field) => (field === "memory" ? { base: 0, displacement: 0 } : 0));
  return { form, length, result: form.result && 0, inputs, immediate: form.immediate === "relative" ? 0 : 0x7b };
}

test("every instruction is the one that it is named for, at every vector length", needsObjdump, () => {
  const instructions = FORMS.flatMap((form) => lengthsOf(form).map((length) => plain(form, length)));
  assemble(instructions).forEach((line, i) => {
    const { form, length } = instructions[i];
    const { mnemonic, operands } = parse(line);
    assert.equal(mnemonic, (length === 64 && UNDER_EVEX[form.mnemonic]) || form.mnemonic, line);
    assert.equal(line.startsWith("lock "), form.isLocked, line);
    const lengths = operands.flatMap((operand) => LENGTHS[kindOf(operand)] ?? []);
    if (lengths.length > 0) assert.equal(Math.max(...lengths), length, line);
    if (form.encoding === "legacy" && form.isWide) assert.match(line, /\brax\b(?!\])/);
  });
});

test("every field takes every register, and every kind of address", needsObjdump, () => {
  const roll = dice(1);
  const hasOperands = ({ result, inputs }) => result || inputs.length > 0;
  const models = FORMS.filter(hasOperands).flatMap((form) => lengthsOf(form).map((length) => plain(form, length)));
  const cases = assemble(models).flatMap((line, i) =>
    times(12 * ROUNDS, () => vary(models[i], parse(line).operands, roll)),
  );
  assemble(cases.map(({ instruction }) => instruction)).forEach((line, i) => {
    const { mnemonic, operands } = parse(line.replace("+0x0]", "]").replace(/\+riz\*1/, ""));
    const { form } = cases[i].instruction;
    assert.ok([form.mnemonic, UNDER_EVEX[form.mnemonic]].includes(mnemonic), line);
    assert.deepEqual(operands, cases[i].operands, line);
  });
});

/** Other operands of the kinds that the disassembler has found in the model, and how it should print them. */
function vary(model, printed, roll) {
  const { form, length } = model;
  const hasEvex = form.encoding === "either" || form.encoding === "evex";
  // These two name their memory first, though it is their register that gets the result.
  const inOrder = (list) => (["xadd", "xchg"].includes(form.mnemonic) ? list.toReversed() : list);
  const fields = [...(form.result ? [form.result] : []), ...form.inputs];
  const chosen = fields.map((field, i) => {
    if (field !== "memory" && (field !== "rm" || roll.chance())) {
      const names = NAMES[kindOf(inOrder(printed)[i])];
      const number = roll.int(0, Math.min(names.length, hasEvex ? 32 : 16) - 1);
      return [number, names[number]];
    }
    const address = {
      base: roll.int(0, 15),
      ...(roll.chance() && { index: roll.pick([0, 1, 3, 5, 8, 12, 13, 15]), scale: roll.int(0, 3) }),
      displacement: roll.pick([0, 1, -1, 4, 16, 64]) * roll.pick([1, 2, 127, 128, 129, -128, -129, 70_000]) + 0,
      isBroadcast: form.broadcasts && roll.chance(0.3),
    };
    return [address, addressText(address)];
  });
  const immediate = form.immediate === "byte" ? roll.int(0x20, 0xff) : roll.pick([1, 127, 128, 2 ** 31 - 1]);
  const mask = form.broadcasts && roll.chance(0.3) ? roll.int(1, 7) : 0;
  const zeroes = mask > 0 && kindOf(printed[0]) !== "k" && roll.chance();
  const operands = inOrder(chosen.map(([, text]) => text));
  if (mask) operands[0] += `{k${mask}}${zeroes ? "{z}" : ""}`;
  if (form.immediate) operands.push(hex(immediate));
  const [result, ...inputs] = [...(form.result ? [] : [undefined]), ...chosen.map(([operand]) => operand)];
  return { instruction: { form, length, result, inputs, immediate, mask, zeroes }, operands };
}

test("jumps reach their marks, and constants lie where instructions look for them", needsObjdump, () => {
  const [out, pool, start, end] = [new Assembler(), new ConstantPool(), new Mark(), new Mark()];
  pool.addressOf([7]);
  const constant = pool.addressOf([1, 2, 3, 4]);
  out.bind(start);
  out.jump(end, forms.CONDITION.less);
  out.emit({ form: VECTOR.shufps, length: 16, result: 1, inputs: [2, constant], immediate: 27 });
  out.jump(start);
  out.bind(end);
  const [forth, reading, back] = disassemble(out.bytes);
  assert.deepEqual([parse(forth).operands, parse(back).operands], [[hex(out.position)], ["0x0"]]);
  const place = Number(BigInt.asIntN(64, BigInt(reading.split("# ")[1])));
  assert.deepEqual([constant.base, Math.abs(place % 16)], [CODE_START, 0]);
  assert.deepEqual([...new Int32Array(pool.bytes.buffer, pool.bytes.length + place, 4)], [1, 2, 3, 4]);
});

test("an instruction of AVX2 alone is refused a register that it cannot name", () => {
  assert.throws(() => new Assembler().emit({ form: AVX2.pcmpeqd, length: 32, result: 16, inputs: [0, 0] }), /no EVEX/);
});
