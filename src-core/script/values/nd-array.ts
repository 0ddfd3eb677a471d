/** Arrays of any rank and any kind of entry, in column-major order. */
import { InputError } from "../../base/errors.ts";
import { reserve } from "../limits.ts";

/** Integers and truth values are stored as numbers. Cells and structs hold any value. */
export type Kind = "float" | "int" | "bool" | "cell" | "struct";

export interface Storage<Item> {
  items: Item[];
  /** Why its items are no longer known. */
  spoiled?: Error;
}

export const countOf = (shape: readonly number[]): number =>
  shape.reduce((count, size) => count * size, 1);

export const shapeText = (shape: readonly number[]): string => shape.join("×");

export function listOf<Item>(count: number, item: (k: number) => Item): Item[] {
  reserve(count);
  const items = new Array<Item>(count);
  for (let k = 0; k < count; k++) items[k] = item(k);
  return items;
}

export const indicesTo = (count: number): number[] => listOf(count, (k) => k);

export const stridesOf = (shape: readonly number[]): number[] =>
  shape.map((_, axis) => countOf(shape.slice(0, axis)));

/** Every sum of one offset from each list, with the first list running fastest. */
export function crossed(offsets: readonly (readonly number[])[]): number[] {
  return offsets.reduce<number[]>(
    (sums, next) =>
      listOf(
        sums.length * next.length,
        (k) => sums[k % sums.length] + next[Math.floor(k / sums.length)],
      ),
    [0],
  );
}

/** The places of the entries that have these indices along each axis. */
export function placesIn(
  shape: readonly number[],
  indices: readonly (readonly number[])[],
): number[] {
  const strides = stridesOf(shape);
  return crossed(indices.map((list, axis) => list.map((index) => index * strides[axis])));
}

export class NdArray<Item> {
  readonly shape: readonly number[];
  readonly storage: Storage<Item>;
  kind: Kind;
  /** NumPy's and SymPy's matrices multiply as matrices, and keep two axes. */
  flavour?: "numpy" | "sympy";
  /** Of a view, where its entries lie in the storage that it shares. */
  private readonly places?: readonly number[];

  constructor(
    shape: readonly number[],
    items: Item[] | Storage<Item>,
    kind: Kind = "float",
    places?: readonly number[],
  ) {
    this.shape = shape;
    this.storage = Array.isArray(items) ? { items } : items;
    this.kind = kind;
    this.places = places;
  }

  static build<Item>(
    shape: readonly number[],
    item: (k: number) => Item,
    kind?: Kind,
  ): NdArray<Item> {
    if (shape.length > 8 || !shape.every((size) => Number.isInteger(size) && size >= 0)) {
      throw new InputError(`${shapeText(shape.slice(0, 9))} is no size of an array`);
    }
    return new NdArray(shape, listOf(countOf(shape), item), kind);
  }

  static grid<Item>(
    rows: number,
    cols: number,
    item: (i: number, j: number) => Item,
    kind?: Kind,
  ): NdArray<Item> {
    return NdArray.build([rows, cols], (k) => item(k % rows, Math.floor(k / rows)), kind);
  }

  get size(): number {
    return this.places?.length ?? this.storage.items.length;
  }

  get rank(): number {
    return this.shape.length;
  }

  get isVector(): boolean {
    return this.shape.filter((size) => size !== 1).length <= 1;
  }

  /** Not to be changed. */
  get items(): readonly Item[] {
    return this.places ? listOf(this.size, (k) => this.get(k)) : this.storage.items;
  }

  get(k: number): Item {
    return this.storage.items[this.places ? this.places[k] : k];
  }

  at(i: number, j: number): Item {
    return this.get(i + j * this.shape[0]);
  }

  set(k: number, item: Item): void {
    this.storage.items[this.places ? this.places[k] : k] = item;
  }

  flavoured(flavour: NdArray<Item>["flavour"]): this {
    this.flavour = this.rank === 2 ? flavour : undefined;
    return this;
  }

  map<To>(change: (item: Item, k: number) => To, kind = this.kind): NdArray<To> {
    return NdArray.build(this.shape, (k) => change(this.get(k), k), kind).flavoured(this.flavour);
  }

  copy(): NdArray<Item> {
    return this.map((item) => item);
  }

  /** The entries at those places, in the same storage. */
  view(shape: readonly number[], places?: readonly number[]): NdArray<Item> {
    const own = this.places;
    const composed = own && places ? places.map((place) => own[place]) : (places ?? own);
    return new NdArray(shape, this.storage, this.kind, composed).flavoured(this.flavour);
  }

  /** The same entries in column-major order. */
  reshaped(shape: readonly number[]): NdArray<Item> {
    if (
      countOf(shape) !== this.size ||
      !shape.every((size) => Number.isInteger(size) && size >= 0)
    ) {
      throw new InputError(`${this.size} entries do not fill ${shapeText(shape)} places`);
    }
    return this.view(shape);
  }

  permuted(axes: readonly number[]): NdArray<Item> {
    const strides = stridesOf(this.shape);
    const offsets = axes.map((axis) => listOf(this.shape[axis], (index) => index * strides[axis]));
    return this.view(
      axes.map((axis) => this.shape[axis]),
      crossed(offsets),
    );
  }

  transposed(): NdArray<Item> {
    return this.permuted(indicesTo(this.rank).reverse());
  }

  /** The entries with these indices along one axis. */
  along(axis: number, indices: readonly number[]): NdArray<Item> {
    const lists = this.shape.map((size, own) => (own === axis ? indices : indicesTo(size)));
    return this.view(
      lists.map(({ length }) => length),
      placesIn(this.shape, lists),
    );
  }

  /** With axes of length 1 added, behind as MATLAB does or in front as NumPy does. */
  padded(rank: number, inFront: boolean): NdArray<Item> {
    if (rank <= this.rank) return this;
    const ones = new Array<number>(rank - this.rank).fill(1);
    return this.view(inFront ? [...ones, ...this.shape] : [...this.shape, ...ones]);
  }

  /** Repeated along each axis until it has that shape. */
  stretched(shape: readonly number[]): NdArray<Item> {
    if (shape.every((size, axis) => size === this.shape[axis])) return this;
    return this.view(
      shape,
      placesIn(
        this.shape,
        shape.map((size, axis) => listOf(size, (k) => k % this.shape[axis])),
      ),
    );
  }
}

export function commonKind(arrays: readonly { kind: Kind }[]): Kind {
  return (
    (["cell", "struct", "float", "int", "bool"] as const).find((kind) =>
      arrays.some((array) => array.kind === kind),
    ) ?? "float"
  );
}

/** Arrays of one rank, joined along an axis. */
export function joined<Item>(parts: readonly NdArray<Item>[], axis: number): NdArray<Item> {
  const [first] = parts;
  const misfit = parts.find(
    ({ shape }) =>
      shape.length !== first.rank ||
      shape.some((size, own) => own !== axis && size !== first.shape[own]),
  );
  if (misfit || !(axis >= 0 && axis < first.rank)) {
    const sizes = `${shapeText(first.shape)} and ${shapeText((misfit ?? first).shape)}`;
    throw new InputError(
      axis === 0
        ? `the rows differ in length (${sizes})`
        : `blocks side by side differ in height (${sizes})`,
    );
  }
  const shape = first.shape.with(
    axis,
    parts.reduce((sum, part) => sum + part.shape[axis], 0),
  );
  const [inner, outer] = [countOf(shape.slice(0, axis)), countOf(shape.slice(axis + 1))];
  reserve(countOf(shape));
  const items: Item[] = [];
  for (let slab = 0; slab < outer; slab++) {
    for (const part of parts) {
      const run = inner * part.shape[axis];
      for (let k = 0; k < run; k++) items.push(part.get(slab * run + k));
    }
  }
  return new NdArray(shape, items, commonKind(parts)).flavoured(
    parts.find(({ flavour }) => flavour)?.flavour,
  );
}

/** Both arrays at the shape that they have together. */
export function broadcast<Item>(
  left: NdArray<Item>,
  right: NdArray<Item>,
  inFront: boolean,
): [NdArray<Item>, NdArray<Item>] {
  const rank = Math.max(left.rank, right.rank);
  const [a, b] = [left.padded(rank, inFront), right.padded(rank, inFront)];
  const shape = a.shape.map((size, axis) => {
    if (size === 1 || b.shape[axis] === 1 || size === b.shape[axis]) {
      return size === 1 ? b.shape[axis] : size;
    }
    throw new InputError(
      `the sizes ${shapeText(left.shape)} and ${shapeText(right.shape)} do not agree`,
    );
  });
  return [a.stretched(shape), b.stretched(shape)];
}
