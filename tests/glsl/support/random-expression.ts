// Random expressions of a given type. None is undefined: divisors, shifts, indices and conversions are kept in range.
import { times } from "../../support/dice.ts";
import { BOOL, FLOAT, INT, numeric, partsOf, randomType, UINT } from "./random-types.ts";

const OF_ONE_FLOAT = "abs sign floor ceil trunc fract roundEven sin cos atan radians degrees tanh".split(" ");

export class Expressions {
  /** Each has a name, a type, and whether it `isWritable` or `isConstant`. */
  variables = [];
  /** Each has a name, a result and parameters. */
  functions = [];
  /** While this is set, expressions are constant. */
  isConstant = false;

  constructor(random) {
    this.random = random;
  }

  of(type, depth) {
    const { random } = this;
    if (depth <= 0) return (random.chance(0.7) && this.part(type, 0, false)) || this.#literal(type);
    const forms = [...this.#anyForms(type, depth - 1), ...(type.scalar ? this.#numericForms(type, depth - 1) : [])];
    return random.pick(forms)() ?? this.of(type, depth - 1);
  }

  /** A variable of a type, or a part of one. */
  part(type, depth, isWritten) {
    const { random } = this;
    const usable = this.variables.filter((each) => (isWritten ? each.isWritable : each.isConstant || !this.isConstant));
    for (let tries = 0; tries < 12 && usable.length > 0; tries++) {
      let { name: text, type: at } = random.pick(usable);
      while (at !== type && at.rows !== 1) {
        if (at.columns === 1 && type.columns === 1 && at.scalar === type.scalar && random.chance(0.7)) {
          if (isWritten && type.rows > at.rows) break;
          const letters = [...random.pick(["xyzw", "rgba"]).slice(0, at.rows)];
          const pick = () => (isWritten ? letters.splice(random.int(0, letters.length - 1), 1) : random.pick(letters));
          return `${text}.${times(type.rows, pick).join("")}`;
        }
        const part = random.pick(partsOf(at));
        text +=
          part.length && depth > 0 && random.chance(0.4)
            ? `[${this.of(UINT, depth - 1)} % ${part.length}u]`
            : part.path;
        at = part.type;
      }
      if (at === type) return text;
    }
    return undefined;
  }

  assignment(type, depth) {
    const { random } = this;
    const target = this.part(type, depth, true);
    if (!target) return undefined;
    const isNumber = type.scalar && type.scalar !== "bool";
    if (isNumber && random.chance(0.25))
      return random.pick([`${target}++`, `--${target}`, `${target}--`, `++${target}`]);
    const operators = !isNumber
      ? [""]
      : type.columns > 1
        ? ["", "+", "-"]
        : type.scalar === "float"
          ? ["", "+", "-", "*"]
          : ["", ..."+-*&|^"];
    const operator = random.pick(operators);
    return `${target} ${operator}= ${this.of(operator && random.chance(0.3) ? numeric(type.scalar) : type, depth)}`;
  }

  call({ name, parameters }, depth) {
    const given = parameters.map(({ type, direction }) =>
      /out/.test(direction) ? this.part(type, depth, true) : this.of(type, depth),
    );
    return given.includes(undefined) ? undefined : `${name}(${given.join(", ")})`;
  }

  #literal(type) {
    const { random } = this;
    if (type === FLOAT)
      return random.pick([random.real(0, 4).toFixed(3), `${random.int(1, 99)}e-1`, "0.1", "2.f", ".5"]);
    if (type === INT) return random.pick([`${random.int(0, 20)}`, `(-${random.int(1, 999)})`, "0x7f", "017"]);
    if (type === UINT) return random.pick([`${random.int(0, 40)}u`, "0xfffffff3u", "2654435769U"]);
    if (type === BOOL) return String(random.chance());
    return `${type.name}(${partsOf(type)
      .map((part) => this.#literal(part.type))
      .join(", ")})`;
  }

  #anyForms(type, depth) {
    const of = (wanted) => this.of(wanted, depth);
    const wrap = (text) => text && `(${text})`;
    const callees = this.functions.filter(({ result }) => result === type);
    const forms = [
      () => this.part(type, depth, false),
      () => `(${of(BOOL)} ? ${of(type)} : ${of(type)})`,
      () => `SAME(${of(type)})`,
      () =>
        type.rows === 1
          ? undefined
          : `${type.name}(${partsOf(type)
              .map((part) => of(part.type))
              .join(", ")})`,
    ];
    if (this.isConstant) return forms;
    return [
      ...forms,
      () => wrap(this.assignment(type, depth)),
      () => `(${this.assignment(randomType(this.random), depth) ?? of(INT)}, ${of(type)})`,
      () => (callees.length > 0 ? this.call(this.random.pick(callees), depth) : undefined),
    ];
  }

  #numericForms(type, depth) {
    const { random } = this;
    const { name, scalar, rows, columns } = type;
    const of = (wanted = type) => this.of(wanted, depth);
    const like = (other) => numeric(other, rows);
    const [one, size] = [numeric(scalar), random.int(2, 4)];
    const mixed = (operators) => () => {
      const [a, b] = random.pick([
        [type, type],
        [type, one],
        [one, type],
      ]);
      return `(${of(a)} ${random.pick(operators)} ${of(b)})`;
    };
    if (columns > 1) {
      return [
        mixed(["+", "-"]),
        () => `(${of()} ${random.pick(["*", "/"])} (1.5 + abs(${of(FLOAT)})))`,
        () => `(${of(numeric(scalar, rows, size))} * ${of(numeric(scalar, size, columns))})`,
        () => `${name}(${of(random.pick([FLOAT, INT, numeric(scalar, size, random.int(2, 4))]))})`,
        () => `outerProduct(${of(numeric(scalar, rows))}, ${of(numeric(scalar, columns))})`,
        () => `(-${of()})`,
        () => (this.isConstant ? undefined : `transpose(${of(numeric(scalar, columns, rows))})`),
        () => (this.isConstant ? undefined : `matrixCompMult(${of()}, ${of()})`),
      ];
    }
    const source = (other, count = rows) =>
      other === "float" && scalar !== "float"
        ? `clamp(${of(numeric(other, count))}, 0.0, 99.0)`
        : of(numeric(other, count));
    const anyScalar = () => random.pick(["float", "int", "uint", "bool"]);
    const forms = [
      () => `${name}(${source(anyScalar(), random.pick([1, random.int(rows, 4)]))})`,
      () =>
        rows > 2 ? `${name}(${source(anyScalar(), 2)}, ${source(anyScalar(), random.int(rows - 2, 4))})` : undefined,
      () => `(${of(numeric(scalar, 4))}).${times(rows, () => random.pick([..."xyzw"])).join("")}`,
    ];
    if (scalar === "bool") {
      const compared = numeric(random.pick(["float", "int", "uint"]), rows);
      if (rows > 1) {
        const comparison = random.pick(["lessThan", "greaterThanEqual", "equal", "notEqual"]);
        return [...forms, () => `not(${of()})`, () => `${comparison}(${of(compared)}, ${of(compared)})`];
      }
      const any = randomType(random);
      return [
        ...forms,
        () => `(${of(compared)} ${random.pick(["<", ">", "<=", ">="])} ${of(random.pick([compared, INT]))})`,
        () => `(${of(any)} ${random.pick(["==", "!="])} ${of(any)})`,
        () => `(${of()} ${random.pick(["&&", "||", "^^"])} ${of()} ${random.pick(["&&", "||"])} !${of()})`,
        () => `${random.pick(["any", "all"])}(${of(numeric(scalar, size))})`,
      ];
    }
    forms.push(
      mixed(["+", "-", "*"]),
      () => `(${of()} - ${of()} * ${of(like("int"))} + ${of()})`,
      () => `(- ${of()})`,
      () => `${random.pick(["min", "max"])}(${of()}, ${of(random.pick([type, one]))})`,
    );
    if (scalar !== "float") {
      const divisor = () => `((${of(random.pick([type, one]))} & ${scalar}(63)) + ${scalar}(1))`;
      return [
        ...forms,
        mixed(["&", "|", "^"]),
        () => `(~${of()})`,
        () => `(${of()} / ${divisor()})`,
        () => `((${of()} & ${scalar}(0xffff)) % ${divisor()})`,
        () => `(${of()} ${random.pick(["<<", ">>"])} (${of(random.pick([like("int"), INT]))} & 31))`,
        () => (this.isConstant ? undefined : `${name}(${random.pick(["bitCount", "findMSB", "findLSB"])}(${of()}))`),
      ];
    }
    const vector = numeric(scalar, size);
    return [
      ...forms,
      () => `(${of()} / (0.7 + abs(${of(random.pick([type, one]))})))`,
      () => `${random.pick(OF_ONE_FLOAT.slice(0, this.isConstant ? -1 : undefined))}(${of()})`,
      () => `${random.pick(["sqrt", "inversesqrt", "log", "log2"])}(abs(${of()}) + 0.3)`,
      () => `${random.pick(["exp", "exp2", "asin", "acos", "tan"])}(clamp(${of()}, -0.9, 0.9))`,
      () => `pow(abs(${of()}) + 0.1, fract(${of()}))`,
      () => `mix(${of()}, ${of()}, ${of(random.pick([type, one, like("bool")]))})`,
      () => `step(${of(random.pick([type, one]))}, ${of()})`,
      () => `smoothstep(-1.0, 3.0, ${of()})`,
      () => `${random.pick(["reflect(@, @)", "normalize(abs(@) + 0.2)"]).replaceAll("@", () => of())}`,
      () => (this.isConstant ? undefined : `mod(${of()} + K, 1.7)`),
      () => (rows > 1 ? `(${of(numeric(scalar, rows, size))} * ${of(vector)})` : `dot(${of(vector)}, ${of(vector)})`),
      () =>
        rows > 1 ? `(${of(vector)} * ${of(numeric(scalar, size, rows))})` : `distance(${of(vector)}, ${of(vector)})`,
    ];
  }
}
