// Pins the pixels that the example and benchmark scenes have now, and names those that moved: `npm run pixels:renew`.
import "../bench/generate-assets.ts";
import { createRenderer } from "../src/mod.ts";
import { hashOutputs, readPins, SCENES, writePins } from "../tests/pixels/pins.mjs";

const before = readPins();
const pins: Record<string, object> = {};
await using renderer = createRenderer();
for (const scene of SCENES) {
  pins[scene] = await hashOutputs(renderer, scene);
  if (!(scene in before)) console.log(`new    ${scene}`);
  else if (JSON.stringify(before[scene]) !== JSON.stringify(pins[scene])) console.log(`moved  ${scene}`);
}
writePins(pins);
