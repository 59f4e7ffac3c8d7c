import { readdirSync, readFileSync } from "node:fs";

// Each case in rules/ is a VUID with what breaks it, and then a sketch. In the sketch, <a|b> is `a` in the scene that
// breaks the rule and `b` in its valid neighbour, and `N × item` is that item N times, with # counting from 0.

export function filesIn(folder) {
  const url = new URL(folder, import.meta.url);
  const names = readdirSync(url, { recursive: true }).filter((name) => /\.(txt|ts)$/.test(name));
  return names.map((name) => readFileSync(new URL(name, url), "utf8"));
}

export const named = (rule) => (rule.startsWith("Undefined-") ? rule : `VUID-${rule}`);

export const CASES = filesIn("rules/").flatMap((text) =>
  [...text.matchAll(/^(\S+): (.*)\r?\n {2}(.*)/gm)].map(([, rule, what, sketch]) => ({
    rule: named(rule),
    what,
    sketch,
  })),
);

export function variant(sketch, side) {
  const repeat = (_, count, item) => Array.from({ length: count }, (_, i) => item.replaceAll("#", i)).join(", ");
  return sketch.replace(/<([^<|]*)\|([^>]*)>/g, side).replace(/(\d+) × (\{.*?\}|\w+)/g, repeat);
}
