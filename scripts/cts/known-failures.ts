import { isFailure, type CaseResult } from './results.ts';
import { Pattern } from './selection.ts';

export interface KnownFailure {
  pattern: Pattern;
  cause: string;
}

/** Reads paragraphs of a `# cause` comment followed by the patterns of the cases that it fails. */
export function parseKnownFailures(text: string): KnownFailure[] {
  return text.split(/\n\s*\n/).flatMap((paragraph) => {
    const lines = paragraph.split('\n').filter((line) => line.trim());
    const comments = lines.filter((line) => line.startsWith('#'));
    const cause = comments.map((line) => line.slice(1).trim()).join(' ');
    const patterns = lines.filter((line) => !line.startsWith('#'));
    if (patterns.length > 0 && !cause) throw new Error(`No cause is given for ${patterns[0]}`);
    return patterns.map((line) => ({ pattern: new Pattern(line.trim()), cause }));
  });
}

export interface Changes {
  newFailures: CaseResult[];
  /** Entries whose cases passed in this run, with none failing. */
  fixed: KnownFailure[];
  knownCount: number;
}

export function compareWithKnown(results: CaseResult[], known: KnownFailure[]): Changes {
  const failures = results.filter(isFailure);
  const passes = results.filter(({ status }) => status === 'pass');
  const covers = ({ pattern }: KnownFailure, cases: CaseResult[]) =>
    cases.some(({ name }) => pattern.matches(name));
  const newFailures = failures.filter((result) => !known.some((entry) => covers(entry, [result])));
  return {
    newFailures,
    fixed: known.filter((entry) => covers(entry, passes) && !covers(entry, failures)),
    knownCount: failures.length - newFailures.length,
  };
}
