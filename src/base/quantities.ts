// Numbers as people read them. `toLocaleString` is avoided: its first call takes longer than a small frame.

/** Three significant digits, or a whole number. */
export function rounded(value: number): string {
  const size = Math.abs(value);
  return value.toFixed(size >= 99.95 || size === 0 ? 0 : size >= 9.995 ? 1 : size >= 0.1 ? 2 : 3);
}

/** Such as `12.3 ms`; in seconds from ten on. */
export function duration(milliseconds: number): string {
  return milliseconds >= 10_000 ? `${rounded(milliseconds / 1000)} s` : `${rounded(milliseconds)} ms`;
}

/** Such as `4:05` or `1:04:05`. */
export function clock(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].slice(seconds < 3600 ? 1 : 0);
  return parts.map((part, i) => String(part).padStart(i > 0 ? 2 : 1, "0")).join(":");
}

/** Such as `1,234,567`. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** With a prefix, such as `12.3 M`. */
export function abbreviated(value: number): string {
  const thousands = [1e3, 1e6, 1e9].filter((step) => value >= step).length;
  return `${rounded(value / 1000 ** thousands)}${["", " k", " M", " G"][thousands]}`;
}

export function percent(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))}%`;
}

/** A percentage with its sign. */
export function change(fraction: number): string {
  return `${fraction < 0 ? "" : "+"}${(100 * fraction).toFixed(1)}%`;
}

/** Such as `1 frame` or `1,200 frames`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
