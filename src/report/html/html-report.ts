import { counted, duration, rounded } from "../../base/quantities.ts";
import { markup } from "../markup.ts";
import type { IllustratedReport, Report } from "../report.ts";
import { sceneTitle } from "../report.ts";
import { benchOverview } from "./bench-charts.ts";
import { badge, table } from "./elements.ts";
import { sceneSection } from "./scene-section.ts";
import { STYLE } from "./style.ts";

/** Past this many scenes, those that passed start folded. */
const MOST_UNFOLDED = 8;

function index({ results }: Report) {
  const rows = results.map((result, i) => [
    markup`<a href="#scene-${i}">${sceneTitle(result)}</a>`,
    badge(result.status),
    result.frames,
    result.expectations.length,
    duration(result.totalMs),
  ]);
  return table(["Scene", "Status"], ["Frames", "Expectations", "Time"], rows);
}

/** One page that needs no other file, and runs no script but that of a frame debugger. */
export function htmlReport(report: Report, scenes: readonly IllustratedReport[]): string {
  const { command, status, rastrum, machine, peakMemoryBytes, results } = report;
  const subject = results.length === 1 ? sceneTitle(results[0]) : counted(results.length, "scene");
  const facts = [
    `Rastrum ${rastrum}`,
    `${machine.runtime} ${machine.runtimeVersion}`,
    `${machine.os} ${machine.arch}`,
    machine.cpu,
    peakMemoryBytes && `peak memory ${rounded(peakMemoryBytes / 2 ** 20)} MiB`,
  ];
  const overview = command === "bench" ? benchOverview(results) : results.length > 1 && index(report);
  const sections = scenes.map((scene, i) =>
    sceneSection(scene, `scene-${i}`, scenes.length <= MOST_UNFOLDED || scene.report.status !== "passed"),
  );
  const part = scenes.at(0)?.debugger;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'${part && markup`; script-src '${part.scriptHash}'`}">
<title>${subject}: rastrum ${command}</title>
<style>${STYLE}${part?.style}</style>
<header>
<h1>rastrum ${command} ${badge(status)}</h1>
<p class="quiet">${facts.filter(Boolean).join(" · ")}</p>
</header>
<main>
${part?.body}
${overview && markup`<section class="card">${overview}</section>`}
${sections}
</main>
</html>
`.text;
}
