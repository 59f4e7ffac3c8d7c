import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BARS_SCENE } from "../support/capture-scenes.ts";
import { noChromium, withChromium } from "../support/chromium.ts";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

const CAPTURE = ["render", "bars.yaml", "--report", "frame.html", "--capture"];
const PLAIN = ["render", "bars.yaml", "--out", "plain"];
const SANITIZED = ["render", "bars.yaml", "--out", "checked", "--report", "checked.html", "--capture", "--sanitize"];

/** Runs in the page, and waits until it has caught up with the keys. */
async function look() {
  while (document.getElementById("debugger").ariaBusy === "true") await new Promise((done) => setTimeout(done, 5));
  const texts = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent.trim());
  const pane = document.querySelector(".stage canvas");
  const { x, y, width, height } = pane.getBoundingClientRect();
  return {
    title: texts(".title b")[0],
    rows: texts(".row"),
    image: texts('.strip [aria-pressed="true"] span')[0],
    pixel: document.querySelector(".pixel input").value,
    values: texts(".readout .values"),
    changes: texts(".changes b"),
    losses: texts(".funnel .loss"),
    changedState: texts(".state .changed th"),
    pane: { x, y, width, height },
    // Of a pixel in the second bar, which is neither under the cursor nor on a line of the grid.
    shown: [...pane.getContext("2d").getImageData(pane.width * (4.05 / 16 + 0.003), pane.height / 2 + 4, 1, 1).data],
    focus: document.activeElement.getAttribute("aria-label") ?? document.activeElement.textContent,
    overflows: document.documentElement.scrollWidth > innerWidth,
  };
}

async function useByKeys({ press, evaluate }) {
  const after = async (...keys) => {
    for (const key of keys) {
      await press(key);
      await evaluate(look);
    }
    return evaluate(look);
  };
  const first = await after();
  assert.equal(first.title, "Draw 3: draw");
  assert.ok(first.rows.includes("</script><b>bars") && first.rows.at(-1).endsWith("blank"), `${first.rows}`);
  assert.deepEqual(first.losses, ["failed the depth test−128"]);
  assert.deepEqual(first.shown, [255, 0, 0, 255]);

  assert.equal((await after("Tab", "Tab", "Tab", "Tab")).focus, "Commands");
  const second = await after("ArrowUp", "ArrowUp", "p", "ArrowLeft", "ArrowRight");
  assert.deepEqual([second.title, second.pixel], ["Draw 1: draw", "9, 4"]);
  // Each fragment costs 1, a sum, a product and a negation.
  assert.deepEqual(second.values, ["2001 -9.5 0 1", "0.375", "2", "2", "8"]);
  assert.deepEqual(second.changes, ["beginRendering", "draw 0", "draw 1", "draw 2"]);
  assert.deepEqual(second.changedState, ["scissor", "push pushed"]);

  const cleared = await after("K");
  assert.deepEqual(
    [cleared.values, cleared.shown],
    [
      ["0 0 0 1", "1", "0", "0", "0"],
      [0, 0, 0, 255],
    ],
  );
  // The stencil runs from 1 to 3, and is 2 in the second bar.
  const stencil = await after("j", "j", "j", "i", "i");
  assert.deepEqual([stencil.image, stencil.shown], ["stencil", [128, 128, 128, 255]]);
  assert.deepEqual((await after("h")).shown, [32, 32, 32, 255]);
  assert.equal((await after("g", ..."2 1", "Enter")).values[0], "1000.5 -2.5 0 1");
  const filtered = await after("Escape", "/", ..."draw 0", "Enter");
  assert.deepEqual([filtered.title, filtered.rows.length], ["Draw 0: draw", 2]);
}

async function useByMouse({ send, evaluate }) {
  const { pane, overflows } = await evaluate(look);
  assert.equal(overflows, false);
  const move = async (column, ...types) => {
    const place = { x: pane.x + (pane.width * (column + 0.5)) / 16, y: pane.y + pane.height / 2 + 2 };
    await send("Input.dispatchMouseEvent", { type: "mouseMoved", ...place });
    for (const type of types) await send("Input.dispatchMouseEvent", { type, button: "left", clickCount: 1, ...place });
    return (await evaluate(look)).values[0];
  };
  assert.equal(await move(13), "3001.5 -13.5 0 1");
  assert.equal(await move(2, "mousePressed", "mouseReleased"), "1000.5 -2.5 0 1");
  assert.equal(await move(13), "1000.5 -2.5 0 1");
}

test(
  "a capture changes no output, is the same under --sanitize, and its page works by keys alone, by the mouse, and offline",
  { skip: noChromium },
  () =>
    inWorkspace({ "bars.yaml": BARS_SCENE }, ({ folder, path, text }) => {
      const runs = [CAPTURE, PLAIN, SANITIZED].map((args) => runCli(folder, args));
      return withChromium(async (tab) => {
        for (const { status, stderr } of await Promise.all(runs)) assert.equal(status, 0, stderr);
        for (const name of ["color.png", "depth.png"])
          assert.deepEqual(readFileSync(path(`out/${name}`)), readFileSync(path(`plain/${name}`)));
        const [data, sanitized] = ["frame.html", "checked.html"].map((name) =>
          text(name).match(/(?<=id="captured-\w+">)[^<]+/g),
        );
        assert.deepEqual([data.length, sanitized], [2, data]);
        await tab.open(path("frame.html"), [1200, 1000]);
        await useByKeys(tab);
        await tab.open(path("frame.html"), [380, 1000]);
        await useByMouse(tab);
        assert.deepEqual(tab.problems, []);
        assert.deepEqual(
          tab.requests.filter((url) => !/^data:|frame\.html$/.test(url)),
          [],
        );
      });
    }),
);

test("--capture needs an HTML report, and draws that the frame has", () =>
  inWorkspace({ "bars.yaml": BARS_SCENE }, async ({ folder }) => {
    const cases = [
      [["render", "bars.yaml", "--capture", "--report", "r.json"], /--capture needs an HTML report/],
      [[...CAPTURE, "--capture-draws", "9-2"], /takes a draw, or a first and a last/],
      [[...CAPTURE, "--capture-draws", "4"], /the frame has 4 draws/],
    ];
    for (const [args, message] of cases) {
      const { status, stderr } = await runCli(folder, args);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  }));
