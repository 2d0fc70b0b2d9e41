const MINUTE = 60_000;
const UNITS = { d: 86_400_000n, h: 3_600_000n, m: 60_000n, s: 1000n, ms: 1n };
const MEASURE = /^(\d{1,20})(d|h|m|s|ms)$/;
const DATE_TIME = /^(\d{4}|\+\d{5,6})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:Z|([+-])(\d\d):(\d\d))$/i;

/** The years that Concordium's tools write as dates. */
const FIRST_DATE = Date.UTC(-262143, 0, 1);
const END_OF_DATES = Date.UTC(262143, 0, 1);

/** As Concordium's tools write it. They take the number as signed, so the very highest come out as before 1970. */
export function formatTimestamp(milliseconds: bigint): string {
  const signed = Number(BigInt.asIntN(64, milliseconds));
  if (signed < FIRST_DATE || signed >= END_OF_DATES) return milliseconds.toString();
  return new Date(signed)
    .toISOString()
    .replace(/^([+-])0{1,2}/, "$1")
    .replace(/(\.000)?Z$/, "+00:00");
}

/** Milliseconds since 1970 of an RFC 3339 time. Finer digits are dropped, and second 60 is a leap second. */
export function parseTimestamp(text: string): bigint | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  const [fraction = "", sign, offsetHours = "0", offsetMinutes = "0"] = match.slice(7);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 60) return undefined;
  if (Number(offsetHours) > 23 || Number(offsetMinutes) > 59) return undefined;
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === "-" ? -1 : 1);
  const withinMinute = second * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0"));
  return BigInt(date.getTime() + (hour * 60 + minute - offset) * MINUTE + withinMinute);
}

export function formatDuration(milliseconds: bigint): string {
  let rest = milliseconds;
  const measures = Object.entries(UNITS).map(([unit, length]) => {
    const count = rest / length;
    rest %= length;
    return `${count}${unit}`;
  });
  return measures.join(" ");
}

/** The sum of measures such as `1d 12h`, in milliseconds. */
export function parseDuration(text: string): bigint | undefined {
  let total = 0n;
  for (const [measure] of text.matchAll(/\S+/g)) {
    const match = MEASURE.exec(measure);
    if (!match) return undefined;
    total += BigInt(match[1]) * UNITS[match[2] as keyof typeof UNITS];
  }
  return total;
}
