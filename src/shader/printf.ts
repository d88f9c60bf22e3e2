/** An argument's components. Integers are big, so that 64 bits stay exact. */
export interface PrintArgument {
  readonly components: readonly (number | bigint)[];
  readonly bits: number;
}

/** Flags, width, precision, a vector's size, and the conversion with or without an `l`. */
const DIRECTIVE = /%%|%([-+ 0#]*)(\d{0,3})(?:\.(\d{1,2}))?(?:v[2-4])?l?(ul|[diuoxXaAeEfFgGp])/g;
const RADIXES: Record<string, number> = { o: 8, x: 16, p: 16 };

function exponential(value: number, precision: number): string {
  return value.toExponential(precision).replace(/e(.)(\d)$/, 'e$10$2');
}

function shortest(value: number, precision: number): string {
  const scientific = exponential(value, precision - 1);
  const exponent = Number(scientific.split('e')[1]);
  const isPlain = exponent >= -4 && exponent < precision;
  const text = isPlain ? value.toFixed(Math.min(precision - 1 - exponent, 100)) : scientific;
  return text.includes('.') ? text.replace(/\.?0*(e|$)/, '$1') : text;
}

function floatText(value: number, conversion: string, precision = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  if (conversion === 'f') return value.toFixed(precision);
  if (conversion === 'e' || conversion === 'a') return exponential(value, precision);
  return shortest(value, precision || 1);
}

function componentText(
  value: number | bigint,
  bits: number,
  conversion: string,
  precision?: number,
): string {
  if (typeof value === 'number' || 'aefg'.includes(conversion)) {
    return floatText(Number(value), conversion, precision);
  }
  const signed = conversion === 'd' || conversion === 'i';
  return (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value).toString(RADIXES[conversion] ?? 10);
}

function pad(text: string, flags: string, width: number): string {
  const signed = flags.includes('+') && !text.startsWith('-') ? `+${text}` : text;
  if (flags.includes('-')) return signed.padEnd(width);
  if (!flags.includes('0')) return signed.padStart(width);
  const sign = /^[-+]?/.exec(signed)?.[0] ?? '';
  return sign + signed.slice(sign.length).padStart(width - sign.length, '0');
}

/** Formats as debugPrintfEXT does. A directive that has no argument stays as it is. */
export function formatPrint(format: string, args: readonly PrintArgument[]): string {
  let next = 0;
  return format.replace(DIRECTIVE, (whole, flags, width, precision, letter: string) => {
    if (whole === '%%') return '%';
    const argument = args[next++];
    if (!argument) return whole;
    const conversion = letter === 'ul' ? 'x' : letter.toLowerCase();
    const digits = precision === undefined ? undefined : Number(precision);
    const texts = argument.components.map((value) => {
      const text = componentText(value, argument.bits, conversion, digits);
      return pad(/[A-Z]/.test(letter) ? text.toUpperCase() : text, flags, Number(width));
    });
    return texts.join(', ');
  });
}
