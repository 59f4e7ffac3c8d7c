import type { Marks } from "./bitmap.ts";
import { clamp, drawingOn, element, onKeys } from "./dom.ts";
import type { Model } from "./model.ts";
import type { Point } from "./surface.ts";

/** In CSS pixels for one of the image: from where there is a grid, values are written into it, and zooming ends. */
const SCALES = { grid: 12, values: 64, most: 128 };
const DRAG_PIXELS = 4;
const LONG_STEP = 10;
const ACCENT = "#ffd23f";

/** What shows through a picture's alpha. */
const CHEQUERS = element("canvas", { width: 16, height: 16 });
for (const [x, y] of [0, 8].flatMap((x) => [0, 8].map((y) => [x, y])))
  Object.assign(drawingOn(CHEQUERS), { fillStyle: x === y ? "#777" : "#999" }).fillRect(x, y, 8, 8);

export interface PaneContent {
  readonly bitmap: HTMLCanvasElement;
  /** How many of the image's pixels one of the bitmap stands for, on each axis. */
  readonly stride: number;
  /** What the pane fits into itself. */
  readonly extent: Point;
  readonly marks?: Marks;
  /** Whether the cursor's pixel is one of this picture. */
  readonly hasCursor: boolean;
  textsAt(point: Point): readonly string[];
}

/** The part of their pictures that some panes all show. */
export class Lens {
  /** 1 fits the picture. */
  zoom = 1;
  /** In fractions of the picture. */
  centre: Point = [0.5, 0.5];
  readonly listeners: (() => void)[] = [];

  move(zoom: number, centre: Point): void {
    const margin = 0.5 / Math.max(zoom, 1) ** 2;
    this.zoom = zoom;
    this.centre = [clamp(centre[0], margin, 1 - margin), clamp(centre[1], margin, 1 - margin)];
    for (const listener of this.listeners) listener();
  }
}

/** A picture that can be zoomed, moved and pointed at, by the mouse, a finger or keys. */
export class Pane {
  readonly element: HTMLCanvasElement;
  readonly #model: Model;
  readonly #lens: Lens;
  /** All but the cursor, which moves far more often. */
  readonly #picture = element("canvas");
  #content?: PaneContent;

  constructor(model: Model, lens: Lens, attributes: Readonly<Record<string, string | number>>) {
    this.#model = model;
    this.#lens = lens;
    this.element = element("canvas", { class: "pane", ...attributes });
    lens.listeners.push(() => this.#drawPicture());
    model.on("cursor", () => this.#drawCursor());
    new ResizeObserver(() => lens.move(lens.zoom, lens.centre)).observe(this.element);
    this.#followPointer();
    const step = (dx: number, dy: number) => (event: KeyboardEvent) => this.#step(dx, dy, event.shiftKey);
    onKeys(this.element, {
      ArrowLeft: step(-1, 0),
      ArrowRight: step(1, 0),
      ArrowUp: step(0, -1),
      ArrowDown: step(0, 1),
    });
  }

  /** CSS pixels for one of the image. */
  get scale(): number {
    const [width, height] = this.#extent;
    return this.#lens.zoom * Math.min(this.element.clientWidth / width, this.element.clientHeight / height);
  }

  get #extent(): Point {
    return this.#content?.extent ?? [1, 1];
  }

  /** Where the image's corner is. */
  get #origin(): Point {
    const [{ centre }, [width, height], { scale }] = [this.#lens, this.#extent, this];
    const { clientWidth, clientHeight } = this.element;
    return [clientWidth / 2 - centre[0] * width * scale, clientHeight / 2 - centre[1] * height * scale];
  }

  show(content: PaneContent | undefined): void {
    const isSame = content?.bitmap === this.#content?.bitmap && String(content?.extent) === String(this.#extent);
    this.#content = content;
    if (isSame) this.#drawCursor();
    else this.#drawPicture();
  }

  /** Keeps a place of the image where it is: by default the cursor, or else the centre. */
  zoomBy(factor: number, fixed?: Point): void {
    const { zoom, centre } = this.#lens;
    const point = this.#model.cursor?.point;
    const place = fixed ?? (point && [point[0] + 0.5, point[1] + 0.5]);
    const next = clamp(zoom * factor, 1, Math.max((zoom * SCALES.most) / this.scale, 1));
    const [x, y] = centre.map((old, axis) => {
      const anchor = place ? place[axis] / this.#extent[axis] : old;
      return anchor + ((old - anchor) * zoom) / next;
    });
    this.#lens.move(next, [x, y]);
  }

  /** Pins the cursor, and brings it into sight. */
  goTo([x, y]: Point): void {
    const [width, height] = this.#extent;
    const point: Point = [clamp(x, 0, width - 1), clamp(y, 0, height - 1)];
    const { clientWidth, clientHeight } = this.element;
    const [cx, cy] = [clientWidth, clientHeight].map((side, axis) => {
      const reach = Math.max(side / 2 / this.scale - 1.5, 0) / this.#extent[axis];
      const wanted = (point[axis] + 0.5) / this.#extent[axis];
      return clamp(this.#lens.centre[axis], wanted - reach, wanted + reach);
    });
    if (this.#lens.zoom > 1) this.#lens.move(this.#lens.zoom, [cx, cy]);
    this.#model.point({ point, isPinned: true });
  }

  #step(dx: number, dy: number, isLong: boolean): void {
    const [{ centre }, [width, height]] = [this.#lens, this.#extent];
    const from = this.#model.cursor?.point;
    const length = (isLong ? LONG_STEP : 1) * (this.#content?.stride ?? 1);
    if (from) this.goTo([from[0] + dx * length, from[1] + dy * length]);
    else this.goTo([Math.floor(centre[0] * width), Math.floor(centre[1] * height)]);
  }

  #placeOf({ offsetX, offsetY }: MouseEvent): Point {
    const [[left, top], { scale }] = [this.#origin, this];
    return [(offsetX - left) / scale, (offsetY - top) / scale];
  }

  #pointAt(event: MouseEvent, isPinned: boolean): void {
    const [[x, y], [width, height]] = [this.#placeOf(event).map(Math.floor), this.#extent];
    if (this.#content?.hasCursor && x >= 0 && y >= 0 && x < width && y < height)
      this.#model.point({ point: [x, y], isPinned });
  }

  #followPointer(): void {
    const [canvas, lens, model] = [this.element, this.#lens, this.#model];
    let drag: { from: Point; centre: Point; hasMoved: boolean } | undefined;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      drag = { from: [event.clientX, event.clientY], centre: lens.centre, hasMoved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!drag) return void (model.cursor?.isPinned || this.#pointAt(event, false));
      const [dx, dy] = [event.clientX - drag.from[0], event.clientY - drag.from[1]];
      drag.hasMoved ||= Math.hypot(dx, dy) > DRAG_PIXELS;
      const [width, height] = this.#extent.map((side) => side * this.scale);
      if (drag.hasMoved) lens.move(lens.zoom, [drag.centre[0] - dx / width, drag.centre[1] - dy / height]);
    });
    canvas.addEventListener("pointerup", (event) => {
      const before = model.cursor;
      if (drag && !drag.hasMoved) this.#pointAt(event, true);
      const isRepeat =
        before?.isPinned && model.cursor !== before && String(before.point) === String(model.cursor?.point);
      if (isRepeat) model.point({ point: before.point, isPinned: false });
      drag = undefined;
    });
    canvas.addEventListener("pointercancel", () => {
      drag = undefined;
    });
    const turn = (event: WheelEvent) => {
      // Where there is nothing to zoom out of, the wheel scrolls the page.
      if (!this.#content || (lens.zoom === 1 && event.deltaY >= 0)) return;
      event.preventDefault();
      const pixels = event.deltaMode === event.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      this.zoomBy(2 ** (-pixels / 200), this.#placeOf(event));
    };
    canvas.addEventListener("wheel", turn, { passive: false });
  }

  #drawPicture(): void {
    const [canvas, content] = [this.#picture, this.#content];
    canvas.width = this.element.width = Math.round(this.element.clientWidth * devicePixelRatio);
    canvas.height = this.element.height = Math.round(this.element.clientHeight * devicePixelRatio);
    this.element.style.touchAction = this.#lens.zoom > 1 ? "none" : "";
    if (!content) return;
    const [{ bitmap, stride, marks }, { scale }] = [content, this];
    const context = this.#fromCorner(drawingOn(canvas));
    context.imageSmoothingEnabled = scale * stride * devicePixelRatio < 2;
    context.imageSmoothingQuality = "medium";
    const area = [0, 0, bitmap.width * stride * scale, bitmap.height * stride * scale] as const;
    context.fillStyle = context.createPattern(CHEQUERS, "repeat") ?? "#888";
    // A pixel short of each side, or it would show through the picture's blurred edge.
    context.fillRect(1, 1, area[2] - 2, area[3] - 2);
    context.drawImage(bitmap, ...area);
    if (scale * stride >= SCALES.grid) this.#drawCells(context, content);
    if (marks?.bounds) this.#outline(context, marks.bounds, "#ff7ae0");
    this.#drawCursor();
  }

  #drawCursor(): void {
    const [{ width, height }, { cursor }] = [this.#picture, this.#model];
    if (!this.#content || width * height === 0) return;
    const context = drawingOn(this.element);
    context.reset();
    context.drawImage(this.#picture, 0, 0);
    if (!cursor || !this.#content.hasCursor) return;
    const [x, y] = cursor.point;
    this.#outline(this.#fromCorner(context), [x, y, x + 1, y + 1], cursor.isPinned ? ACCENT : "#fff");
  }

  /** Makes a context count CSS pixels from the image's corner. */
  #fromCorner(context: CanvasRenderingContext2D): CanvasRenderingContext2D {
    context.scale(devicePixelRatio, devicePixelRatio);
    context.translate(...this.#origin);
    return context;
  }

  /** Just outside a rectangle, and large enough to be found. The dark edge shows it on any colour. */
  #outline(context: CanvasRenderingContext2D, sides: readonly number[], color: string): void {
    const [left, top, right, bottom] = sides.map((side) => side * this.scale);
    const [width, height] = [Math.max(right - left, 7) + 3, Math.max(bottom - top, 7) + 3];
    for (const [style, lineWidth] of [["#000", 3.5] as const, [color, 1.5] as const]) {
      Object.assign(context, { strokeStyle: style, lineWidth });
      context.strokeRect((left + right - width) / 2, (top + bottom - height) / 2, width, height);
    }
  }

  #drawCells(context: CanvasRenderingContext2D, { bitmap, stride, textsAt }: PaneContent): void {
    const [size, origin] = [this.scale * stride, this.#origin];
    const sides = [this.element.clientWidth, this.element.clientHeight];
    const [[left, right], [top, bottom]] = [bitmap.width, bitmap.height].map((cells, axis) => [
      Math.max(Math.floor(-origin[axis] / size), 0),
      Math.min(Math.ceil((sides[axis] - origin[axis]) / size), cells),
    ]);
    context.fillStyle = "#8884";
    for (let x = left; x <= right; x++) context.fillRect(x * size, top * size, 1, (bottom - top) * size);
    for (let y = top; y <= bottom; y++) context.fillRect(left * size, y * size, (right - left) * size, 1);
    if (size < SCALES.values) return;
    Object.assign(context, { font: "11px ui-monospace, Menlo, Consolas, monospace", textAlign: "center" });
    Object.assign(context, { fillStyle: "#fff", strokeStyle: "#000c", lineWidth: 3, lineJoin: "round" });
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        textsAt([x * stride, y * stride]).forEach((text, i, { length }) => {
          const place = [(x + 0.5) * size, (y + 0.5) * size + 13 * (i - length / 2) + 10, size - 6] as const;
          context.strokeText(text, ...place);
          context.fillText(text, ...place);
        });
      }
    }
  }
}
