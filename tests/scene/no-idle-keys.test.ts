// Nothing is accepted and then ignored: for every key of the schema, some scene compiles to other work, or gets other
// messages, when only that key is changed. The scenes are those of the rules' cases, and a few more.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parse } from "yaml";
import { RastrumError } from "../../src/base/errors.ts";
import { compileScene, sceneFromTree } from "../../src/extensions/mod.ts";
import { treeFromValue } from "../../src/scene/tree-from-value.ts";
import { CASES, variant } from "../commands/cases.ts";
import { ATOMICS, expand } from "../commands/sketch.ts";
import { filesOf } from "../support/compile-text.ts";
import { solidPng } from "../support/workspace.ts";
import { allMaps, formsOf, keysOf, mapsIn, SCHEMA } from "./walk-schema.ts";

/** The keys that are taken so that pasted code and editors work. The manual lists them. */
const IDLE = [
  ".$schema",
  ".version",
  "bindVertexBuffers3.bindingInfos.addressFlags",
  "pipelineBarrier.dependencyFlags",
  "pipelineBarrier2.dependencyFlags",
  "waitEvents2.dependencyInfos.dependencyFlags",
  "beginDebugUtilsLabel.color",
  "debugMarkerBegin.color",
];

/** The keys of these maps are tried with each of these first keys, since those make them other things. */
const KINDS = { descriptorSets: ["buffer", "image"], pipelines: ["vertex", "compute"] };

const FILES = {
  "a.bin": "abcd",
  "a.comp": "#version 450\nvoid main() {}",
  "b.comp": '#version 450\n#include "a.glsl"\nlayout(local_size_x = N) in; void main() {}',
  "lib/a.glsl": "",
  "b.obj": "mtllib b.mtl\nusemtl m\nv 0 0 0\nv 2 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1",
  "c.obj": "mtllib c.mtl\nusemtl n\nv 0 0 0\nv 2 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1",
  "c.mtl": "newmtl n\nmap_Kd b.png",
  "b.png": solidPng(1, 1, [0, 0, 0, 0]),
  "both.obj":
    "mtllib b.mtl\nmtllib c.mtl\nv 0 0 0\nv 2 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\nusemtl n\nf 1/1 3/1 2/1",
  "lost.obj": "mtllib lost.mtl\nusemtl m\nv 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3",
  "b.mtl": "newmtl m\nmap_Kd a.png",
  "a.png": solidPng(2, 2, [1, 2, 3, 4]),
  "a.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3",
};
const ONE_RUNTIME_WILL_DO = Boolean(process.versions.deno);
const MORE_SKETCHES = readFileSync(new URL("keys.txt", import.meta.url), "utf8").match(/^[^#\n].*/gm) ?? [];

/** What a device and a user get of a scene, as text. Undefined if it has a value that its key cannot take. */
async function outcome(value, files) {
  const options = { files: filesOf({ ...FILES, ...files }), cache: false };
  try {
    const scene = await sceneFromTree(treeFromValue(value, { source: { path: "s", text: "" }, offset: 0 }), options);
    if (scene.mistakes) return undefined;
    const program = await compileScene(scene, options).catch((error) => {
      if (!(error instanceof RastrumError)) throw error;
      return { refusal: error.diagnostics };
    });
    // The program keeps the scene as it was written, in which every key would show.
    return JSON.stringify(
      { ...program, scene: 0, extensions: 0, commands: [...(program.record?.(0) ?? [])] },
      (key, part) => {
        if (key === "at") return undefined;
        if (part?.reflection) return part.key;
        if (part instanceof Map) return [...part];
        if (ArrayBuffer.isView(part))
          return Buffer.from(part.buffer, part.byteOffset, part.byteLength).toString("base64");
        return typeof part === "bigint" || Object.is(part, -0) ? String(part) : part;
      },
    );
  } catch (error) {
    if (error instanceof RastrumError) return undefined;
    throw error;
  }
}

/** Values that a key might take, by its schema alone. */
function guesses(schema) {
  return formsOf(schema).flatMap((form) => {
    if (form.enum) return form.enum.slice(0, 4);
    if (form.type?.includes("integer") && form.type.includes("boolean")) return [true, false];
    return form.type?.includes("integer") || form.type?.[0] === "number" ? [1, 4] : [];
  });
}

async function findPlaces() {
  const sketches = [
    ...MORE_SKETCHES,
    ...CASES.flatMap(({ sketch }) => ["$2", "$1"].map((side) => variant(sketch, side))),
    ...ATOMICS.map(({ shader, feature }) => `OFF(${feature}) ; pipelines.p: { compute: ${shader} }`),
  ];
  const places = [];
  for (const sketch of new Set(sketches)) {
    const [text, { files }] = await expand(sketch);
    const scene = { value: parse(text), files };
    for (const place of mapsIn(scene.value, SCHEMA)) places.push({ ...place, scene });
  }
  return places;
}

/** A scene with the declarations of another too, so that a value can be taken from there. */
function borrowing(scene, { commands, features, ...declarations }) {
  const merged = Object.entries(declarations).map(([section, entries]) => [section, { ...entries, ...scene[section] }]);
  return {
    ...scene,
    ...Object.fromEntries(merged.filter(([section]) => declarations[section]?.constructor === Object)),
  };
}

/** `trials` are values for the key, each perhaps with the scene that it is from. */
async function hasEffect(key, places, trials) {
  // Where the key is written it most likely matters.
  const likely = places.toSorted((a, b) => Number(key in b.entries) - Number(key in a.entries)).slice(0, 6);
  for (const { value, from = { value: {} } } of trials) {
    for (const { entries, put, scene } of likely.filter(({ entries }) => value !== entries[key])) {
      const outcomeOf = (tried) => outcome(borrowing(tried, from.value), { ...from.files, ...scene.files });
      const changed = await outcomeOf(put({ ...entries, [key]: value }));
      // A value that the key cannot take here, it can take nowhere.
      if (!changed) break;
      if (![changed, undefined].includes(await outcomeOf(put(entries)))) return true;
    }
  }
  return false;
}

/** The cheap ones come first. Of the values that other scenes have, those in the same kind of map do. */
function* trialsFor(key, form, places) {
  for (const value of [undefined, ...guesses(form.properties[key])]) yield { value };
  const donors = places.filter(({ entries }) => key in entries).sort((a, b) => (b.form === form) - (a.form === form));
  const tried = new Set();
  for (const { entries, scene } of donors) {
    const text = JSON.stringify(entries[key]);
    if (!tried.has(text) && tried.add(text).size <= 8) yield { value: entries[key], from: scene };
  }
}

test("every key of the schema has an effect or a message, but for those that the manual calls idle", {
  skip: ONE_RUNTIME_WILL_DO,
}, async () => {
  const places = await findPlaces();
  const idle = [];
  let tried = 0;
  for (const [form, path] of allMaps()) {
    const ofMap = places.filter((place) => place.form === form);
    for (const kind of KINDS[path] ?? [""]) {
      const ofKind = ofMap.filter(({ entries }) => !kind || kind in entries);
      for (const key of keysOf(form)) {
        const trials = trialsFor(key, form, places);
        tried++;
        if (!(await hasEffect(key, ofKind, trials))) idle.push(`${path}${kind && `(${kind})`}.${key}`);
      }
    }
  }
  assert.ok(tried > 700);
  assert.deepEqual(idle.sort(), IDLE.toSorted(), "if a key does have an effect, show it by a sketch in keys.txt");
});
