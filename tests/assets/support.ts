import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { loadMesh } from "../../src/assets/load-mesh.ts";
import { InputError } from "../../src/base/errors.ts";
import { position } from "../../src/base/position.ts";
import { dice } from "../support/dice.ts";

/** Loads the first of the files, which exist only in memory. */
export function load(contents, options = {}) {
  const read = (path) => {
    const content = new Map(Object.entries(contents)).get(path.replaceAll("\\", "/"));
    if (content === undefined) throw new InputError(`no file ${path}`);
    return Buffer.from(content);
  };
  return loadMesh(Object.keys(contents)[0], { files: { read }, ...options });
}

/** Expects an error of this name and message, and at this "line:column" if one is given. */
export function refuses(promise, message, { at = undefined, name = "InputError" } = {}) {
  return assert.rejects(promise, (error) => {
    assert.equal(error.name, name, error.stack);
    assert.match(`${error.message}\n${error.diagnostics[0].help}`, message);
    if (at) {
      const { line, column } = position(error.diagnostics[0].at);
      assert.equal(`${line}:${column}`, at);
    }
    return true;
  });
}

export function assertClose(actual, expected, tolerance = 1e-6) {
  assert.equal(actual.length, expected.length);
  for (const [i, value] of expected.entries()) {
    assert.ok(Math.abs(actual[i] - value) <= tolerance, `item ${i} is ${actual[i]}, not ${value}`);
  }
}

/** A stream's values corner by corner, whatever the numbering of the vertices. */
export function corners(mesh, stream = "position") {
  const width = (3 * mesh[stream].length) / mesh.position.length;
  return [...mesh.indices].flatMap((vertex) => [...mesh[stream].subarray(width * vertex, width * (vertex + 1))]);
}

/** Each triangle's signed area, seen from +z. */
export function areas(mesh) {
  const xyz = corners(mesh);
  return Array.from({ length: xyz.length / 9 }, (_, i) => {
    const [ax, ay, , bx, by, , cx, cy] = xyz.slice(9 * i);
    return ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;
  });
}

/** Seeded numbers from 0 up to, but without, a bound. */
export function randomIntegers(seed) {
  const { int } = dice(seed);
  return (bound) => int(0, Math.max(bound - 1, 0));
}

export function utf16(text, bigEndian = false) {
  const bytes = Buffer.from(text, "utf16le");
  return bigEndian ? bytes.swap16() : bytes;
}
