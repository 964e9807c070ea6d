// The doctor's findings as text, for a console of 80 columns with no scrollback.
import { printable } from '../../../system/text';
import { type Finding, isProblem } from './findings';

const labels = { ok: 'ok', note: 'note', warning: 'WARN', broken: 'FAIL' };
const indent = ' '.repeat(6);

/** Within 80 columns, unless one word is longer. */
const wrapped = (text: string): string[] =>
  (printable(text).match(/\S.{0,72}(?= |$)|\S+/g) ?? []).map((line) => indent + line);

/** Findings that say the same of several subjects are said once. */
function gathered(findings: readonly Finding[]): Finding[] {
  const all = new Map<string, Finding>();
  for (const finding of findings) {
    const { subject, ...fault } = finding;
    const key = fault.link ? JSON.stringify(fault) : subject;
    const earlier = all.get(key);
    all.set(key, earlier ? { ...fault, subject: `${earlier.subject}, ${subject}` } : finding);
  }
  return [...all.values()];
}

function linesOf({ subject, verdict, link, problem = '', advice = '', run }: Finding): string[] {
  const [title = '', ...rest] = wrapped(subject);
  const head = [labels[verdict].padEnd(indent.length) + title.trimStart(), ...rest];
  if (!link) return head;
  return [
    ...head,
    ...wrapped(
      [subject, problem].some((text) => text.startsWith(link)) ? problem : `${link}: ${problem}`,
    ),
    ...wrapped(`-> ${advice}`),
    // Never wrapped, so that it can be pasted.
    ...(run ? [`${indent}   ${printable(run)}`] : []),
  ];
}

/** The last line names the first problem, which may have scrolled away. */
export function reportOf(findings: readonly Finding[]): string[] {
  const [first, ...others] = findings.filter(isProblem);
  const several = `${others.length + 1} problems. Start with ${printable(first?.subject ?? '')}.`;
  const summary = !first ? 'All is well.' : others.length > 0 ? several : '1 problem.';
  return [...gathered(findings).flatMap(linesOf), '', summary];
}
