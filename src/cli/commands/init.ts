import { fileURLToPath } from "node:url";
import { DiskReader } from "../../base/disk-reader.ts";
import { checkNewScene } from "../check-new-scene.ts";
import { defineCommand } from "../command.ts";
import { print } from "../terminal.ts";
import { writeUninterrupted } from "../write-uninterrupted.ts";

const STARTER = new URL("../../../scenes/triangle.yaml", import.meta.url);

export const command = defineCommand({
  operands: "[file]",
  summary: "Write a commented starter scene (default: scene.yaml)",
  flags: {},
  examples: ["init", "init tests/first.yaml"],
  async run([path = "scene.yaml"]) {
    checkNewScene(path);
    await writeUninterrupted(path, new DiskReader().read(fileURLToPath(STARTER)));
    print(`wrote ${path}; now try: rastrum render ${path} --watch`);
    return 0;
  },
});
