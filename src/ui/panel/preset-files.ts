import { showList } from '../../errors/wording.js';
import { applyPreset } from '../../state/apply.js';
import { capturePreset } from '../../state/preset.js';
import type { Scope } from '../../state/scope.js';

const DIFFERENCES = {
  missing: 'Not in the preset, so reset',
  unknown: 'Not in this instrument',
  adjusted: 'Brought into range',
  rejected: 'Refused',
} as const;

export function downloadPreset(scope: Scope, name: string): void {
  const text = `${JSON.stringify(capturePreset(scope, { name }), null, 2)}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: `${name}.preset.json` }).click();
  URL.revokeObjectURL(href);
}

/** Applies a preset file, and says how it went. */
export async function openPreset(scope: Scope, file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const report = applyPreset(scope, new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
  const notes = Object.entries(DIFFERENCES).flatMap(([kind, words]) => {
    const paths = report[kind as keyof typeof DIFFERENCES];
    return paths.length ? `${words}: ${showList(paths)}.` : [];
  });
  return [`Loaded ${file.name}.`, ...notes].join(' ');
}
