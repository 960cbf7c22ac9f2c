/**
 * Parameter files as registry entries. It works in browsers too.
 * @module parasync/adapters
 */
export type { Source } from '../decoding/text.js';
export { setComputedMetadata } from '../synapse/index.js';
export type { LoadedSet, LoadOptions } from './build.js';
export { toDefinitions } from './definitions/export.js';
export { loadFaustJson, type FaustDescription } from './faust/load.js';
export type { Warning } from './findings.js';
export { toMarkdown } from './markdown.js';
export { readOscQueryTree } from './oscquery/load.js';
export type { OscQueryEntry } from './oscquery/tree.js';
export type { ReportedParameter } from './reported.js';
export { slug } from './slug.js';
export { loadTomlMap, type TomlMapOptions, type TomlMapSet } from './toml/load.js';
export { toVstXml } from './vstxml/export.js';
export { loadVstXml } from './vstxml/load.js';
