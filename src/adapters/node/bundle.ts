import { stat } from 'node:fs/promises';
import { join, parse as parsePath } from 'node:path';
import { isPlainObject } from '../../data/json.js';
import { messageOf } from '../../errors/error.js';
import { decode } from '../decode.js';
import { Findings } from '../findings.js';
import { childrenOf, kindOf, VstDocument } from '../vstxml/document.js';
import { restoreBareCharacters } from '../vstxml/tidy.js';
import { findIn, readBytes } from './disk.js';
import { parseBinary, parseOpenStep } from './plist-readers.js';

/** The plist package's XML parser prints its complaints to the console, so ours reads this form. */
function nameInXml({ root, findings }: VstDocument): string | undefined {
  const plist = childrenOf(root).find((element) => kindOf(element) === 'plist') ?? findings.stop('it has no <plist>.');
  const entries = childrenOf(plist).flatMap(childrenOf);
  const key = entries.findIndex((element) => kindOf(element) === 'key' && element.text === 'CFBundleName');
  const value = key < 0 ? undefined : entries[key + 1];
  return (value && kindOf(value) === 'string' && restoreBareCharacters(value.text)) || undefined;
}

async function bundleName(contents: string, findings: Findings): Promise<string | undefined> {
  const path = await findIn(contents, 'Info.plist');
  if (!path) return undefined;
  try {
    const own = new Findings(path);
    const bytes = await readBytes(path, own);
    const isBinary = String.fromCharCode(...bytes.subarray(0, 6)) === 'bplist';
    if (!isBinary && !/^\s*[{(]/.test(decode(bytes, own))) return nameInXml(new VstDocument(own));
    const info = isBinary ? parseBinary(bytes) : parseOpenStep(own.text);
    return isPlainObject(info) && typeof info.CFBundleName === 'string' ? info.CFBundleName : undefined;
  } catch (error) {
    return findings.stop(`its Info.plist cannot be read: ${messageOf(error)}`);
  }
}

/** The path of the .vstxml inside a macOS bundle. Without a CFBundleName, the bundle's own name counts. */
export async function findInBundle(bundle: string, findings: Findings): Promise<string> {
  const info = await stat(bundle).catch(() => findings.stop('cannot be read: there is no such bundle.'));
  if (!info.isDirectory()) findings.stop('a .vst bundle is a folder, but this is a file.');
  const contents = (await findIn(bundle, 'Contents')) ?? join(bundle, 'Contents');
  const name = `${(await bundleName(contents, findings)) ?? parsePath(bundle).name}.vstxml`;
  const resources = await findIn(contents, 'Resources');
  return (
    (resources && (await findIn(resources, name))) ?? findings.stop(`the bundle has no Contents/Resources/${name}.`)
  );
}
