import { stat } from 'node:fs/promises';
import { join, parse as parsePath } from 'node:path';
import { parse } from 'plist';
import { messageOf } from '../../errors/error.js';
import { isPlainObject } from '../../synapse/json.js';
import { decode, MAX_SOURCE_BYTES } from '../decode.js';
import { Findings } from '../findings.js';
import { findIn, readBytes } from './disk.js';

async function bundleName(contents: string, findings: Findings): Promise<string | undefined> {
  const path = await findIn(contents, 'Info.plist');
  if (!path) return undefined;
  try {
    const own = new Findings(path);
    const bytes = await readBytes(path, MAX_SOURCE_BYTES, own);
    const info = parse(
      String.fromCharCode(...bytes.subarray(0, 6)) === 'bplist' ? bytes : decode(bytes, own).trimStart(),
    );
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
