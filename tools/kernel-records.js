// Records as the kernels' parameters. An `export interface` of a kernel file is a record, whose fields
// are arrays, numbers and other records. WebAssembly gets a copy of it, in which an array is its
// address. After the call, the numbers that are not `readonly` are copied back. So one call must not
// reach a record in two ways.

/** Where the copies lie. An arena keeps these bytes free. */
const FIRST_ADDRESS = 2048;
const END_ADDRESS = 4096;
/** Every field has eight bytes, whatever its type. */
const FIELD_BYTES = 8;

const INTERFACE = /^export interface (\w+) \{([^}]*)\}/gm;

function fieldsOf(body) {
  return Array.from(body.matchAll(/^ {2}(readonly )?(\w+): (\w+);/gm), ([, fixed, name, type]) => ({
    name,
    type,
    isFixed: fixed !== undefined,
  }));
}

/** The source with each interface as a class of AssemblyScript, and no destructuring. */
export function asClasses(source) {
  const field = ({ name, type }) => `${name}: ${type};` + (type === "Real" ? "" : `${name}$: i32;`);
  const pick = (record) => (entry) => {
    const [name, alias = name] = entry.split(":").map((word) => word.trim());
    return `${alias} = ${record}.${name}`;
  };
  return source
    .replace(
      INTERFACE,
      (_, name, body) => `@unmanaged class ${name} { ${fieldsOf(body).map(field).join(" ")} }`,
    )
    .replace(
      /const \{([^}]*?),?\s*\} =\s+([\w.]+);/g,
      (_, list, record) => `const ${list.split(",").map(pick(record)).join(", ")};`,
    );
}

/** The records of some sources, and the code that copies them. */
export class Records {
  constructor(sources) {
    const found = sources.flatMap((source) => [...source.matchAll(INTERFACE)]);
    this.fields = new Map(found.map(([, name, body]) => [name, fieldsOf(body)]));
  }

  has(type) {
    return this.fields.has(type);
  }

  /** The parameters that are records, each with the address of its copy. */
  place(parameters) {
    const records = parameters.filter(({ type }) => this.has(type));
    const placed = this.#inRow(records, FIRST_ADDRESS);
    if (placed.some(({ type, at }) => at + this.#bytes(type) > END_ADDRESS)) {
      throw new Error("A kernel's records are too large.");
    }
    return placed;
  }

  /** Two methods for each record: `putName` is falsy if an array has no address, and `getName`. */
  methods() {
    return Array.from(this.fields, ([name, fields]) => {
      const own = fields.map((field, k) => ({
        ...field,
        place:
          field.type === "Real"
            ? `this.reals[(at >> 3) + ${k}]`
            : `this.ints[(at >> 2) + ${2 * k}]`,
      }));
      const isNumber = ({ type }) => type === "Int" || type === "Real";
      const numbers = own.filter(isNumber);
      const nested = this.#inRow(
        own.filter(({ type }) => this.has(type)),
        FIELD_BYTES * own.length,
      );
      const arrays = own.filter((field) => !isNumber(field) && !this.has(field.type));
      const puts = [
        ...arrays.map(({ name, place }) => `(${place} = r.${name}.address)`),
        ...nested.map((f) => `this.put${f.type}(r.${f.name}, ${f.place} = at + ${f.at})`),
      ];
      const gets = [
        ...numbers.filter((f) => !f.isFixed).map(({ name, place }) => `r.${name} = ${place};`),
        ...nested.map(({ name, type, at }) => `this.get${type}(r.${name}, at + ${at});`),
      ];
      return `  put${name}(r, at) {
    ${numbers.map(({ name, place }) => `${place} = r.${name};`).join(" ")}
    return ${puts.join(" && ") || true};
  }
  get${name}(r, at) { ${gets.join(" ")} }`;
    }).join("\n");
  }

  /** A record's own fields are followed by the records that it holds. */
  #bytes(type) {
    const fields = this.fields.get(type) ?? [];
    return fields.reduce((sum, field) => sum + FIELD_BYTES + this.#bytes(field.type), 0);
  }

  #inRow(records, first) {
    let next = first;
    return records.map((record) => {
      const at = next;
      next += this.#bytes(record.type);
      return { ...record, at };
    });
  }
}
