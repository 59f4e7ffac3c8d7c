import { counted } from "../../base/quantities.ts";
import { exitStatusOf, type SceneReport } from "../../report/report.ts";
import { defineCommand } from "../command.ts";
import { toggle } from "../flag.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, SCENE_FLAGS } from "../scene-flags.ts";
import { SHADER_FLAGS, shaderSettingsFor } from "../shader-flags.ts";
import { print, printDiagnostics } from "../terminal.ts";
import { printJsonReport } from "../write-reports.ts";

function verdict({ diagnostics }: SceneReport): string {
  const [errors, ...others] = ["error", "warning", "note"].map((severity) => {
    const count = diagnostics.filter((each) => each.severity === severity).length;
    return count > 0 ? [counted(count, severity)] : [];
  });
  return [errors[0] ?? "ok", ...others.flat()].join(", ");
}

export const command = defineCommand({
  operands: "<...scenes>",
  summary: "Validate and compile scenes or shader files, without rendering",
  flags: {
    ...SCENE_FLAGS,
    ...SHADER_FLAGS,
    json: toggle("--json", "Print the errors and warnings as JSON, for editors"),
  },
  examples: ["check scenes/*.yaml --strict", "check shaders/*.frag -D SHADOWS", "check --json - < scene.yaml"],
  async run(operands, flags) {
    const engine = engineFor(flags);
    const results: SceneReport[] = [];
    for (const operand of operands) {
      const { report, diagnostics } = await engine.check(await readInput(operand), {
        ...jobOptionsFor(flags),
        shader: shaderSettingsFor(flags),
      });
      results.push(report);
      if (flags.json) continue;
      printDiagnostics(diagnostics);
      print(`${report.scene}: ${verdict(report)}`);
    }
    if (flags.json) printJsonReport("check", results);
    return exitStatusOf(results);
  },
});
