import { Format, NtExecutable, NtExecutableResource, type Type } from 'pe-library';
import { messageOf } from '../../errors/error.js';
import type { Findings } from '../findings.js';

/** pe-library guards against images that it could not write back. We only read, so each guard is stepped around. */
function resourcesOf(image: Uint8Array): Type.ResourceEntry[] {
  const { fileHeader } = Format.ImageNtHeaders.from(image, Format.ImageDosHeader.from(image).newHeaderAddress);
  fileHeader.numberOfSymbols = 0;
  const executable = NtExecutable.from(image, { ignoreCert: true });
  const section = executable.getSectionByEntry(Format.ImageDirectoryEntry.Resource);
  const withoutDebugSections = Object.create(executable, {
    getAllSections: { value: () => (section ? [section] : []) },
  });
  return NtExecutableResource.from(withoutDebugSections, true).entries;
}

/** The VSTXML resource of a 32- or 64-bit DLL. The image's header is changed in memory; nothing in it is run. */
export function readResource(image: Uint8Array, findings: Findings): Uint8Array {
  if (!image.length) findings.stop('the file is empty.');
  if (image[0] !== 0x4d || image[1] !== 0x5a) findings.stop('the file is not a Windows DLL.');
  let entries: Type.ResourceEntry[];
  try {
    entries = resourcesOf(image).filter(({ type }) => `${type}`.toUpperCase() === 'VSTXML');
  } catch (error) {
    return findings.stop(`the DLL is damaged or cut short (${messageOf(error)}).`);
  }
  const entry = entries.find(({ id }) => `${id}` === '1') ?? entries[0];
  if (!entry) findings.stop('the DLL has no VSTXML resource, and no .vstxml file of its name stands beside it.');
  return new Uint8Array(entry.bin);
}
