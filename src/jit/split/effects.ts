import { type Value, variesByQuad } from "../ir/nodes.ts";
import { ATOMIC_OPS, isStoreOp, type StoreOp } from "../ir/operations.ts";
import { isWideEffect, storesScalar } from "../passes/forms.ts";
import type { Registers } from "./registers.ts";

/** Writes an instruction that changes memory, for each register that needs it. */
export function splitMemoryEffect<R, Target>(registers: Registers<R, Target>, value: Value): void {
  const { machine, parts, quadsPerPart } = registers;
  const { op, args, immediate } = value;
  if (isStoreOp(op)) splitStore(registers, op, value);
  else if (op === "handOver") {
    for (const part of parts) machine.handOver(immediate * parts.length + part, registers.vector(args[0], part));
  } else if (op === "atomic") {
    const results = parts.map((part) => {
      const [address, operands, comparators, mask] = args.map((arg) => registers.vector(arg, part));
      const places = { address, offset: 0, quads: quadsPerPart };
      return machine.atomicLanes(ATOMIC_OPS[immediate], places, operands, comparators, mask);
    });
    registers.vectors.set(value, results);
  } else {
    const [a, b, c = b] = args.map((arg) => registers.scalar(arg, 0));
    if (op === "atomicOnce") registers.scalars.set(value, [machine.atomic(ATOMIC_OPS[immediate], a, b, c)]);
    else if (op === "fill" || op === "copy") machine[op](a, b, c);
    else if (op === "prefetch") machine.prefetch({ address: a, offset: immediate });
    else throw new Error(`flat code cannot have ${op}`);
  }
}

function splitStore<R, Target>(registers: Registers<R, Target>, op: StoreOp, value: Value): void {
  const { machine } = registers;
  const [address, word] = value.args;
  const mask = value.args.at(2);
  const isWide = isWideEffect(value);
  if (op !== "storeQuad" && storesScalar(value)) {
    // Some lane is active, so what all lanes agree on needs no look at the mask.
    const isUniform = !variesByQuad(address) && !variesByQuad(word);
    for (const quad of isUniform ? [0] : registers.quads) {
      const store = () => machine.store(op, registers.places(value, [quad])[0], registers.scalar(word, quad));
      if (!mask || isUniform) store();
      else machine.if(machine.any([machine.quadOf(...registers.locate(mask, quad))], 1), store);
    }
    return;
  }
  for (const part of isWide ? registers.parts : [0]) {
    const quads = isWide ? registers.quadsIn(part) : [0];
    const [vector, lanes] = [registers.vector(word, part), mask && registers.vector(mask, part)];
    if (op === "storeQuad") machine.storeQuads(registers.places(value, quads), vector, lanes);
    else {
      const places = { address: registers.vector(address, part), offset: value.immediate, quads: quads.length };
      machine.scatter(op, places, vector, lanes);
    }
  }
}
