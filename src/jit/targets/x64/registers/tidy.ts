import { type Code, forEachRead, type Instruction, type Item, type Register } from "../code.ts";

/** The steps of a function, without those that nothing needs. Selection counts on this: it writes more than it uses. */
export function tidy(code: Code): Item[] {
  const readCounts = markNeeded(code);
  const steps = code.steps.filter((step) => step.kind !== "instruction" || step.isNeeded);
  return withoutCopies(steps, readCounts);
}

/** Gives how often each register is read. */
function markNeeded({ steps, registerCount }: Code): Int32Array {
  const readCounts = new Int32Array(registerCount);
  const pending: Instruction[] = [];
  const need = (instruction: Instruction) => {
    if (!instruction.isNeeded) pending.push(instruction);
    instruction.isNeeded = true;
  };
  const read = ({ id, writers }: Register) => {
    if (readCounts[id]++ === 0) for (const writer of writers) need(writer);
  };
  for (const step of steps) if (step.kind === "instruction" && step.isNeeded) pending.push(step);
  for (const step of steps) if (step.kind === "jump" && step.flags) need(step.flags.setter);
  for (let next = pending.pop(); next; next = pending.pop()) {
    forEachRead(next, read);
    if (next.flags) need(next.flags);
  }
  return readCounts;
}

/** A value that is made only to be assigned is made in its variable, if nothing in between needs what that holds. */
function withoutCopies(steps: readonly Item[], readCounts: Int32Array): Item[] {
  const touched = new Int32Array(readCounts.length).fill(-1);
  const written = new Int32Array(readCounts.length).fill(-1);
  let [position, lastBranch] = [0, -1];
  const touch = ({ id }: Register) => {
    touched[id] = position;
  };
  return steps.filter((step) => {
    position++;
    if (step.kind !== "instruction") {
      lastBranch = position;
      return true;
    }
    const { form, result, inputs } = step;
    const value = !form && inputs[0].kind === "register" ? inputs[0] : undefined;
    if (result && value?.writers.length === 1 && value.bytes === result.bytes && readCounts[value.id] === 1) {
      const made = written[value.id];
      if (made > lastBranch && touched[result.id] <= made) {
        value.writers[0].result = result;
        touch(result);
        return false;
      }
    }
    forEachRead(step, touch);
    if (result) touched[result.id] = written[result.id] = position;
    return true;
  });
}
