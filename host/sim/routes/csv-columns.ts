// What the columns of a route's table mean, by their headings.
import { fromLocator } from "../../codecs/locator.js";
import { InputError, quote } from "../../errors.js";
import { readAngle, readNumber, readTime, tidy } from "./values.js";
import type { Waypoint } from "./waypoints.js";

const DAY_MS = 86_400_000;
/** No route lasts three years, so a larger number of seconds is Unix time. */
const LEAST_UNIX_S = 1e8;
const METRES: Readonly<Partial<Record<string, number>>> = {
  m: 1,
  meters: 1,
  metres: 1,
  km: 1000,
  ft: 0.3048,
  feet: 0.3048,
};
const MILLISECONDS: Readonly<Partial<Record<string, number>>> = {
  ms: 1,
  s: 1000,
  sec: 1000,
  seconds: 1000,
  min: 60_000,
  minutes: 60_000,
  h: 3_600_000,
  hours: 3_600_000,
  days: DAY_MS,
};
const ABSENT = /^(|-+|n\/?a|#n\/a|nan|null|none)$/i;

/** Matched against a heading's letters and digits. The group is its unit. */
const HEADINGS = {
  lat: /^(?:gps)?lat(?:itude)?(?:deg(?:rees)?|dd|n)?$/,
  lon: /^(?:gps)?(?:lon|lng|long|longitude)(?:deg(?:rees)?|dd|e)?$/,
  grid: /^(?:grid6?|locator)$/,
  altitude:
    /^(?:gps)?(?:altitude|alt|elevation|elev|ele|height)(?:a?msl|asl|in)?(m|meters|metres|km|ft|feet)?(?:a?msl|asl)?$/,
  date: /^(?:utc)?date(?:utc)?$/,
  time: /^(?:utc|gps|unix)?(?:timestamp|datetime|elapsedtime|elapsed|epoch|time|utc|t|(?=seconds|minutes|hours|days))(?:utc|gmt|z|iso)?(ms|s|sec|seconds|min|minutes|h|hours|days)?$/,
};
type Quantity = keyof typeof HEADINGS;

interface Column {
  index: number;
  heading: string;
  unit: string;
}

export class RouteColumns {
  hasDates: boolean | undefined;
  readonly #columns: Partial<Record<Quantity, Column>> = {};
  /** As the positions show it. It tells 12,000 from 12.000. */
  #decimalMark: string | undefined;
  #lastTimeMs: number | undefined;

  private constructor(private readonly headings: string[]) {}

  /** Undefined unless these cells are the headings of a route. */
  static from(headings: string[]): RouteColumns | undefined {
    const table = new RouteColumns(headings);
    const matches = (quantity: Quantity): Column[] =>
      headings.flatMap((heading, index) => {
        const match = HEADINGS[quantity].exec(keyOf(heading));
        return match ? [{ index, heading, unit: match[1] ?? "" }] : [];
      });
    const hasDegrees = matches("lat").length > 0 && matches("lon").length > 0;
    if (!hasDegrees && matches("grid").length === 0) return undefined;
    for (const quantity of [
      ...(hasDegrees ? ["lat", "lon"] : ["grid"]),
      "altitude",
      "date",
      "time",
    ] as Quantity[]) {
      const [first, second] = matches(quantity);
      // Two altitudes or times are usually one in two units.
      if (
        first &&
        second &&
        (keyOf(first.heading) === keyOf(second.heading) || ["lat", "lon"].includes(quantity))
      )
        throw new InputError(
          `the columns ${quote(first.heading)} and ${quote(second.heading)} mean the same; remove one`,
        );
      table.#columns[quantity] = first;
    }
    table.#refuseNearMisses();
    return table;
  }

  /** Undefined for a row with no position, and for the headings again. */
  read(cells: string[]): Waypoint | undefined {
    if (cells.slice(this.headings.length).some((cell) => cell !== ""))
      throw new InputError(
        `this row has ${cells.length} fields and the headings have ${this.headings.length}; put quotes round a value that holds the separator`,
      );
    const cell = (quantity: Quantity): string => {
      const text = cells[this.#columns[quantity]?.index ?? -1] ?? "";
      return ABSENT.test(text) ? "" : text;
    };
    if (cells.every((text, index) => text === (this.headings[index] ?? ""))) return undefined;
    const [lat, lon, grid] = [cell("lat"), cell("lon"), cell("grid")];
    if (lat + lon + grid === "") return undefined;
    this.#decimalMark ??= /[.,]/.exec(lat + lon)?.[0];
    const place = grid
      ? fromLocator(grid)
      : { lat: readAngle(lat, "latitude"), lon: readAngle(lon, "longitude") };
    const [altitude, date, time] = [cell("altitude"), cell("date"), cell("time")];
    // Not spread, which is slow on millions of rows.
    return {
      lat: place.lat,
      lon: place.lon,
      altitudeM: altitude ? this.#altitudeM(altitude) : undefined,
      timeMs: date || time ? this.#timeMs(date, time) : undefined,
    };
  }

  /** A column that was meant, but is not understood, must not be replaced by a default without a word. */
  #refuseNearMisses(): void {
    const { altitude, date, time } = this.#columns;
    const like = (pattern: RegExp): string | undefined =>
      this.headings.find((heading) => pattern.test(keyOf(heading)));
    const height = altitude ? undefined : like(/^alt|altitude|elevation|height/);
    if (height)
      throw new InputError(`the heading ${quote(height)} is unclear; name it altitude_m or altitude_ft`);
    const when = (date ?? time) ? undefined : like(/^(local)?(date|time)(?!zone)/);
    if (when)
      throw new InputError(
        `the heading ${quote(when)} is unclear; name it time, and give times in UTC or with an offset`,
      );
  }

  #altitudeM(text: string): number {
    const [, digits = "", written = ""] = /^(.*?)\s*(m|km|ft)?$/is.exec(tidy(text, "altitude")) ?? [];
    return (
      this.#number(digits, "altitude") *
      (METRES[written.toLowerCase()] ?? METRES[this.#columns.altitude?.unit ?? ""] ?? 1)
    );
  }

  #number(text: string, what: string): number {
    const [, separator] =
      /^-?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/.exec(text) ?? [];
    if (separator === undefined || separator === this.#decimalMark) return readNumber(text, what);
    if (this.#decimalMark === undefined && /^-?\d+[.,]\d+$/.test(text))
      throw new InputError(
        `the ${what} ${quote(text)} could have decimals or thousands; write it without a separator`,
      );
    return readNumber(text.replaceAll(separator, ""), what);
  }

  #timeMs(date: string, time: string): number {
    const isCount = date === "" && /^[\d.,]+$/.test(time) && !/^\d+\.\d+\.\d{4}$/.test(time);
    const { ms, hasDate } = isCount ? this.#countedTime(time) : readTime(`${date} ${time}`);
    if (hasDate !== (this.hasDates ??= hasDate))
      throw new InputError(`the time ${quote(time)} ${hasDate ? "has a" : "has no"} date, unlike the first`);
    // A time of day that falls by over twelve hours has passed midnight.
    const lastMs = hasDate || isCount ? 0 : (this.#lastTimeMs ?? 0);
    const days = Math.floor(lastMs / DAY_MS) + (lastMs % DAY_MS > ms + DAY_MS / 2 ? 1 : 0);
    return (this.#lastTimeMs = ms + days * DAY_MS);
  }

  #countedTime(text: string): { ms: number; hasDate: boolean } {
    const { unit = "", heading = "" } = this.#columns.time ?? {};
    const count = this.#number(text, "time");
    const ms = count * (MILLISECONDS[unit] ?? (count >= 1000 * LEAST_UNIX_S ? 1 : 1000));
    const hasDate = ms >= 1000 * LEAST_UNIX_S;
    const isClear = hasDate
      ? ms < Date.UTC(2200, 0)
      : unit !== "" || count === 0 || this.#lastTimeMs !== undefined || /elapsed/i.test(heading);
    if (!isClear)
      throw new InputError(
        `the time ${quote(text)} is unclear; write it as 2026-06-21T12:00:00Z, or name the column elapsed_s if it counts seconds`,
      );
    return { ms, hasDate };
  }
}

function keyOf(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^a-z0-9]/g, "");
}
