// Where paths meet, they must agree on what the registers hold.
import type { Encodable } from "../assembly/assembler.ts";
import { FILES } from "../code.ts";
import type { Holding, RegisterFiles } from "./files.ts";
import type { Frame } from "./frame.ts";
import { type Life, type Loop, NOWHERE } from "./lives.ts";

/** A jump, with the registers as it leaves them. */
export interface Edge {
  readonly holdings: readonly Holding[];
  readonly isCold: boolean;
  /** What has to run on the way, once that is known. */
  readonly moves: Encodable[];
}

const isLiveAt = (position: number, { start, lastRead }: Life) => start < position && lastRead > position;
const byLife = (holdings: readonly Holding[]) => new Map(holdings.map((holding) => [holding.life, holding]));

/** The registers at a label: as the last usual path has them, less what the others would have to load. */
export function join(edges: readonly Edge[], position: number, frame: Frame): Holding[] {
  const warm = edges.filter(({ isCold }) => !isCold);
  const usual = warm.length > 0 ? warm : edges;
  const leader = usual[usual.length - 1];
  let holdings = leader.holdings.filter(({ life }) => life.lastRead > position);
  for (const edge of usual) {
    if (edge === leader) continue;
    const there = byLife(edge.holdings);
    holdings = holdings
      .filter(({ life, isDirty }) => isDirty || there.has(life))
      .map((holding) => (there.get(holding.life)?.isDirty ? { ...holding, isDirty: true } : holding));
  }
  if (edges.length > 1) for (const edge of edges) conform(edge, holdings, position, frame);
  return holdings;
}

/** Writes the moves after which an edge has its registers as the label at `position` has them. */
export function conform({ holdings, moves }: Edge, wanted: readonly Holding[], position: number, frame: Frame): void {
  const [from, to] = [byLife(holdings), byLife(wanted)];
  for (const { life, physical, isDirty } of holdings)
    if (isDirty && isLiveAt(position, life) && !to.get(life)?.isDirty) moves.push(frame.store(life, physical));

  const loads = wanted.filter(({ life }) => !from.has(life));
  let pending = wanted.flatMap((target) => {
    const source = from.get(target.life);
    return source && source.physical !== target.physical ? [{ source, target }] : [];
  });
  while (pending.length > 0) {
    const isInTheWay = ({ life, physical }: Holding) =>
      pending.some(({ source }) => source.physical === physical && source.life.register.file === life.register.file);
    const ready = pending.find(({ target }) => !isInTheWay(target));
    const { source, target } = ready ?? pending[0];
    if (ready) moves.push(frame.move(source.life.register, target.physical, source.physical));
    else {
      // They form a circle, which a detour through the frame breaks.
      if (source.isDirty) moves.push(frame.store(source.life, source.physical));
      loads.push(target);
    }
    pending = pending.filter((move) => move.target !== target);
  }
  for (const { life, physical } of loads) moves.push(frame.load(life, physical));
}

/** Before a loop: gives the registers that its own values leave over to the values that it reads most. */
export function prepareLoop({ weights, written, growth }: Loop, files: RegisterFiles): void {
  const worth = (life: Life) => (weights.get(life) ?? 0) * (written.has(life) ? 3 : 1);
  const used = [...weights.keys()].filter((life) => worth(life) > 0).sort((a, b) => worth(b) - worth(a));
  for (const file of FILES) {
    const room = Math.max(files.usable[file].length - growth[file] - 1, 0);
    const bystanders = files.held(file).filter((life) => worth(life) === 0);
    const kept = new Set([...used.filter(({ register }) => register.file === file), ...bystanders].slice(0, room));
    for (const life of files.held(file)) if (!kept.has(life)) files.evict(life);
    for (const life of kept) files.fetch(life);
  }
  for (const life of written) if (life.physical !== NOWHERE) life.isDirty = true;
}
