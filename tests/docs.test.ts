import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { test } from "node:test";
import { PROJECT } from "./support/run-cli.ts";

const README = join(PROJECT, "README.md");
const PAGES = readdirSync(join(PROJECT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join(PROJECT, "docs", name));

const prose = (page) => readFileSync(page, "utf8").replace(/^```[\s\S]*?^```/gm, "");

function linksOf(page) {
  return [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link of the manual leads to a file, and to a heading that it has", () => {
  const broken = [README, join(PROJECT, "bench/README.md"), ...PAGES].flatMap((page) =>
    linksOf(page)
      .filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
      .map(({ target, anchor = "" }) => `${relative(PROJECT, page)} to ${relative(PROJECT, target)}#${anchor}`),
  );
  assert.deepEqual(broken, []);
});

test("the README leads to every page", () => {
  const linked = linksOf(README).map(({ target }) => target);
  assert.deepEqual(
    PAGES.filter((page) => !linked.includes(page)),
    [],
  );
});
