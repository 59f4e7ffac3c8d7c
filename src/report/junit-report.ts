import { type Markup, markup } from "./markup.ts";
import type { FindingReport, Location, Report, SceneReport } from "./report.ts";
import { sceneTitle } from "./report.ts";

function totals(results: readonly SceneReport[]): Markup {
  const expectations = results.flatMap((result) => result.expectations);
  const sanitized = results.filter(({ findings }) => findings);
  const failures =
    expectations.filter(({ failure }) => failure).length + sanitized.filter(({ findings }) => findings?.length).length;
  const errors = results.filter(({ status }) => status === "invalid" || status === "aborted").length;
  const skipped = results.filter(({ status }) => status === "skipped").length;
  const seconds = results.reduce((sum, { totalMs }) => sum + totalMs, 0) / 1000;
  const tests = results.length + expectations.length + sanitized.length;
  return markup`tests="${tests}" failures="${failures}" errors="${errors}" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
}

function trouble({ status, diagnostics }: SceneReport): Markup | undefined {
  const error = diagnostics.find(({ severity }) => severity === "error");
  const log = diagnostics.map(({ text }) => text).join("\n");
  if (status === "skipped") return markup`<skipped message="${error?.message}">${log}</skipped>`;
  if (error) return markup`<error type="${status}" message="${error.message}">${log}</error>`;
  return log ? markup`<system-err>${log}</system-err>` : undefined;
}

function findingsFailure(findings: readonly FindingReport[]): Markup | undefined {
  const log = findings.map(({ text }) => text).join("\n");
  return log ? markup`<failure message="${findings[0].message}">${log}</failure>` : undefined;
}

/** CI services follow a test by its name, so equal names are numbered in their order, and none has a line in it. */
function uniqueNames(): (name: string) => string {
  const uses = new Map<string, number>();
  const unique = (name: string): string => {
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    return count === 1 ? name : unique(`${name} #${count}`);
  };
  return unique;
}

function suite(command: string, result: SceneReport, title: string): Markup {
  const { scene, expectations, findings, totalMs } = result;
  const unique = uniqueNames();
  const testCase = (name: string, seconds: number, body: Markup | undefined, at?: Location) => markup`
    <testcase classname="${title}" name="${unique(name)}" file="${at?.file ?? scene}"${at && markup` line="${at.line}"`} time="${seconds.toFixed(3)}">${body}</testcase>`;

  const run = testCase(command, totalMs / 1000, trouble(result));
  const checks = expectations.map(({ description, at, failure }) =>
    testCase(description, 0, failure && markup`<failure message="${failure.message}">${failure.text}</failure>`, at),
  );
  const sanitized = findings && testCase("sanitize", 0, findingsFailure(findings), findings[0]?.at);
  return markup`
  <testsuite name="${title}" ${totals([result])}>${run}${checks}${sanitized}
  </testsuite>`;
}

/** A suite for each scene, with a case for the run itself, one for each expectation and one for the sanitizer. */
export function junitReport({ command, results }: Report): string {
  const unique = uniqueNames();
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rastrum ${command}" ${totals(results)}>${results.map((result) => suite(command, result, unique(sceneTitle(result))))}
</testsuites>
`.text;
}
