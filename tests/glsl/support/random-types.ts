// The types of random programs. Equal ones are the same object.

const PREFIXES = { float: "", int: "i", uint: "u", bool: "b" };
const known = new Map();

export function numeric(scalar, rows = 1, columns = 1) {
  const name = rows === 1 ? scalar : columns === 1 ? `${PREFIXES[scalar]}vec${rows}` : `mat${columns}x${rows}`;
  if (!known.has(name)) known.set(name, { name, scalar, rows, columns });
  return known.get(name);
}

export const [FLOAT, INT, UINT, BOOL] = Object.keys(PREFIXES).map((scalar) => numeric(scalar));

const array = (element, length) => ({ name: `${element.name}[${length}]`, element, length });
const struct = (name, members) => ({ name, members: Object.entries(members) });

const [FLOATS, PAIRS] = [array(FLOAT, 3), array(numeric("int", 2), 2)];
const INNER = struct("Inner", { flag: BOOL, v: numeric("float", 3), n: UINT });
const INNERS = array(INNER, 2);
const OUTER = struct("Outer", { m: numeric("float", 3, 2), inner: INNERS, w: FLOATS, mask: numeric("bool", 2) });

export const STRUCTS = [INNER, OUTER];
export const AGGREGATES = [FLOATS, PAIRS, INNER, INNERS, OUTER];

export function randomType(random) {
  if (random.chance(0.15)) return random.pick(AGGREGATES);
  if (random.chance(0.15)) return numeric("float", random.int(2, 4), random.int(2, 4));
  return numeric(random.pick(["float", "float", "int", "uint", "bool"]), random.pick([1, 1, 2, 3, 4]));
}

/** The type of each element, member, column or component, with what selects it. */
export function partsOf(type) {
  if (type.members) return type.members.map(([name, part]) => ({ type: part, path: `.${name}` }));
  const length = type.length ?? (type.columns > 1 ? type.columns : type.rows > 1 ? type.rows : 0);
  const part = type.element ?? numeric(type.scalar, type.columns > 1 ? type.rows : 1);
  return Array.from({ length }, (_, i) => ({ type: part, path: `[${i}]`, length }));
}

/** The expression and the type of each scalar of a variable. */
export const scalarsOf = (text, type) =>
  type.rows === 1 ? [[text, type]] : partsOf(type).flatMap((part) => scalarsOf(text + part.path, part.type));
