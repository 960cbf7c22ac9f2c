import { compounds } from './compounds.js';
import { controls } from './controls.js';
import { midi } from './midi.js';
import { modulation } from './modulation.js';
import { people } from './people.js';
import { rows } from './rows.js';
import { sections } from './sections.js';
import { base, controlTheme, panelTheme } from './theme.js';
import { time } from './time.js';
import { toolbar } from './toolbar.js';
import { tracks } from './tracks.js';

// In this order, since later rules refine earlier ones.
export const panelStyles = [
  base,
  panelTheme,
  toolbar,
  rows,
  controls,
  tracks,
  sections,
  compounds,
  people,
  time,
  midi,
  modulation,
];
export const controlStyles = [base, controlTheme, rows, controls, tracks, compounds, modulation];
