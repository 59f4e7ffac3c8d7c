import { abbreviated, change, duration } from "../../base/quantities.ts";
import { type Markup, markup } from "../markup.ts";
import type { FrameTimes, SceneReport } from "../report.ts";
import { sceneTitle } from "../report.ts";
import { bar, part, table, tiles } from "./elements.ts";

const CHART = { width: 1000, height: 150, margin: 64 };

/** A bar for each scene's median, above that of its baseline. */
export function benchOverview(results: readonly SceneReport[]): Markup | false {
  const longest = Math.max(
    ...results.map(({ frameMs, baseline }) => Math.max(frameMs?.median ?? 0, baseline?.medianMs ?? 0)),
  );
  const rows = results.map((result, i) => {
    const { frameMs, baseline, status } = result;
    const name = markup`<a href="#scene-${i}">${sceneTitle(result)}</a>`;
    if (!frameMs) return [name, status];
    const bars = [
      bar(0, frameMs.median / longest, status === "failed" ? "slower" : "pass"),
      baseline && bar(0, baseline.medianMs / longest, "marker"),
    ];
    return [
      name,
      bars,
      ...[frameMs.median, frameMs.min, frameMs.p95].map(duration),
      baseline ? change(baseline.change) : "–",
    ];
  });
  return table(["Scene", "Frame time"], ["Median", "Min", "p95", "Against baseline"], rows);
}

/** The frame times in their order, from a floor of zero, so that drift and outliers show at their true size. */
function seriesChart({ series, median }: FrameTimes): Markup {
  const { width, height, margin } = CHART;
  const top = Math.max(...series, 1.25 * median);
  const y = (time: number) => (height - 8 - ((height - 16) * time) / top || 0).toFixed(1);
  const x = (index: number) => (margin + ((width - margin - 4) * (index + 0.5)) / series.length).toFixed(1);
  const rules = [0, median, top].map(
    (time) => markup`<line x1="${margin}" x2="${width}" y1="${y(time)}" y2="${y(time)}"/>
<text x="${margin - 6}" y="${y(time)}">${duration(time)}</text>`,
  );
  const dots = series.map((time, i) => markup`<circle cx="${x(i)}" cy="${y(time)}" r="2.5"/>`);
  return markup`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="Frame times">${rules}${dots}</svg>`;
}

/** One scene's frame times, in figures and in a chart. */
export function benchDetails({ trianglesPerSecond = 0, pixelsPerSecond = 0 }: SceneReport, times: FrameTimes): Markup {
  const figures = tiles([
    [duration(times.median), "median"],
    [duration(times.min), "minimum"],
    [duration(times.p95), "95th percentile"],
    [`± ${duration(times.marginOfError)}`, "margin of error"],
    [abbreviated(trianglesPerSecond), "triangles a second"],
    [abbreviated(pixelsPerSecond), "pixels a second"],
  ]);
  return markup`${figures}${part("Frame by frame", seriesChart(times))}`;
}
