import assert from "node:assert/strict";
import { test } from "node:test";
import { runCli } from "../support/run-cli.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";

const FILES = {
  "ok.yaml": clearScene(),
  "fails.yaml": clearScene("outputs: { a.png: color }\nexpect: [{ image: color, equals: [0] }]"),
  "bad.yaml": "images:\n  a: { extnt: [1, 1] }\n",
};

const withCli = (use) =>
  inWorkspace(FILES, (w) => use({ ...w, cli: (line, options) => runCli(w.folder, line.split(" "), options) }));

test("render prints one line, and takes values as they are typed", () =>
  withCli(async ({ cli, png }) => {
    const { status, stdout, stderr } = await cli("render --strict ok.yaml --out 007 --set=tint=[0,0,1,1] --no-cache");
    assert.deepEqual([status, stderr], [0, ""]);
    assert.match(stdout, /^ok\.yaml: 1 frame in [\d.]+ m?s \(load \d+, .*\); wrote 007.a\.png\n$/);
    assert.deepEqual([...png("007/a.png").data.subarray(0, 4)], [0, 0, 255, 255]);
  }));

test("a failed expectation exits 1, after the outputs and every report are written", () =>
  withCli(async ({ cli, list, text }) => {
    const { status, stderr } = await cli(
      "render fails.yaml --report out/r.json --report out/r.xml --report out/r.html",
    );
    assert.equal(status, 1);
    assert.match(stderr, /^fails\.yaml:7:\d+: error: image "color" differs/);
    assert.deepEqual(list("out"), ["a.png", "r.html", "r.json", "r.xml"]);
    assert.equal(JSON.parse(text("out/r.json")).status, "failed");
  }));

test("a bad scene on standard input exits 2 with its line, and without control characters or a stack", () =>
  withCli(async ({ cli }) => {
    const { status, stdout, stderr } = await cli("render -", { input: 'images:\n  a: { "\\e[2J": 1 } # \u009b\n' });
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, /^<stdin>:2:8: error: /);
    assert.doesNotMatch(stderr, /[^\P{Cc}\n]|\.ts:/u);
  }));

test("bad usage exits 2 and says what to do", () =>
  withCli(async ({ cli }) => {
    for (const [line, wanted] of [
      ["rendr ok.yaml", /did you mean "render"/],
      ["render", /needs <scene>/],
      ["render ok.yaml bad.yaml", /"bad.yaml" is one argument too many/],
      ["render ok.yaml --thread 2", /did you mean --threads/],
      ["render ok.yaml --threads -1", /whole number from 1 to \d+, not "-1"/],
      ["render ok.yaml --out", /--out needs a value/],
      ["render ok.yaml --out --quiet", /--out needs a value/],
      ["render ok.yaml --quiet=yes", /--quiet takes no value/],
      ["render ok.yaml --no-cache=yes", /--no-cache takes no value/],
      ["render ok.yaml --no-quiet", /has no option --no-quiet/],
      ["render ok.yaml --view -30,20", /--view is for a model/],
      ["render --strict true", /cannot read "true"/],
      ["render -- --quiet", /cannot read "--quiet"/],
      ["check", /check needs <scenes>/],
      ["schema ok.yaml", /"ok.yaml" is one argument too many/],
      ["render ok.yaml --report r.txt", /\.json, \.html or \.xml/],
      ["bench ok.yaml --baseline ok.yaml", /not the JSON report of a benchmark/],
    ]) {
      const { status, stderr } = await cli(line);
      assert.equal(status, 2, line);
      assert.match(stderr, wanted);
    }
  }));

test("a report does not replace the scene, or an output", () =>
  withCli(async ({ cli, write, text }) => {
    write("scene.json", '{ "frames": 1 }');
    assert.equal((await cli("render scene.json --report scene.json")).status, 2);
    assert.equal(text("scene.json"), '{ "frames": 1 }');
    write("data.yaml", "buffers: { b: { u8: 55 } }\noutputs: { r.json: b }");
    assert.equal((await cli("render data.yaml --report out/r.json")).status, 2);
    assert.equal((await cli("batch data.yaml --report out/data/r.json")).status, 2);
    assert.deepEqual([text("out/r.json"), text("out/data/r.json")], ["7", "7"]);
  }));

test("check goes through all its scenes, and gives editors their places", () =>
  withCli(async ({ cli, list }) => {
    const { status, stdout } = await cli("check --json bad.yaml missing.yaml ok.yaml");
    const { results } = JSON.parse(stdout);
    assert.deepEqual([status, ...results.map((each) => each.status)], [2, "invalid", "invalid", "passed"]);
    const [{ at, help }] = results[0].diagnostics;
    assert.deepEqual([at.file, at.line, at.column, help], ["bad.yaml", 2, 8, 'did you mean "extent"?']);
    assert.ok(!list(".").includes("out"));
  }));

test("bench exits 1 against a baseline that it cannot meet, and 2 against one of other scenes", () =>
  withCli(async ({ cli, write, text }) => {
    const against = (scene, median) => {
      write("base.json", JSON.stringify({ results: [{ scene, frameMs: { median } }] }));
      return cli(
        "bench ok.yaml --time 0.01 --warmup 0 --baseline base.json --max-regression 5% --json --report b.html",
      );
    };
    const slow = await against("ok.yaml", 1e-9);
    assert.equal(slow.status, 1);
    assert.ok(JSON.parse(slow.stdout).results[0].frameMs.median > 0);
    assert.match(text("b.html"), /<svg.*<circle/s);
    assert.equal((await against("ok.yaml", 1e9)).status, 0);
    assert.equal((await against("other.yaml", 1)).status, 2);
  }));

test("init writes a scene that renders, but never over a file", () =>
  withCli(async ({ cli, text, png }) => {
    assert.equal((await cli("init")).status, 0);
    assert.equal((await cli("render scene.yaml --set size=32 --quiet")).stdout, "");
    assert.equal(png("out/triangle.png").width, 32);
    assert.equal((await cli("init ok.yaml")).status, 2);
    assert.equal(text("ok.yaml"), FILES["ok.yaml"]);
  }));

test("schema prints the whole of a JSON Schema through a pipe", () =>
  withCli(async ({ cli }) => assert.ok("commands" in JSON.parse((await cli("schema")).stdout).properties)));

test("the help lists the commands, and a command's help its options", () =>
  withCli(async ({ cli }) => {
    assert.match((await cli("--help")).stdout, /render <scene>.*check.*bench.*Exit status/s);
    assert.match((await cli("bench --help")).stdout, /--max-regression.*Examples/s);
  }));
