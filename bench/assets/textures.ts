import { encodePng } from "../../src/assets/encode-png.ts";
import { hash, mix, noise } from "./noise.ts";

/** A square PNG of RGBA colours from 0 to 1. */
function paint(side: number, colorAt: (u: number, v: number) => readonly number[]): Promise<Uint8Array> {
  const pixels = new Uint8ClampedArray(4 * side * side);
  for (let i = 0; i < side * side; i++) {
    const color = colorAt(((i % side) + 0.5) / side, (Math.floor(i / side) + 0.5) / side);
    for (let channel = 0; channel < 4; channel++) pixels[4 * i + channel] = 255 * color[channel];
  }
  return encodePng({ width: side, height: side, channels: 4, data: new Uint8Array(pixels.buffer) });
}

export const bricks = (): Promise<Uint8Array> =>
  paint(1024, (u, v) => {
    const row = Math.floor(8 * v);
    const x = 4 * u + (row % 2) / 2;
    const grain = 1 + 0.25 * noise(24 * u, 24 * v);
    if (x % 1 < 0.04 || (8 * v) % 1 < 0.08) return [0.75 * grain, 0.73 * grain, 0.7 * grain, 1];
    const burn = hash(Math.floor(x) % 4, row);
    return [mix(0.6, 0.85, burn) * grain, mix(0.35, 0.6, burn) * grain, 0.35 * grain, 1];
  });

export const marble = (): Promise<Uint8Array> =>
  paint(1024, (u, v) => {
    const vein = Math.sqrt(Math.abs(Math.sin(4 * Math.PI * (u + v) + 5 * noise(6 * u, 6 * v))));
    return [mix(0.15, 0.95, vein), mix(0.35, 0.93, vein), mix(0.45, 0.88, vein), 1];
  });

/** Transparent round the blade, which covers about half of it. */
export const leaf = (): Promise<Uint8Array> =>
  paint(256, (u, v) => {
    const fromStem = Math.abs(u - 0.5);
    const halfWidth = 0.4 * Math.sin(Math.PI * v) * (1 + 0.06 * Math.sin(60 * v));
    const shade = 0.9 + 0.1 * Math.sin(50 * (v + fromStem)) + 0.2 * noise(8 * u, 8 * v);
    return [0.45 * shade, 0.75 * shade, 0.2 * shade, 0.5 + 64 * (halfWidth - fromStem)];
  });
