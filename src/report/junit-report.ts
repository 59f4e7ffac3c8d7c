import { type Markup, markup } from "./markup.ts";
import type { Report, SceneReport } from "./report.ts";
import { sceneTitle, withLine } from "./scene-title.ts";

function totals(results: readonly SceneReport[]): Markup {
  const expectations = results.flatMap((result) => result.expectations);
  const failures = expectations.filter(({ failure }) => failure).length;
  const errors = results.filter(({ status }) => status === "invalid" || status === "aborted").length;
  const skipped = results.filter(({ status }) => status === "skipped").length;
  const seconds = results.reduce((sum, { totalMs }) => sum + totalMs, 0) / 1000;
  const tests = results.length + expectations.length;
  return markup`tests="${tests}" failures="${failures}" errors="${errors}" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
}

function trouble({ status, diagnostics }: SceneReport): Markup | undefined {
  const error = diagnostics.find(({ severity }) => severity === "error");
  const log = diagnostics.map(({ text }) => text).join("\n");
  if (status === "skipped") return markup`<skipped message="${error?.message}">${log}</skipped>`;
  if (error) return markup`<error type="${status}" message="${error.message}">${log}</error>`;
  return log ? markup`<system-err>${log}</system-err>` : undefined;
}

function suite(command: string, result: SceneReport): Markup {
  const { scene, expectations, totalMs } = result;
  const title = sceneTitle(result);
  const testCase = (name: string, seconds: number, body: Markup | undefined) => markup`
    <testcase classname="${title}" name="${name}" file="${scene}" time="${seconds.toFixed(3)}">${body}</testcase>`;

  const checks = expectations.map(({ description, at, failure }) =>
    testCase(
      withLine(description, at),
      0,
      failure && markup`<failure message="${failure.message}">${failure.text}</failure>`,
    ),
  );
  return markup`
  <testsuite name="${title}" ${totals([result])}>${testCase(command, totalMs / 1000, trouble(result))}${checks}
  </testsuite>`;
}

/** A suite for each scene, with a case for the run itself and one for each expectation. */
export function junitReport({ command, results }: Report): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rastrum ${command}" ${totals(results)}>${results.map((result) => suite(command, result))}
</testsuites>
`.text;
}
