import { markup } from "../markup.ts";

export const STYLE = markup`
:root {
  color-scheme: light dark;
  --page: #f3f4f7; --card: #fff; --ink: #1c2130; --quiet: #667085; --rule: #e3e6ec;
  --good: #16794c; --bad: #c62839; --warn: #a15c07;
  --series-0: #4c78dd; --series-1: #24a69a; --series-2: #f0a336;
  --series-3: #d65a8e; --series-4: #8a6ddb; --series-5: #8b96a8;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151c; --card: #1b1f29; --ink: #e4e7ee; --quiet: #97a0b3; --rule: #2c3240;
    --good: #4cc38a; --bad: #ff7682; --warn: #f0b357;
  }
}
* { box-sizing: border-box; }
body { max-width: 1120px; margin: auto; padding: 24px; background: var(--page); color: var(--ink); font: 14px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 24px; }
h2 { display: inline; margin-right: 6px; font-size: 17px; overflow-wrap: anywhere; }
h3 { margin: 24px 0 8px; color: var(--quiet); font-size: 12px; letter-spacing: .06em; text-transform: uppercase; }
a { color: var(--series-0); }
summary { cursor: pointer; }
code, pre { font: 12px/1.5 ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere; }
pre { padding: 10px 14px; overflow-x: auto; border-left: 3px solid var(--bad); border-radius: 4px; background: var(--page); }
pre.note { border-color: var(--series-0); }
pre.warning { border-color: var(--warn); }
.quiet, figcaption, th, .legend { color: var(--quiet); }
.card { margin: 16px 0; padding: 16px 20px; border: 1px solid var(--rule); border-radius: 10px; background: var(--card); }
.badge { padding: 1px 9px; border: 1px solid; border-radius: 12px; color: var(--bad); font-size: 12px; font-weight: 600; vertical-align: middle; }
.badge.passed { color: var(--good); }
.badge.updated, .badge.skipped { color: var(--warn); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th { font-size: 12px; font-weight: 500; }
th, td { padding: 5px 8px; border-bottom: 1px solid var(--rule); text-align: left; }
td:has(.track) { width: 45%; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.gallery { display: grid; grid-template-columns: repeat(auto-fit, minmax(240px, 1fr)); gap: 12px; }
figure { margin: 0; overflow-wrap: anywhere; }
img { display: block; max-width: 100%; max-height: 560px; outline: 1px solid var(--rule); background: repeating-conic-gradient(#8884 0 25%, #0000 0 50%) 0 0 / 16px 16px; }
img.tiny { width: 256px; image-rendering: pixelated; }
.track { position: relative; height: 12px; margin: 2px 0; }
.track i { position: absolute; height: 100%; min-width: 2px; border-radius: 2px; background: var(--series-0); }
.track .dispatch { background: var(--series-2); }
.track .transfer { background: var(--series-3); }
.track .marker { background: var(--series-5); }
.track .slower { background: var(--bad); }
.split { display: flex; gap: 1px; height: 16px; overflow: hidden; border-radius: 4px; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 6px 0; font-size: 13px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; outline: 1px solid var(--rule); }
.tiles { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 12px; }
.tiles div { flex: 1 0 120px; padding: 8px 12px; border-radius: 6px; background: var(--page); color: var(--quiet); font-size: 12px; }
.tiles b { display: block; color: var(--ink); font-size: 18px; }
svg line { stroke: var(--rule); }
svg circle { fill: var(--series-0); }
svg text { fill: var(--quiet); font-size: 11px; text-anchor: end; dominant-baseline: middle; }
`;
