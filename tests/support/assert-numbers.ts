// Comparisons of numbers, typed arrays and nested lists of numbers, which name the first that differs. Long lists need
// them: the diff of a failing `deepEqual` takes memory by the square of their length, a gigabyte for 5,000 numbers.
import assert from "node:assert/strict";

const flatten = (numbers) => (ArrayBuffer.isView(numbers) ? numbers : [numbers].flat(3));

function assertAgree(found, wanted, agree, label) {
  const [a, b] = [flatten(found), flatten(wanted)];
  if (a.length !== b.length) assert.fail(`${label} found ${a.length} numbers, wanted ${b.length}`);
  for (let i = 0; i < a.length; i++) {
    if (!agree(a[i], b[i])) assert.fail(`${label} number ${i} of ${a.length} is ${a[i]}, wanted ${b[i]}`);
  }
}

/** As `deepEqual` has it, NaN equals NaN, and 0 differs from -0. */
export function assertNumbers(found, wanted, label = "") {
  assertAgree(found, wanted, Object.is, label);
}

export function assertClose(found, wanted, tolerance, label = "") {
  assertAgree(found, wanted, (a, b) => a === b || Math.abs(a - b) <= tolerance, `${label} (± ${tolerance})`);
}
