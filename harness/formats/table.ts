import { parse } from 'csv-parse/sync';
import { errorAt, quote, reasonOf, type InputError } from '../errors.js';
import { parseNumber, splitLines } from './text.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_TITLE_LINES = 50;

export interface Cell {
  text: string;
  line: number;
  column: number;
}

export interface Column {
  /** What the heading says after the name, such as "ft" in "Height (ft)". */
  unit: string;
  heading: Cell;
  cells: Cell[];
}

const normalise = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d°]+/gu, ' ')
    .trim();

/** The unit that follows one of `names` in a heading, or undefined if it bears another name. */
function unitAfter(heading: string, names: readonly string[]): string | undefined {
  const plain = normalise(heading.replace(/([a-z])([A-Z°])/g, '$1 $2'));
  const name = names.find((candidate) => plain === candidate || plain.startsWith(`${candidate} `));
  return name === undefined ? undefined : plain.slice(name.length).trim();
}

/** A CSV table as spreadsheets save it, with its columns found by name. */
export class Table<Name extends string> {
  readonly columns: Record<Name, Column>;
  private readonly delimiter: string;

  /** `wanted` gives each column's accepted names in lower case, the longest first. */
  constructor(
    text: string,
    private readonly file: string,
    wanted: Record<Name, readonly string[]>,
  ) {
    const lines = splitLines(text, file);
    const names = Object.keys(wanted) as Name[];
    const header = this.findHeader(lines, wanted);
    this.delimiter = header.delimiter;
    const [headings, ...rows] = this.parseFrom(lines, header.row);
    const entries = names.map((name): [Name, Column] => {
      const matches = headings.filter((cell) => unitAfter(cell.text, wanted[name]) !== undefined);
      if (matches.length !== 1) {
        const found = matches.map((cell) => quote(cell.text)).join(' and ') || 'none';
        throw this.problem(matches.at(-1) ?? headings[0], `expected one column for ${name}; found ${found}.`);
      }
      const index = headings.indexOf(matches[0]);
      const cells = rows.map((row) => row[index] ?? { ...row[row.length - 1], text: '' });
      return [name, { unit: unitAfter(matches[0].text, wanted[name])!, heading: matches[0], cells }];
    });
    const overflow = rows.flatMap((row) => row.slice(headings.length)).find((cell) => cell.text !== '');
    if (overflow)
      throw this.problem(overflow, 'this row has more cells than the header. Are there decimal commas?');
    this.columns = Object.fromEntries(entries) as Record<Name, Column>;
  }

  problem(cell: Cell, message: string): InputError {
    return errorAt(this.file, cell.line, cell.column, message);
  }

  /** A column's numbers, with a decimal point or comma, so long as the table shows which it uses. */
  numbers(name: Name): number[] {
    const all = Object.values<Column>(this.columns).flatMap((column) => column.cells);
    const withComma = all.find((cell) => /^[-+−]?\d*,\d/.test(cell.text));
    const withPoint = all.find((cell) => /^[-+−]?\d*\.\d+(?:[eE].*)?$/.test(cell.text));
    if (withComma && withPoint) {
      const found = `found ${quote(withComma.text)} here and ${quote(withPoint.text)} on line ${withPoint.line}`;
      throw this.problem(withComma, `${found}; use one decimal mark, and no thousands separator.`);
    }
    const couldGroup = (cell: Cell): boolean =>
      !cell.text.includes(',') || /^[-+]?[1-9]\d{0,2},\d{3}$/.test(cell.text);
    if (withComma && this.delimiter !== ';' && all.every(couldGroup)) {
      throw this.problem(
        withComma,
        `the comma in ${quote(withComma.text)} may mark decimals or thousands; use a point.`,
      );
    }
    return this.columns[name].cells.map((cell) => {
      const value = parseNumber(cell.text.replace(',', '.').replace('−', '-'));
      if (Number.isNaN(value))
        throw this.problem(cell, `found ${quote(cell.text)}; expected ${name} as a number.`);
      return value;
    });
  }

  private findHeader(
    lines: string[],
    wanted: Record<Name, readonly string[]>,
  ): { row: number; delimiter: string } {
    const names = Object.keys(wanted) as Name[];
    let best = { row: 0, delimiter: ',', missing: names };
    for (const [row, line] of lines.slice(0, MAX_TITLE_LINES).entries()) {
      for (const delimiter of DELIMITERS) {
        const headings = line.split(delimiter);
        const missing = names.filter((name) =>
          headings.every((text) => unitAfter(text, wanted[name]) === undefined),
        );
        if (missing.length < best.missing.length) best = { row, delimiter, missing };
      }
    }
    if (best.missing.length === 0) return best;
    const expected = `expected a header with ${names.join(', ')}, set apart by commas, semicolons or tabs`;
    throw errorAt(this.file, best.row + 1, 1, `found no column for ${best.missing.join(', ')}; ${expected}.`);
  }

  private parseFrom(lines: string[], headerRow: number): Cell[][] {
    const rows: Cell[][] = [];
    try {
      parse(lines.slice(headerRow).join('\n'), {
        delimiter: this.delimiter,
        relax_column_count: true,
        relax_quotes: true,
        trim: this.delimiter !== '\t',
        on_record: (record: string[], { lines: count }) => {
          const line = headerRow + count;
          let from = 0;
          const cells = record.map((text) => {
            const column = Math.max(from, lines[line - 1].indexOf(text, from));
            from = column + text.length + 1;
            return { text: text.trim(), line, column: column + 1 };
          });
          const isComment = rows.length > 0 && cells[0].text.startsWith('#');
          if (!isComment && cells.some((cell) => cell.text !== '')) rows.push(cells);
          return null;
        },
      });
    } catch (error) {
      const line = headerRow + ((error as { lines?: number }).lines ?? 1);
      throw errorAt(this.file, line, 1, `not valid CSV: ${reasonOf(error)}.`);
    }
    return rows;
  }
}
