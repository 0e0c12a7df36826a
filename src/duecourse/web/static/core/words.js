// Numbers and times as people read them.
// A moment is seconds on the plant's wall clock, written as if that were UTC, so no zone shifts it.

export const [MINUTE, HOUR, DAY, WEEK] = [60, 3600, 86_400, 604_800];
export const UNIT_SECONDS = { s: 1, min: MINUTE, h: HOUR, d: DAY };

const ABOUT_A_DAY = 0.95;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const formats = [0, 1, 2].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

export const number = (value, digits = Math.abs(value) < 10_000 ? 2 : 0) => formats[digits].format(value);
export const count = (many, noun) => `${number(many)} ${noun}${many === 1 ? "" : "s"}`;
export const signed = (value, write = number) => `${value < 0 ? "−" : "+"}${write(Math.abs(value))}`;
export const differs = (a, b) => Math.abs(a - b) > 1e-9;

/** A length of time in the plan's unit, which is null for a book of plain numbers. */
export function span(value, unit) {
  if (!unit) return number(value);
  const seconds = value * UNIT_SECONDS[unit];
  const minutes = Math.round(seconds / MINUTE);
  if (seconds > 0 && seconds < MINUTE) return `${number(seconds, 0)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 100 * 60 && minutes % 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${number(seconds / HOUR, 0)} h`;
}

export const calendarDays = (days) =>
  days < ABOUT_A_DAY ? "under 1 calendar day" : count(Number(days.toFixed(1)), "calendar day");

const date = (moment) => new Date(moment * 1000);
export const weekday = (moment) => WEEKDAYS[date(moment).getUTCDay()];
export const dayOfMonth = (moment) => String(date(moment).getUTCDate());
export const month = (moment) => MONTHS[date(moment).getUTCMonth()];
export const dayAndMonth = (moment) => `${dayOfMonth(moment)} ${month(moment)}`;
export const day = (moment) => `${weekday(moment)} ${dayAndMonth(moment)}`;
export const year = (moment) => date(moment).getUTCFullYear();
export const clock = (moment) => iso(moment).slice(11);

/** The text of a datetime-local field, and back. */
export const iso = (moment) => date(moment).toISOString().slice(0, 16);
export const fromIso = (text) => Date.parse(`${text}Z`) / 1000;

export const midnight = (moment) => Math.floor(moment / DAY) * DAY;
export const monday = (moment) => midnight(moment) - ((date(moment).getUTCDay() + 6) % 7) * DAY;

export function wallClock() {
  const now = new Date();
  return (Math.floor(now / 60_000) - now.getTimezoneOffset()) * MINUTE;
}

/** The words of one plan, whose times are dates or plain numbers. */
export function wordsFor({ unit, dated, start }) {
  const dayOf = (moment) => day(moment) + (Math.abs(moment - start) > 180 * DAY ? ` ${year(moment)}` : "");
  const begins = (moment) => (dated ? `${dayOf(moment)} ${clock(moment)}` : number(moment));
  // The end of a day is 24:00 of that day, not 00:00 of the next.
  const ends = (moment) => (dated && moment === midnight(moment) ? `${dayOf(moment - DAY)} 24:00` : begins(moment));
  return {
    between: (from, to) =>
      `${begins(from)} to ${dated && midnight(from) === midnight(to - 1) ? ends(to).slice(-5) : ends(to)}`,
    ends,
    span: (value) => span(value, unit),
    /** In the hours that the cost counts, and on the calendar. Overtime may be late by none of the first. */
    lateness: ({ late, days }) => {
      if (!late) return `${calendarDays(days)} late`;
      if (days === null) return `${span(late, unit)} late`;
      const skipsHours = days >= ABOUT_A_DAY && days * DAY - late * UNIT_SECONDS[unit] > MINUTE;
      return `${span(late, unit)} late${skipsHours ? " in working time" : ""} (${calendarDays(days)})`;
    },
    tardiness: (late) => (late ? span(late, unit) : "in overtime"),
    begins,
    /** A sentence of the server's, with dates written as the page writes them. */
    inText: (text) => text.replace(/\b\w{3} (\d{4}-\d\d-\d\d)\b/g, (_, date) => dayOf(fromIso(`${date}T00:00`))),
    due: (moment) => (dated && moment === midnight(moment) ? dayOf(moment - DAY) : begins(moment)),
  };
}
