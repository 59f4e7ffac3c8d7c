import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { builtInFunctionNames, overloadsOf } from "../../src/glsl/built-ins/functions.ts";
import { imageFunctionNames, imageOverloads } from "../../src/glsl/built-ins/image-functions.ts";
import { EXTENSIONS } from "../../src/glsl/language/extensions.ts";
import { builtInType } from "../../src/glsl/language/type-names.ts";
import { nameOf } from "../../src/glsl/language/types.ts";
import { outcomeOf } from "./support/compile.ts";
import { flawOf, isInstalled } from "./support/tools.ts";

const skip = !isInstalled("spirv-val");

function assertValid(text, stage, name) {
  const { words, diagnostics } = outcomeOf(text, stage);
  assert.ok(words, `${name}: ${diagnostics[0]?.message}`);
  assert.equal(flawOf(words), undefined, name);
  return words;
}

test("shaders of all fourteen stages pass spirv-val", { skip }, () => {
  const byFolder = {
    valid: /./,
    "../mesh/shaders": /^(ext|nv)-(choose|facets)/,
    "../rays/shaders": /^(calls|search-nv|query)\./,
  };
  const stages = new Set(["vert", "tese"]);
  assertValid("#version 450\ninvariant gl_Position;\nvoid main() { gl_Position.y = gl_VertexIndex; }", "vert", "vert");
  assertValid("#version 450\nlayout(isolines) in;\nvoid main() { gl_Position.xyz = gl_TessCoord; }", "tese", "tese");
  for (const [folder, pattern] of Object.entries(byFolder)) {
    const base = new URL(`${folder}/`, import.meta.url);
    const read = (name) => readFileSync(new URL(name, base), "utf8");
    for (const name of readdirSync(base).filter((each) => pattern.test(each) && !each.endsWith(".glsl"))) {
      const stage = name.split(".").pop();
      const { words, diagnostics } = outcomeOf(read(name), stage, { include: (path) => ({ path, text: read(path) }) });
      assert.equal(words ? flawOf(words) : diagnostics[0].message, undefined, name);
      stages.add(stage);
    }
  }
  assert.equal(stages.size, 14);
});

/** A fragment shader that calls each of some overloads, with constants or with variables of its own. */
function callsOf(overloads) {
  const globals = new Map();
  const argument = ({ type, direction, role }, { name }) => {
    const spelt = nameOf(type);
    if (type.kind === "array") return `${spelt}(${Array(type.length).fill("ivec2(1)")})`;
    if (direction === "in" && type.kind === "numeric") return `${spelt}(${/^(storage|semantics)/.test(role) ? 0 : 1})`;
    const format = { float: "r32f", int: "r32i", uint: "r32ui" }[type.scalar?.name];
    const layout =
      type.use === "image" ? `, ${format}` : type.use === "subpassInput" ? ", input_attachment_index = 0" : "";
    const variable = `${direction}_${spelt}${name.startsWith("atomic") ? "_stored" : ""}`;
    const place = globals.size;
    let declaration = `${spelt} ${variable};`;
    if (name.startsWith("atomic")) declaration = `layout(binding = ${place}) buffer B${place} { ${declaration} };`;
    else if (name.startsWith("interpolate")) declaration = `layout(location = ${place}) in ${declaration}`;
    else if (/^(image|acc)/.test(type.kind)) declaration = `layout(binding = ${place}${layout}) uniform ${declaration}`;
    if (!globals.has(variable)) globals.set(variable, declaration);
    return variable;
  };
  const call = (overload) => {
    const given = overload.parameters.map((parameter) => argument(parameter, overload));
    // A variable among the arguments keeps the call from being folded.
    const [first] = overload.parameters;
    if (first?.direction !== "in" || first.isConstant || first.type.kind !== "numeric")
      return `${overload.name}(${given});`;
    return `{ ${nameOf(first.type)} v; ${overload.name}(${["v", ...given.slice(1)]}); }`;
  };
  const calls = overloads.map(call);
  const extensions = [...EXTENSIONS].map((name) => `#extension GL_${name} : enable`);
  return [
    "#version 460",
    ...extensions,
    "layout(pixel_interlock_ordered) in;",
    ...globals.values(),
    "void main() {",
    ...calls,
    "}",
  ].join("\n");
}

const isInFragment = ({ stages }) => !stages || stages.includes("frag");

test("every signature of every built-in function of a fragment shader passes spirv-val", { skip }, () => {
  const overloads = [...builtInFunctionNames()]
    .flatMap(overloadsOf)
    .filter((each) => isInFragment(each) && each.instruction !== "print");
  // Barriers with scopes take only certain values; valid/memory.comp has one.
  const callable = overloads.filter(({ instruction }) => instruction !== "barrier");
  assert.ok(callable.length > 2000);
  // spirv-val takes quadratic time in the size of a function.
  for (let at = 0; at < callable.length; at += 400)
    assertValid(callsOf(callable.slice(at, at + 400)), "frag", callable[at].name);
});

test("every signature of every image function passes spirv-val", { skip }, () => {
  const shapes = "1D 2D 3D Cube Buffer 2DMS 1DArray 2DArray CubeArray 2DMSArray".split(" ");
  const uses = ["sampler", "isampler", "texture", "image", "uimage"];
  const names = [
    ...uses.flatMap((use) => shapes.flatMap((shape) => [use + shape, `${use}${shape}Shadow`])),
    "subpassInput",
    "usubpassInputMS",
  ];
  const images = names.flatMap((name) => builtInType(name)?.type ?? []);
  const sparse = (name) => `sparse${name[0].toUpperCase()}${name.slice(1).replace("ARB", "")}ARB`;
  const functions = [...imageFunctionNames()].flatMap((name) => [name, sparse(name)]);
  const overloads = images.flatMap((image) => functions.flatMap((name) => imageOverloads(name, image)));
  assert.ok(overloads.length > 1000);
  assertValid(callsOf(overloads), "frag", "images");
});

test("a module names its variables, and the line of each statement", { skip: !isInstalled("spirv-dis") }, () => {
  const text = "#version 450\nshared float total;\nvoid main() {\n  float part = 2.0;\n\n  total += part;\n}";
  const listing = String(spawnSync("spirv-dis", ["-"], { input: new Uint8Array(outcomeOf(text).words.buffer) }).stdout);
  assert.match(listing, /OpString "main"[\s\S]*OpName %total "total"[\s\S]*OpName %part "part"/);
  assert.match(listing, /OpLine %\w+ 4 \d+\s+OpStore %part %float_2\s+OpLine %\w+ 6 \d+\s+%\w+ = OpLoad %float %part/);
});
