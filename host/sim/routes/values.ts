// Numbers, angles and times as files spell them. What could mean two things is refused.
import { InputError, quote } from "../../errors.js";

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?$/i;
const MAX_VALUE_CHARACTERS = 100;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const CLOCK =
  /(?:^|[T\s,]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|GMT)?\s*(?:([-+])(\d\d):?(\d\d)?)?$/i;
/** What loggers write, by the million. */
const PLAIN_ISO_TIME = /^2\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/;
const ISO_HINT = "write it as 2026-06-21T12:00:00Z";

/** Plain spaces, digits and minus signs, from their typographic forms. */
export function tidy(text: string, what: string): string {
  const trimmed = text.trim();
  if (trimmed.length > MAX_VALUE_CHARACTERS)
    throw new InputError(`the ${what} ${quote(trimmed)} is too long`);
  if (!/[^ -~]/.test(trimmed)) return trimmed;
  return trimmed
    .replace(/\u00ba/g, "\u00b0")
    .normalize("NFKC")
    .replace(/[\u2212\u2013]/g, "-");
}

/** A number with a decimal point or comma, and no separators of thousands. */
export function readNumber(text: string, what: string): number {
  const plain = tidy(text, what).replace(",", ".");
  if (!DECIMAL.test(plain)) throw new InputError(`the ${what} ${quote(text.trim())} is not a number`);
  return Number(plain);
}

/** Degrees, with minutes and seconds or without, and a sign or the hemisphere's letter. */
export function readAngle(text: string, what: "latitude" | "longitude"): number {
  const plain = tidy(text, what);
  if (DECIMAL.test(plain)) return Number(plain);
  if (plain === "") throw new InputError(`the ${what} is missing`);
  const [, before = "", minus = "", body = "", after = ""] =
    /^([NSEW]?)\s*([-+]?)(.*?)([NSEW]?)$/is.exec(plain) ?? [];
  const letter = (before + after).toUpperCase();
  // U+FFFD is what is left of a degree sign that was saved in a legacy code page.
  const parts = body
    .split(/[\s\u00b0\ufffd'"\u2032\u2019\u201d]+/)
    .filter(Boolean)
    .map((part) => part.replace(",", "."));
  const isSound = (part: string, index: number): boolean =>
    (index === parts.length - 1 ? /^\d+(\.\d+)?$/ : /^\d+$/).test(part) && (index === 0 || Number(part) < 60);
  const letters = what === "latitude" ? ["", "N", "S"] : ["", "E", "W"];
  if (
    !letters.includes(letter) ||
    (letter && minus) ||
    ![1, 2, 3].includes(parts.length) ||
    !parts.every(isSound)
  )
    throw new InputError(`${quote(plain)} is not a ${what}; write degrees, such as -42.35`);
  const degrees = parts.reduce((sum, part, index) => sum + Number(part) / 60 ** index, 0);
  return minus === "-" || letter === letters[2] ? -degrees : degrees;
}

/** A date, a time of day or both, as `Date` counts. It is UTC unless it gives an offset. */
export function readTime(text: string): { ms: number; hasDate: boolean } {
  const plain = tidy(text, "time");
  const isoMs = PLAIN_ISO_TIME.test(plain) ? Date.parse(plain) : NaN;
  // Date.parse takes 30 February for a day of March.
  if (new Date(isoMs).getUTCDate() === Number(plain.slice(8, 10))) return { ms: isoMs, hasDate: true };
  const clock = CLOCK.exec(plain);
  const date = plain.slice(0, clock?.index);
  const [, hour = "0", minute = "0", second = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] =
    clock ?? [];
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hour);
  const seconds = Number(second.replace(",", "."));
  const dayMs = date === "" && clock ? 0 : readDate(date);
  if (Number.isNaN(dayMs) || Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || seconds >= 61)
    throw new InputError(`${quote(plain)} is not a time; ${ISO_HINT}`);
  const offsetMinutes = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return {
    ms: dayMs + Math.round(1000 * (60 * (60 * hours + Number(minute) - offsetMinutes) + seconds)),
    hasDate: date !== "",
  };
}

/** NaN if it is no date. */
function readDate(date: string): number {
  const parts = date.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i, "").split(/[-/.,\s]+/);
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3).toLowerCase()));
  const [a = NaN, b = NaN, c = NaN] = parts.map((part, index) =>
    index === named ? MONTHS.indexOf(part.slice(0, 3).toLowerCase()) + 1 : Number(part),
  );
  if (parts.length !== 3) return NaN;
  if (a > 1900) return dayOf(a, b, c);
  const [dayFirst, monthFirst] = [named === 0 ? NaN : dayOf(c, b, a), named === 1 ? NaN : dayOf(c, a, b)];
  if (Number.isNaN(dayFirst)) return monthFirst;
  // Only day-first countries write dates with points.
  if (Number.isNaN(monthFirst) || a === b || date.includes(".")) return dayFirst;
  throw new InputError(`the date ${quote(date)} could have its day or its month first; ${ISO_HINT}`);
}

function dayOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return year >= 1900 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : NaN;
}
