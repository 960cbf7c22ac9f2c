import type { Source } from '../../decoding/text.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { checkLoadArguments } from '../arguments.js';
import { buildSet, type LoadedSet, type LoadOptions } from '../build.js';
import { decode } from '../decode.js';
import type { Described } from '../description.js';
import { Findings } from '../findings.js';
import { indexReported } from '../reported.js';
import { VstDocument } from './document.js';
import { expand } from './expand.js';
import { StructureReader } from './structure.js';

/** A function of its own, so that the XML tree can be collected while the parameters are being made. */
function describe(findings: Findings): Described[] {
  const document = new VstDocument(findings);
  return expand(new StructureReader(document).read(), document);
}

export function readVstXml(
  registry: ParametersRegistry,
  source: Source,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  const reported = indexReported(options?.reported);
  decode(source, findings);
  const described = describe(findings);
  return buildSet(registry, options?.namespace, described, reported, findings);
}

/** Creates the parameters of a VST 2.4 parameter structure: all of them, or none if the file has an error. */
export function loadVstXml(registry: ParametersRegistry, source: Source, options: LoadOptions): LoadedSet {
  checkLoadArguments('loadVstXml', registry, options);
  return readVstXml(registry, source, options, new Findings(options?.file));
}
