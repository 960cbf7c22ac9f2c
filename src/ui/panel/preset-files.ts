import { showList } from '../../errors/wording.js';
import { applyPreset } from '../../state/apply.js';
import { capturePreset, readPreset } from '../../state/preset.js';
import type { Scope } from '../../registry/scope.js';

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
  const warnings: string[] = [];
  const preset = readPreset(await file.arrayBuffer(), (message) => warnings.push(`Warning: ${message}`));
  const report = applyPreset(scope, preset);
  const notes = Object.entries(DIFFERENCES).flatMap(([kind, words]) => {
    const paths = report[kind as keyof typeof DIFFERENCES];
    return paths.length ? `${words}: ${showList(paths)}.` : [];
  });
  return [`Loaded ${file.name}.`, ...warnings, ...notes].join(' ');
}
