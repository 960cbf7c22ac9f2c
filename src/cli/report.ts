import { locationOf, type Findings } from '../adapters/findings.js';
import { paint, printable } from './terminal.js';

/** How much of a long line is shown on each side of the caret. */
const CONTEXT = 70;

function excerptOf(line: string, column: number): string {
  const start = Math.max(0, column - 1 - CONTEXT);
  const end = column - 1 + CONTEXT;
  const shown = (text: string): string => printable(text.replaceAll('\t', '  '));
  const before = (start ? '…' : '') + shown(line.slice(start, column - 1));
  const after = shown(line.slice(column - 1, end)) + (line.length > end ? '…' : '');
  return `\n    ${before}${after}\n    ${' '.repeat([...before].length)}^`;
}

/** Writes each finding as `file:line:column`, with the line and a caret. */
export function reportFindings(findings: Findings, stream: NodeJS.WriteStream): void {
  for (const finding of findings.all) {
    const { code, message, line, column } = finding;
    const severity = code ? paint(stream, 'red', 'error') : paint(stream, 'yellow', 'warning');
    const excerpt = line && column && findings.text.trim() ? excerptOf(findings.lineText(line), column) : '';
    stream.write(`${printable(locationOf(finding))}: ${severity}: ${printable(message)}${excerpt}\n`);
  }
}
