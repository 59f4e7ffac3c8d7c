import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { PNG } from "pngjs";
import { compareWithBaseline } from "../../src/judge/compare-with-baseline.ts";
import { buildReport } from "../../src/report/build-report.ts";
import { HEAT_BANDS } from "../../src/report/heat-map.ts";
import { detailFor, reportFormat } from "../../src/report/report-formats.ts";
import { toLocation } from "../../src/report/to-message.ts";
import { engine } from "../render/support.ts";
import { times } from "../support/dice.ts";
import { COVERING_SCENE } from "../support/small-scenes.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";

const NASTY = `<script>"&'\u001b\u009b\uffff.yaml`;

async function written(name, inputs) {
  const outcomes = await Promise.all(inputs.map((input) => engine.render(input, { detail: detailFor([name]) })));
  return reportFormat(name).write(
    buildReport(
      "batch",
      outcomes.map(({ report }) => report),
    ),
    outcomes,
  );
}

const MIXED = [
  { text: clearScene("expect: [{ image: color, equals: [1] }, { image: color, equals: [0] }]"), path: "fails.yaml" },
  { text: "nonsense: <b>", path: NASTY },
  { text: clearScene(), path: "fine.yaml" },
];

function pictures(html) {
  const images = html.matchAll(/<img alt="([^"]*)"[^>]*base64,([^"]*)"/g);
  return new Map(
    [...images].map(([, alt, data]) => [alt, [...PNG.sync.read(Buffer.from(data, "base64")).data.subarray(0, 3)]]),
  );
}

test("JSON is versioned, has the worst status, and spells out control characters", async () => {
  const text = await written("r.JSON", MIXED);
  const { version, status, results } = JSON.parse(text);
  assert.deepEqual([version, status], [1, "invalid"]);
  assert.deepEqual(
    results.map((each) => each.status),
    ["failed", "invalid", "passed"],
  );
  assert.equal(results[1].scene, NASTY);
  assert.doesNotMatch(text, /[^\P{Cc}\n]/u);
});

test("JUnit has a case for each scene and each expectation", async () => {
  const xml = await written("r.xml", MIXED);
  assert.match(xml, /<testsuites name="rastrum batch" tests="5" failures="1" errors="1"/);
  const count = (tag) => xml.split(`<${tag} `).length - 1;
  assert.deepEqual(["testsuite", "testcase", "failure", "error"].map(count), [3, 5, 1, 1]);
});

test("JUnit names are unique, and stay when lines move", async () => {
  const values = "{ buffer: b, u32: [0] }";
  const text = `buffers: { b: { size: 4 } }\ncommands: [repeat: { count: 2, commands: [expect: ${values}] }]\nexpect: [${values}]`;
  const names = async (text) => {
    const xml = await written("r.xml", [{ text }, { text }]);
    return [...xml.matchAll(/classname="(.*?)" name="(.*?)"/g)].map(([, suite, name]) => `${suite}: ${name}`);
  };
  const found = await names(text);
  assert.equal(new Set(found).size, 8);
  assert.deepEqual(await names(`# moved\n\n${text}`), found);
  assert.match(await written("r.xml", [{ text }]), / #3" file="[^"]*" line="3"/);
});

test("the places of all commands together take one pass over the text", () => {
  const lines = times(2000, (i) => `line ${i}${"\r".repeat(i % 2)}\n`);
  let searches = 0;
  class Watched extends String {
    indexOf(...args) {
      searches++;
      return super.indexOf(...args);
    }
  }
  const source = { path: "a.yaml", text: new Watched(lines.join("")) };
  let start = 0;
  for (const [i, line] of lines.entries()) {
    const wanted = { file: "a.yaml", line: i + 1, column: 1 + (i % 7), source: `line ${i}` };
    assert.deepEqual(toLocation({ source, offset: start + (i % 7) }), wanted);
    start += line.length;
  }
  assert.equal(searches, lines.length + 1);
});

test("users' text stays text in HTML and XML", async () => {
  for (const name of ["r.html", "r.xml"]) {
    const text = await written(name, MIXED);
    assert.ok(text.includes("&#60;script&#62;&#34;&#38;&#39;\ufffd\ufffd\ufffd.yaml"));
    assert.doesNotMatch(text, /<script|nonsense: <b>|[^\P{Cc}\n]/u);
  }
});

test("HTML embeds the outputs, the overdraw, and a failure's three pictures", async () => {
  const html = await written("r.html", [{ text: COVERING_SCENE }, MIXED[0]]);
  const found = pictures(html);
  assert.deepEqual(found.get("a.png"), [153, 153, 153]);
  assert.deepEqual(found.get("cover (line 17)"), HEAT_BANDS.find(({ from }) => from === 3).color);
  assert.deepEqual(
    [found.get("found"), found.get("wanted")],
    [
      [255, 51, 0],
      [0, 51, 0],
    ],
  );
  assert.ok(found.has("difference"));
  assert.match(html, />22<\/span> \{ draw: count \}/);
  assert.doesNotMatch(html, /(src|href)="(?!data:|#)/);
});

test("a regression is a median past the allowance, of the same scene with the same params", () => {
  const baseline = new Map([["a.yaml n=1", { medianMs: 100, target: "wasm" }]]);
  const verdict = (median, params = { n: "1" }, target = "wasm") =>
    compareWithBaseline(
      { scene: "./a.yaml", params, target, status: "passed", diagnostics: [], frameMs: { median } },
      baseline,
      0.1,
    );
  assert.deepEqual(
    [50, 109.9, 110.1].map((median) => verdict(median).status),
    ["passed", "passed", "failed"],
  );
  assert.deepEqual(verdict(150).baseline, { medianMs: 100, target: "wasm", change: 0.5 });
  assert.deepEqual(verdict(100).diagnostics, []);
  assert.match(
    verdict(100, { n: "1" }, "x64").diagnostics[0].message,
    /made on the wasm target, and this run is on x64/,
  );
  assert.equal(verdict(150, { n: "2" }).baseline, undefined);
});

const noChromium = spawnSync("chromium", ["--version"]).status !== 0 && "chromium is not on PATH";

/** Opens a page in a frame, and gives what a function of its document returns. */
function inChromium(html, examine) {
  const page = `<meta charset="utf-8"><iframe width="1200" height="800"></iframe><output></output><script>
      const frame = document.querySelector("iframe");
      frame.onload = () => document.querySelector("output").append(encodeURIComponent(JSON.stringify((${examine})(frame.contentDocument))));
      frame.srcdoc = decodeURIComponent("${encodeURIComponent(html.toWellFormed())}");
    </script>`;
  const flags = [
    "headless",
    "disable-gpu",
    "disable-quic",
    "no-first-run",
    "disable-background-networking",
    "disable-component-update",
    "disable-sync",
    "dump-dom",
    "virtual-time-budget=5000",
  ];
  if (process.getuid?.() === 0) flags.push("no-sandbox");
  return inWorkspace({ "page.html": page }, ({ folder, path }) => {
    const args = [
      ...flags.map((flag) => `--${flag}`),
      `--user-data-dir=${folder}`,
      pathToFileURL(path("page.html")).href,
    ];
    const { stdout } = spawnSync("chromium", args, { encoding: "utf8", maxBuffer: 1 << 26 });
    return JSON.parse(decodeURIComponent(/<output>(.*?)<\/output>/.exec(stdout)[1]));
  });
}

test("in a browser, the HTML report shows its pictures, and users' text stays text", { skip: noChromium }, async () => {
  const seen = await inChromium(await written("r.html", [{ text: COVERING_SCENE }, ...MIXED]), (page) => ({
    widths: [...page.images].map((image) => image.naturalWidth),
    scripts: page.scripts.length,
    text: page.body.textContent,
  }));
  assert.ok(seen.widths.length >= 4 && seen.widths.every((width) => width > 0), `widths ${seen.widths}`);
  assert.equal(seen.scripts, 0);
  assert.ok(seen.text.includes(`<script>"&'`) && seen.text.includes("nonsense: <b>"));
});
