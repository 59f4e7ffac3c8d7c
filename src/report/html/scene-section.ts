import { counted, duration, grouped } from "../../base/quantities.ts";
import { type Markup, markup } from "../markup.ts";
import type { Figure, IllustratedReport, SceneReport } from "../report.ts";
import { sceneTitle, withLine } from "../report.ts";
import { benchDetails } from "./bench-charts.ts";
import { badge, gallery, part, picture, split, table } from "./elements.ts";
import { profileParts } from "./profile-parts.ts";

/** The JSON report has the rest. */
const MOST_ROWS = 50;

function failures({ expectations }: SceneReport, figures: readonly Figure[]): Markup[] {
  const evidence = figures.filter(({ role }) => role !== "output" && role !== "overdraw");
  return expectations
    .flatMap(({ failure }, index) => (failure ? { failure, index } : []))
    .slice(0, MOST_ROWS)
    .map(({ failure, index }) => {
      const pictures = evidence.filter((each) => each.index === index).map(({ png, role }) => picture(png, role));
      return markup`<pre class="error">${failure.text}</pre>${gallery(pictures)}`;
    });
}

/** A table of the first rows, and how many are left out. */
function excerpt<T>(items: readonly T[], list: (shown: readonly T[]) => Markup | false): Markup | false {
  const rest = items.length > MOST_ROWS && markup`<p class="quiet">and ${grouped(items.length - MOST_ROWS)} more</p>`;
  return items.length > 0 && markup`${list(items.slice(0, MOST_ROWS))}${rest}`;
}

function listings({ expectations, queries = [], outputs }: SceneReport): Markup {
  const verdicts = excerpt(expectations, (shown) =>
    table(
      ["Expectation", "Status"],
      [],
      shown.map((each) => [withLine(each.description, each.at), badge(each.status)]),
    ),
  );
  const results = excerpt(queries, (shown) =>
    table(
      ["Pool", "Type"],
      ["Query", "Values"],
      shown.map((each) => [each.pool, each.type, each.query, each.values.join(", ")]),
    ),
  );
  const files = excerpt(outputs, (shown) =>
    table(
      ["Name", "SHA-256 of the contents"],
      ["Size", "Bytes"],
      shown.map(({ name, sha256, width, height, bytes }) => [
        name,
        markup`<code>${sha256}</code>`,
        width && `${width}×${height}`,
        bytes && grouped(bytes),
      ]),
    ),
  );
  return markup`${part("Expectations", verdicts)}${part("Queries", results)}${part("Outputs", files)}`;
}

/** All about one scene, in a card that folds. */
export function sceneSection({ report, figures }: IllustratedReport, id: string, isOpen: boolean): Markup {
  const { status, frames, threads, totalMs, diagnostics, outputs, phaseMs, stageMs, profile, frameMs } = report;
  const pictures = figures
    .filter(({ role }) => role === "output")
    .map(({ png, index }) => picture(png, outputs[index].name));
  return markup`<details class="card" id="${id}" ${isOpen && "open"}>
<summary><h2>${sceneTitle(report)}</h2> ${badge(status)}
<span class="quiet">${counted(frames, "frame")} on ${counted(threads, "thread")}${report.target ? ` (${report.target})` : ""}, ${duration(totalMs)} in all</span></summary>
${diagnostics.map(({ severity, text }) => markup`<pre class="${severity}">${text}</pre>`)}
${failures(report, figures)}
${report.findings?.slice(0, MOST_ROWS).map(({ text }) => markup`<pre class="error">${text}</pre>`)}
${part("Pictures", gallery(pictures))}
${frameMs ? benchDetails(report, frameMs) : part("Time by phase", split(phaseMs))}
${part("A frame by stage", stageMs && split(stageMs))}
${profile && profileParts(profile, figures)}
${listings(report)}
</details>
`;
}
