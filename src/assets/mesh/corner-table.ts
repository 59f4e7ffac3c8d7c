import { checkLimit } from "../limits.ts";
import { NONE } from "./geometry.ts";
import { List } from "./list.ts";

/** Gives one vertex number to each distinct triple of a point, a texture coordinate and a normal. */
export class CornerTable {
  readonly point: List<Int32Array>;
  readonly uv: List<Int32Array>;
  readonly normal: List<Int32Array>;
  /** Each point's first vertex. In most models that is its only one, and nothing is hashed. */
  private readonly first: Int32Array;
  /** The other vertices, by open addressing; at most half full. */
  private slots = new Int32Array(256).fill(NONE);
  private hashed = 0;
  private readonly path: string;

  constructor(path: string, pointCount: number) {
    this.path = path;
    [this.point, this.uv, this.normal] = [0, 1, 2].map(() => new List(Int32Array, pointCount));
    this.first = new Int32Array(pointCount).fill(NONE);
  }

  vertex(point: number, uv: number, normal: number): number {
    const first = this.first[point];
    if (first === NONE) {
      this.first[point] = this.point.length;
      return this.add(point, uv, normal);
    }
    if (this.matches(first, point, uv, normal)) return first;
    const slot = this.find(point, uv, normal);
    if (this.slots[slot] !== NONE) return this.slots[slot];
    this.slots[slot] = this.point.length;
    const vertex = this.add(point, uv, normal);
    if (2 * ++this.hashed > this.slots.length) this.grow();
    return vertex;
  }

  private add(point: number, uv: number, normal: number): number {
    checkLimit(this.path, this.point.length + 1, "vertices");
    this.point.push(point);
    this.uv.push(uv);
    this.normal.push(normal);
    return this.point.length - 1;
  }

  private matches(vertex: number, point: number, uv: number, normal: number): boolean {
    return this.uv.items[vertex] === uv && this.normal.items[vertex] === normal && this.point.items[vertex] === point;
  }

  /** The slot that holds the triple, or the empty one where it belongs. */
  private find(point: number, uv: number, normal: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(Math.imul(point, 0x9e3779b1) ^ uv, 0x85ebca6b) ^ normal, 0xc2b2ae35);
    let slot = hash >>> Math.clz32(mask);
    while (slots[slot] !== NONE && !this.matches(slots[slot], point, uv, normal)) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length).fill(NONE);
    for (let vertex = 0; vertex < this.point.length; vertex++) {
      const point = this.point.items[vertex];
      if (this.first[point] === vertex) continue;
      this.slots[this.find(point, this.uv.items[vertex], this.normal.items[vertex])] = vertex;
    }
  }
}
