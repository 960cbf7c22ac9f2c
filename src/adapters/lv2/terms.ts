const CORE = 'http://lv2plug.in/ns/lv2core#';
const GROUPS = 'http://lv2plug.in/ns/ext/port-groups#';
const ATOM = 'http://lv2plug.in/ns/ext/atom#';
const PATCH = 'http://lv2plug.in/ns/ext/patch#';
const TIME = 'http://lv2plug.in/ns/ext/time#';
const XSD = 'http://www.w3.org/2001/XMLSchema#';
const PRESETS = 'http://lv2plug.in/ns/ext/presets#';
const PROPERTIES = 'http://lv2plug.in/ns/ext/port-props#';
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
export const UNITS = 'http://lv2plug.in/ns/extensions/units#';

/** The predicates that are read. Statements with any other are dropped as they are parsed. */
export const PREDICATES = {
  type: `${RDF}type`,
  value: `${RDF}value`,
  label: `${RDFS}label`,
  comment: `${RDFS}comment`,
  seeAlso: `${RDFS}seeAlso`,
  pluginName: 'http://usefulinc.com/ns/doap#name',
  prototype: `${CORE}prototype`,
  port: `${CORE}port`,
  index: `${CORE}index`,
  symbol: `${CORE}symbol`,
  name: `${CORE}name`,
  shortName: `${CORE}shortName`,
  minimum: `${CORE}minimum`,
  maximum: `${CORE}maximum`,
  default: `${CORE}default`,
  portProperty: `${CORE}portProperty`,
  scalePoint: `${CORE}scalePoint`,
  appliesTo: `${CORE}appliesTo`,
  unit: `${UNITS}unit`,
  unitSymbol: `${UNITS}symbol`,
  group: `${GROUPS}group`,
  subGroupOf: `${GROUPS}subGroupOf`,
  presetValue: `${PRESETS}value`,
  designation: `${CORE}designation`,
  rangeSteps: `${PROPERTIES}rangeSteps`,
  writable: `${PATCH}writable`,
  readable: `${PATCH}readable`,
  range: `${RDFS}range`,
  state: 'http://lv2plug.in/ns/ext/state#state',
} as const;

/** A preset's state has a plug-in's own properties as predicates. `stateValue` holds each as "IRI number". */
export type Predicate = keyof typeof PREDICATES | 'stateValue';

export const PLUGIN = `${CORE}Plugin`;
export const PRESET = `${PRESETS}Preset`;
export const CONTROL_PORT = `${CORE}ControlPort`;
export const OUTPUT_PORT = `${CORE}OutputPort`;
export const TOGGLED = `${CORE}toggled`;
export const INTEGER = `${CORE}integer`;
export const ENUMERATION = `${CORE}enumeration`;
export const SAMPLE_RATE = `${CORE}sampleRate`;
export const LOGARITHMIC = `${PROPERTIES}logarithmic`;
export const TRIGGER = `${PROPERTIES}trigger`;
export const NOT_ON_GUI = `${PROPERTIES}notOnGUI`;

/** Whether a designation marks an input that the host sets. */
export function isHosts(term: string): boolean {
  return term.startsWith(TIME) || [`${CORE}freeWheeling`, `${CORE}enabled`, SAMPLE_RATE].includes(term);
}

/** The types of a property that a parameter can hold, each with the port properties that say the same of a port. */
export const VALUE_TYPES: Readonly<Record<string, readonly string[]>> = {
  [`${ATOM}Float`]: [],
  [`${ATOM}Double`]: [],
  [`${ATOM}Int`]: [INTEGER],
  [`${ATOM}Long`]: [INTEGER],
  [`${ATOM}Bool`]: [TOGGLED],
  [`${XSD}float`]: [],
  [`${XSD}double`]: [],
  [`${XSD}decimal`]: [],
  [`${XSD}int`]: [INTEGER],
  [`${XSD}integer`]: [INTEGER],
  [`${XSD}boolean`]: [TOGGLED],
};

/** The units that LV2 defines outside any bundle. A coefficient has no symbol. */
export const UNIT_SYMBOLS: Readonly<Record<string, string>> = {
  bar: 'bars',
  beat: 'beats',
  bpm: 'BPM',
  cent: 'ct',
  cm: 'cm',
  db: 'dB',
  degree: '°',
  frame: 'frames',
  hz: 'Hz',
  inch: 'in',
  khz: 'kHz',
  km: 'km',
  m: 'm',
  mhz: 'MHz',
  midiNote: 'note',
  mile: 'mi',
  min: 'min',
  mm: 'mm',
  ms: 'ms',
  oct: 'oct',
  pc: '%',
  s: 's',
  semitone12TET: 'semi',
};
