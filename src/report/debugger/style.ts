import { markup } from "../markup.ts";

/** It follows the report's own, whose colours it uses. */
export const DEBUGGER_STYLE = markup`
:root { --accent: #2f5fd0; --chosen: #e4ecff; --well: #dfe2e8; }
@media (prefers-color-scheme: dark) { :root { --accent: #86a9ff; --chosen: #26345a; --well: #0c0e13; } }
body { max-width: none; padding: 12px 16px; }
body > header { display: flex; flex-wrap: wrap; gap: 0 16px; align-items: baseline; }
body > header h1 { font-size: 18px; }
body > header p { margin: 0; font-size: 12px; }
main > .card:not(#debugger) { max-width: 1120px; margin-inline: auto; }
#omissions h3 { margin-top: 0; }
#omissions ul { margin: 0; padding-left: 20px; }

#debugger {
  display: grid; grid-template: auto minmax(0, 1fr) / clamp(220px, 19vw, 320px) minmax(0, 1fr) clamp(300px, 25vw, 440px);
  height: max(100vh - 64px, 620px); margin-top: 10px; padding: 0; overflow: hidden; font-size: 13px;
}
#debugger > p { grid-column: 1 / -1; padding: 0 16px; }
#debugger [hidden], #debugger .strip:empty { display: none; }
#debugger :focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
#debugger :is(button, input, select) {
  height: 26px; padding: 0 8px; border: 1px solid var(--rule); border-radius: 5px; background: var(--card); color: var(--ink); font: inherit;
}
#debugger button { cursor: pointer; }
#debugger button:hover { border-color: var(--accent); }
#debugger button:is([aria-pressed="true"], [aria-current="true"]) { border-color: var(--accent); background: var(--chosen); }
#debugger small { color: var(--quiet); font-size: 11px; }

.bar { position: relative; grid-column: 1 / -1; display: flex; gap: 16px; align-items: baseline; padding: 8px 12px; border-bottom: 1px solid var(--rule); }
.title { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.bar a { color: var(--accent); white-space: nowrap; }
.title code { margin-left: 16px; }
.keys dl {
  position: absolute; z-index: 2; top: 100%; right: 8px; display: grid; grid-template-columns: auto 1fr; gap: 4px 12px; max-width: min(400px, 100% - 16px);
  margin: 4px 0; padding: 12px 16px; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); box-shadow: 0 8px 24px #0004;
}
.keys dd { margin: 0; }
kbd { margin-right: 4px; padding: 1px 6px; border: 1px solid var(--rule); border-radius: 4px; background: var(--page); font: 12px ui-monospace, Menlo, Consolas, monospace; }

#debugger nav { display: flex; flex-direction: column; min-height: 0; border-right: 1px solid var(--rule); }
#debugger nav input { flex: none; margin: 8px; }
.events { flex: 1; min-height: 0; overflow: hidden auto; }
.events > div { position: relative; }
.events p { margin: 0 12px; }
.row { position: absolute; left: 0; right: 0; display: flex; gap: 6px; height: 26px; padding-right: 8px; line-height: 26px; white-space: nowrap; }
.row > * { overflow: hidden; text-overflow: ellipsis; }
.row b { flex: none; max-width: 70%; font-weight: 500; }
.row .quiet { flex: 1; font-size: 12px; }
.row[role="option"] { cursor: pointer; }
.row[role="option"]:hover { background: var(--page); }
.row[role="option"][aria-selected="true"] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent); }
.row.label { display: block; overflow: hidden; color: var(--quiet); font-size: 11px; font-weight: 600; letter-spacing: .04em; text-overflow: ellipsis; text-transform: uppercase; }
.row.pass b { color: var(--accent); font-weight: 700; }
.row.unpictured.draw b { color: var(--quiet); font-weight: 400; }
.ordinal { flex: none; min-width: 14px; color: var(--quiet); font-size: 11px; font-variant-numeric: tabular-nums; text-align: right; }
.blank { flex: none; color: var(--warn); font-size: 11px; font-weight: 600; }

.pictures { display: flex; flex-direction: column; gap: 8px; min-height: 0; padding: 8px; }
.top { display: flex; gap: 8px 12px; }
.strip { position: relative; flex: 1; min-width: 0; display: flex; gap: 6px; overflow-x: auto; scrollbar-width: thin; }
#debugger .strip button { flex: none; width: 104px; height: auto; padding: 3px; font-size: 11px; line-height: 1.3; text-align: left; }
.strip button > * { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.strip canvas { width: 96px; height: 54px; margin-bottom: 2px; border-radius: 3px; background: var(--well); object-fit: contain; }
.strip span { color: var(--quiet); }
#debugger .strip .bound[aria-pressed="false"]:not(:hover) { border: 1px dashed var(--quiet); }
.tools { display: flex; min-height: 26px; flex-wrap: wrap; gap: 6px 12px; color: var(--quiet); font-size: 12px; }
.overlays { flex-direction: column; }
.overlays select { width: 104px; margin-left: auto; }
.tools label, .range { display: flex; gap: 4px; align-items: center; }
#debugger .range input { width: 68px; padding: 0 3px; font-size: 11px; }
.joined { display: flex; gap: 2px; }
.notices { position: absolute; top: 6px; left: 6px; display: flex; flex-wrap: wrap; gap: 4px; font-size: 12px; pointer-events: none; }
#debugger .notices > * { height: auto; padding: 2px 8px; border: 0; border-left: 3px solid var(--warn); border-radius: 4px; background: var(--card); }
#debugger .notices button { border-color: var(--bad); pointer-events: auto; }
#debugger[aria-busy="true"] .pane { opacity: .5; transition: opacity .2s .3s; }
.stage { position: relative; flex: 5; min-height: 0; }
.pane { display: block; width: 100%; height: 100%; min-height: 0; border-radius: 6px; background: var(--well); cursor: crosshair; }
.stage .pane { position: absolute; }
.zooming { display: flex; margin-left: auto; gap: 2px; font-size: 12px; }
.zooming:has(.zoom:empty) { display: none; }
.zoom { min-width: 44px; padding-right: 4px; text-align: right; color: var(--quiet); line-height: 26px; }
.heat { flex: 3; display: grid; grid-template: minmax(0, 1fr) / repeat(2, minmax(0, 1fr)); gap: 8px; min-height: 0; }
.heat figure { display: grid; grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr); gap: 4px; font-size: 12px; }
.heat figcaption { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.heat b { margin-right: 4px; color: var(--ink); }
.bands, .ramp { display: flex; justify-content: space-between; color: var(--quiet); font-size: 11px; }
.bands span, .ramp { border-top: 6px solid; }
.bands span { flex: 1; text-align: center; white-space: nowrap; }

#debugger aside { padding: 0 12px 12px; overflow: hidden auto; border-left: 1px solid var(--rule); }
#debugger h3 { margin: 16px 0 4px; font-size: 11px; }
#debugger h4 { margin: 10px 0 4px; color: var(--quiet); font-size: 12px; font-weight: 500; }
#debugger aside p { margin: 6px 0; font-size: 12px; }
#debugger :is(th, td) { padding: 3px 4px; font-size: 12px; vertical-align: baseline; overflow-wrap: anywhere; }
#debugger th { width: 32%; font-weight: 400; }
#debugger th small { display: block; }
.pixel.pointed { min-height: 270px; }
.heading { display: flex; gap: 6px; align-items: baseline; }
.heading h3 { flex: 1; }
.heading input { width: 100px; font-variant-numeric: tabular-nums; }
.values { display: block; font: 12px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.values.count { display: inline; }
.values span { display: inline-block; white-space: pre; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; outline: 1px solid #8886; }
#debugger .changes button { display: flex; gap: 6px; width: 100%; height: auto; padding: 2px 4px; font-size: 12px; text-align: left; }
#debugger .changes button[aria-current="false"]:not(:hover) { border-color: transparent; }
.changes b { flex: none; min-width: 31%; max-width: 55%; font-weight: 500; }
.command { display: block; margin-top: 8px; padding: 4px 8px; border-radius: 4px; background: var(--page); color: var(--quiet); font-size: 11px; user-select: all; }
#debugger .funnel th { width: 62%; color: var(--ink); }
#debugger .funnel .loss th { padding-left: 16px; color: var(--quiet); }
.funnel .loss .number { color: var(--quiet); }
.funnel .empty .number { color: var(--bad); font-weight: 700; }
.share { width: 15%; }
.share span, .share i { display: block; height: 6px; min-width: 2px; border-radius: 3px; background: var(--rule); }
.share i { background: var(--series-2); }
.changed th, small.changed { box-shadow: inset 3px 0 var(--series-2); }
#debugger .state th, #debugger small.changed { padding-left: 8px; }

@media (max-width: 1000px) {
  #debugger { grid-template: auto 640px auto / 220px minmax(0, 1fr); height: auto; }
  #debugger aside { grid-column: 1 / -1; display: flex; gap: 24px; border-top: 1px solid var(--rule); border-left: 0; }
  #debugger aside section { flex: 1; min-width: 0; }
}
@media (max-width: 680px) {
  body { padding: 8px; }
  #debugger { grid-template: auto 190px auto auto / minmax(0, 1fr); }
  #debugger nav { border-right: 0; border-bottom: 1px solid var(--rule); }
  #debugger aside { display: block; }
  .bar { flex-wrap: wrap; gap: 0 16px; }
  .title { flex-basis: 100%; }
  .title code { display: block; margin: 0; overflow: hidden; text-overflow: ellipsis; }
  .top, .overlays { flex-flow: row wrap; }
  .strip { flex-basis: 100%; }
  .pixel.pointed { min-height: 0; }
  .stage { flex: none; height: 68vw; }
  .heat { flex: none; height: calc(30vw + 64px); }
  .heat figcaption { font-size: 10px; }
  .bands, .ramp { font-size: 9px; }
  .heat b { display: block; }
}
`;
