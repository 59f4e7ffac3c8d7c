import { Engine } from "../../src/render/engine.ts";
import { inWorkspace } from "../support/workspace.ts";

export const engine = new Engine({ threads: 1 });

/** Gives `use` a workspace with a `render` that takes its scene.yaml to its out/. */
export function withScene(scene, files, use) {
  return inWorkspace({ "scene.yaml": scene, ...files }, (workspace) => {
    const input = { file: workspace.path("scene.yaml") };
    return use({
      ...workspace,
      input,
      render: (options) => engine.render(input, { out: workspace.path("out"), ...options }),
    });
  });
}

export const messages = ({ diagnostics }) =>
  diagnostics.flatMap(({ message, notes = [] }) => [message, ...notes.map((note) => note.message)]);
