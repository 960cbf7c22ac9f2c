// Runs in the hub each time the file is loaded: dials in a sound, and gives the controls their looks, texts and colours.
import { CURVES } from './curves.js';

const LARGER_UNITS = { ms: { factor: 0.001, unit: 's' }, Hz: { factor: 0.001, unit: 'kHz' } };
const COLORS = { Osc: '#e08a3c', Filter: '#2fa8a0', Amp: '#d4638a', LFO: '#8f7be0', Arpeggio: '#8f7be0' };

/** Envelopes are faders, as on most synthesizers. Every other range is a knob. */
const FADERS = /envelope\//;

const PATCH = {
  'osc-1/detune': '-7',
  'osc-2/detune': '7',
  'osc-3/wave': 'Square',
  'osc-3/octave': '-1',
  'amp-envelope/sustain': '70',
};

/** Lets any knob be modulated. The file's own parameters keep their indices. */
function addMatrix(synth, definitions) {
  const first = Math.max(...[...synth].map((parameter) => synth.indexOf(parameter))) + 1;
  const entries = Object.entries(definitions).map(([path, { metadata, ...spec }], i) => ({
    index: first + i,
    path,
    spec,
    metadata: { ...metadata, color: COLORS.LFO, look: /rate|phase/.test(path) ? 'knob' : undefined },
  }));
  synth.registry.defineIndexed(synth.namespace, entries, { into: synth });
}

export default function setUp(synth, { modulationDefinitions }) {
  for (const parameter of synth) {
    const name = parameter.path.slice(synth.namespace.length + 1);
    const curve = CURVES[name];
    if (['number', 'integer'].includes(parameter.spec.type))
      parameter.setMetadata({ look: FADERS.test(name) ? 'vertical' : 'knob' });
    if (name.endsWith('/on')) parameter.setMetadata({ label: 'Power' });
    if (name.endsWith('/octave')) parameter.setMetadata({ look: 'knob' });
    if (name.endsWith('/detune')) parameter.setMetadata({ marks: [{ value: 0.5, label: '0 ct' }] });
    parameter.setMetadata({ color: COLORS[parameter.metadata.group[0]?.split(' ')[0]] });
    if (!curve) continue;
    const { min, max, unit, isLog } = curve;
    const expression = isLog ? [min, max / min, '$x', '^', '*'] : [min, max - min, '$x', '*', '+'];
    const conversions = LARGER_UNITS[unit] ? [{ threshold: 1000, digitsTotal: 3, ...LARGER_UNITS[unit] }] : [];
    parameter.setMetadata({
      format: { expression, unit, digitsTotal: 3, digitsAfterPoint: isLog ? 2 : 1, conversions },
    });
  }
  for (const [name, text] of Object.entries(PATCH)) synth.get(name).setText(text);
  addMatrix(synth, modulationDefinitions({ lfos: 2, slots: 8 }));
}
