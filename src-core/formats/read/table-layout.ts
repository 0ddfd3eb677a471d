/** Reads a sheet on which named blocks and lists of parameters stand anywhere. */
import { InputError } from "../../base/errors.ts";
import { formatList } from "../../base/wording.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { attempt } from "./attempt.ts";
import { emptyContents, type Contents, type ReadOptions, type Variable } from "./contents.ts";
import { decimalMarkOf, type PlacedText } from "./decimal-mark.ts";
import { LIMITS, checkSize } from "./limits.ts";
import { captionsOf, type Captions } from "./table-captions.ts";
import { keyOf, placesAlong, placesDown, type Area, type Grid, type Place } from "./table-grid.ts";
import { holeIn, islandsIn, type Island } from "./table-islands.ts";
import { CERTAINTY, namesAPlantMatrix } from "./table-names.ts";
import { announcesParameters, parametersIn, type Parameter } from "./table-parameters.ts";
import { areRemarks, isPhrase, remarksNote } from "./table-remarks.ts";
import { isLabel, numberIn } from "./table-rows.ts";

type Mark = NonNullable<ReadOptions["decimal"]>;
type Block = Island & Captions;

const MOST_NAMES_IN_A_NOTE = 20;
const NAMING_HINT =
  "Write the name of each matrix above it or at its left, leave an empty row or column " +
  "between two matrices, and write 0 into empty cells inside one.";

const cornerOf = ({ top, left }: Area): Place => ({ line: top, column: left });

const hasSureName = ({ names }: Block): boolean => (names.at(0)?.certainty ?? 0) > CERTAINTY.word;

function isNamedAtTheLeft(block: Block): boolean {
  if (
    !hasSureName(block) ||
    block.names.some(
      ({ side, certainty }) => side === "above" && certainty >= block.names[0].certainty,
    )
  ) {
    return false;
  }
  const [{ name, certainty, place }] = block.names;
  // A data frame with one row writes the numbers of its columns above that row and its label.
  const isLikeDataFrame = block.bottom === block.top + 1 && place.line === block.bottom;
  if (isLikeDataFrame && certainty < CERTAINTY.assignment) return false;
  return block.bottom > block.top || certainty === CERTAINTY.assignment || namesAPlantMatrix(name);
}

export class Layout {
  readonly blocks: Block[];
  private readonly parameters: Parameter[] = [];
  private readonly grid: Grid;
  private readonly islands: Island[];
  private isAnnounced: boolean;

  /** @param title The name of the sheet. */
  constructor(grid: Grid, title: string) {
    this.grid = grid;
    this.islands = islandsIn(grid, LIMITS.variables);
    this.isAnnounced = announcesParameters(title);
    // Parameters go first, lest a unit such as N be taken for the name of a matrix beside it.
    const others = this.islands.filter((island) => {
      const list = parametersIn(island, grid);
      if (!list) return true;
      for (const parameter of list.parameters) this.parameters.push(parameter);
      this.isAnnounced ||= list.isAnnounced;
      grid.claim(list.places);
      return false;
    });
    this.blocks = others.map((island) => ({ ...island, ...captionsOf(island, grid) }));
    for (const { places } of this.blocks) grid.claim(places);
  }

  /** Whether the sheet shows that it is more than matrices under their names, one below the other. */
  get isEvident(): boolean {
    const { blocks, parameters } = this;
    // By itself, a list of labelled values is a column vector.
    if (blocks.length === 0) return parameters.length > 0 && this.isAnnounced;
    const isSideBySide = blocks.some((block, k) => k > 0 && block.top <= blocks[k - 1].bottom);
    return (
      parameters.length > 0 ||
      blocks.some((block) => block.isParted || isNamedAtTheLeft(block)) ||
      (isSideBySide && blocks.some(hasSureName))
    );
  }

  /** @throws InputError that names the cell at which the layout is unclear. */
  read({ decimal }: ReadOptions): Contents {
    const contents = emptyContents();
    const mark = decimal ?? decimalMarkOf(this.texts());
    const taken = new Map<string, Place>();
    for (const block of this.blocks) {
      const matrix = this.matrixIn(block, mark);
      const name = this.nameOf(block, taken);
      this.checkSurroundings(block, contents.notes);
      const [rowLabels, columnLabels] = [block.rowLabels, block.columnLabels].map((places) =>
        places.length > 0 ? places.map((place) => this.grid.text(place)) : undefined,
      );
      contents.variables.push({ name, matrix, rowLabels, columnLabels });
    }
    const variables = contents.variables.concat(this.readParameters(mark, taken, contents));
    return { ...contents, variables };
  }

  private *texts(): Generator<PlacedText> {
    for (const { line, left, right } of this.islands.flatMap(({ runs }) => runs)) {
      for (const place of placesAlong(line, left, right)) {
        const text = this.grid.at(place);
        if (typeof text === "string") yield { text, place: () => this.grid.where(place) };
      }
    }
  }

  private matrixAt({ line, column }: Place, rows: number, cols: number, mark: Mark): Matrix {
    checkSize("", rows, cols);
    return Matrix.build(rows, cols, (i, j) => {
      const place = { line: line + i, column: column + j };
      return numberIn(this.grid.at(place), mark, () => this.grid.where(place));
    });
  }

  private matrixIn(block: Block, mark: Mark): Matrix {
    const hole = holeIn(block);
    if (hole && this.grid.at(hole) !== "") {
      throw new InputError(`${this.grid.cite(hole)} is not a number.`);
    }
    if (hole) {
      throw new InputError(`The cell in ${this.grid.where(hole)} is empty.`, { hint: NAMING_HINT });
    }
    return this.matrixAt(
      cornerOf(block),
      block.bottom - block.top + 1,
      block.right - block.left + 1,
      mark,
    );
  }

  /** Empty for the only matrix of a sheet, which may go by the name of the sheet or the file. */
  private nameOf(block: Block, taken: Map<string, Place>): string {
    const { grid } = this;
    const numbers = `The numbers that start in ${grid.where(cornerOf(block))}`;
    const refuse = (message: string): never => {
      throw new InputError(message, { hint: NAMING_HINT });
    };
    // A single labelled value may as well be a row of the matrix that has lost its other entries.
    if (this.blocks.length === 1 && this.parameters.length > 1 && !hasSureName(block)) return "";
    const best = block.names.at(0) ?? refuse(`${numbers} have no name.`);
    const rival = block.names.find(
      ({ name, certainty }) => certainty === best.certainty && name !== best.name,
    );
    if (rival) {
      refuse(
        `${numbers} may be named by ${grid.cite(best.place)} or by ${grid.cite(rival.place)}.`,
      );
    }
    const earlier = taken.get(best.name);
    if (earlier) {
      refuse(
        keyOf(earlier) === keyOf(best.place)
          ? `${numbers} share their name, ${grid.cite(earlier)}, with another block.`
          : `${grid.cite(earlier)} and ${grid.cite(best.place)} name two matrices alike.`,
      );
    }
    taken.set(best.name, best.place);
    return best.name;
  }

  /** Text that touches a matrix and has no other meaning may be one of its entries. */
  private checkSurroundings(block: Block, notes: string[]): void {
    const { grid } = this;
    const { top, bottom, left, right } = block;
    const free = (places: Place[]): Place[] =>
      places.filter((place) => grid.freeText(place) !== "");
    const after = free(placesDown(block, right + 1));
    const isRemarked = areRemarks(
      after.map((place) => grid.text(place)),
      [grid.text({ line: top - 1, column: right + 1 })],
    );
    const isTitle = (place: Place): boolean =>
      isPhrase(grid.text(place)) ||
      (place.line === top - 1 &&
        right > left &&
        isLabel(grid.text(place)) &&
        areRemarks([grid.text(place)], []));
    const around = [
      placesAlong(top - 1, left, right),
      placesAlong(bottom + 1, left, right),
      placesDown(block, left - 1),
    ].flatMap(free);
    const doubtful =
      around.find((place) => !isTitle(place)) ?? (isRemarked ? undefined : after.at(0));
    if (doubtful) {
      throw new InputError(`${grid.cite(doubtful)} is not a number.`, {
        hint: "If it is no entry of the matrix that it touches, leave an empty cell between them.",
      });
    }
    if (after.length > 0) notes.push(remarksNote(grid.where(after[0])));
  }

  private readParameters(
    mark: Mark,
    matrixNames: Map<string, Place>,
    { skipped, notes }: Contents,
  ): Variable[] {
    const { grid } = this;
    if (this.parameters.length > LIMITS.variables) {
      throw new InputError(`It has more than ${LIMITS.variables} parameters.`);
    }
    const variables: Variable[] = [];
    const labels = new Map<string, Place>();
    for (const { name, label, value } of this.parameters) {
      const earlier = labels.get(name);
      if (earlier) {
        throw new InputError(
          `${grid.cite(earlier)} and ${grid.cite(label)} name two values alike.`,
          { hint: "Rename one of them." },
        );
      }
      labels.set(name, label);
      const matrix = attempt(() => this.matrixAt(value, 1, 1, mark));
      if (matrixNames.has(name)) {
        notes.push(`The parameter ${grid.cite(label)} was left out, since a matrix has its name.`);
      } else if (matrix instanceof InputError) skipped.push({ name, reason: matrix.message });
      else variables.push({ name, matrix });
    }
    const names = variables.slice(0, MOST_NAMES_IN_A_NOTE).map(({ name }) => name);
    if (variables.length > names.length) names.push("more");
    if (names.length > 0) notes.push(`Read as parameters: ${formatList(names)}.`);
    return variables;
  }
}
